//! Cameras that ffmpeg plays, and cameras that get HTTP wrong.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream, UdpSocket};
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::time::Duration;

use image::RgbImage;

use crate::projectors::SMALL_RIG;
use crate::support::*;

const COLOUR: [u8; 3] = [220, 40, 160];
const SOURCE: &str = "-f lavfi -i color=c=0xdc28a0:s=320x180:r=10";

/// Answers each request with its head and its connection. Gives its address.
fn serve(
    answer: impl Fn(&str, &mut TcpStream) -> std::io::Result<()> + Send + Sync + 'static,
) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let answer = Arc::new(answer);
    let address = listener.local_addr().unwrap().to_string();
    std::thread::spawn(move || {
        for (mut stream, answer) in listener.incoming().flatten().zip(std::iter::repeat(answer)) {
            std::thread::spawn(move || {
                let mut lines =
                    BufReader::new(stream.try_clone().unwrap()).lines().map_while(Result::ok);
                let heads = std::iter::repeat_with(|| {
                    lines
                        .by_ref()
                        .take_while(|line| !line.is_empty())
                        .collect::<Vec<_>>()
                        .join("\n")
                });
                heads
                    .take_while(|head| !head.is_empty())
                    .try_for_each(|head| answer(&head, &mut stream))
            });
        }
    });
    address
}

fn whole(stream: &mut TcpStream, status_and_headers: &str, body: &[u8]) -> std::io::Result<()> {
    stream.write_all(
        &[
            format!("HTTP/1.1 {status_and_headers}\r\nContent-Length: {}\r\n\r\n", body.len())
                .as_bytes(),
            body,
        ]
        .concat(),
    )
}

fn ffmpeg_makes(options: &str) -> Vec<u8> {
    tool(&format!("ffmpeg -v error {options} -")).output().unwrap().stdout
}

fn jpeg() -> Vec<u8> {
    ffmpeg_makes(&format!("{SOURCE} -frames:v 1 -pix_fmt yuvj420p -huffman default -f mjpeg"))
}

/// The wall with the camera open, and what was logged.
fn look_through(address: &str) -> (RgbImage, String) {
    let scratch = Scratch::new();
    let site = scratch.write("site.toml", format!("[labels]\nembedded = false\n[[hotspot]]\nname = 'A'\nlat = 1\nlon = 1\nkind = 'webcam'\nsource = \"{address}\""));
    let output = perigon(&format!(
        "render --site {site} --open A --near 15000km --size 400x100 --out {}",
        scratch.path("a.png")
    ))
    .output()
    .unwrap();
    (
        image::open(scratch.path("a.png")).unwrap().into_rgb8(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn shows_the_camera(wall: &RgbImage) -> bool {
    wall.pixels()
        .filter(|pixel| {
            pixel.0.iter().zip(COLOUR).all(|(value, expected)| value.abs_diff(expected) < 12)
        })
        .count()
        > 6000
}

#[track_caller]
fn assert_plays(address: &str) {
    let (wall, log) = look_through(address);
    assert!(shows_the_camera(&wall) && log.is_empty(), "{address}: {log}");
}

#[test]
fn each_oddity_of_motion_jpeg_plays() {
    let plain = jpeg();
    let thumbnail = encode(RgbImage::new(16, 16), image::ImageFormat::Jpeg);
    let tables_at = plain.windows(2).position(|pair| pair == [0xff, 0xc4]).unwrap();
    let tables = 2 + usize::from(u16::from_be_bytes([plain[tables_at + 2], plain[tables_at + 3]]));
    let without_tables = [&plain[..tables_at], &plain[tables_at + tables..]].concat();
    let with_thumbnail = [
        &plain[..2],
        &[0xff, 0xe1],
        &(thumbnail.len() as u16 + 8).to_be_bytes(),
        b"Exif\0\0",
        &thumbnail,
        &plain[2..],
    ]
    .concat();
    let usual = "Content-Type: multipart/x-mixed-replace; boundary=b\r\n";
    let part = "--b\r\nContent-Type: image/jpeg\r\n\r\n";
    for (header, first, later, picture) in [
        ("Content-Type: multipart/x-mixed-replace; boundary=--b\r\n", part, part, plain.clone()),
        (usual, "", part, plain.clone()),
        (usual, "--bContent-Length: 1\r\n\r\n", "--bContent-Length: 1\r\n\r\n", plain.clone()),
        ("", part, part, plain.clone()),
        (usual, part, part, without_tables),
        (usual, part, part, with_thumbnail),
    ] {
        let address = serve(move |_, stream| {
            write!(stream, "HTTP/1.0 200 OK\r\n{header}\r\n{first}")?;
            loop {
                stream.write_all(&[&picture, later.as_bytes()].concat())?;
                std::thread::sleep(Duration::from_millis(50));
            }
        });
        assert_plays(&format!("http://{address}/video"));
    }
}

#[test]
fn ffmpegs_motion_jpeg_hls_and_rtsp_play() {
    let scratch = Scratch::new();
    let multipart = ffmpeg_makes(&format!("{SOURCE} -frames:v 5 -pix_fmt yuvj420p -f mpjpeg"));
    let address = serve(move |_, stream| {
        stream.write_all(&[b"HTTP/1.0 200 OK\r\n\r\n", &multipart[..]].concat())
    });
    assert_plays(&format!("http://{address}/"));

    tool(&format!("ffmpeg -v error {SOURCE} -t 6 -g 10 -pix_fmt yuv420p -hls_time 1 -hls_flags omit_endlist {}", scratch.path("live.m3u8"))).succeeds();
    let folder = scratch.path("");
    let address = serve(move |head, stream| match head.contains("Basic bWU6aXQnczE=") {
        true => whole(
            stream,
            "200 OK",
            &std::fs::read(folder.clone() + head.split(' ').nth(1).unwrap())?,
        ),
        false => whole(stream, "401 No\r\nWWW-Authenticate: Basic realm=\"a\"", b""),
    });
    assert_plays(&format!("http://me:it's1@{address}/live.m3u8"));

    // ffmpeg makes the packets. It cannot answer an RTSP client, so this does.
    let address = serve(|head, stream| {
        let sequence = head.lines().find(|line| line.starts_with("CSeq")).unwrap();
        if !head.contains("Basic bWU6aXQnczE=") {
            return write!(
                stream,
                "RTSP/1.0 401 Unauthorized\r\n{sequence}\r\nWWW-Authenticate: Basic realm=\"a\"\r\n\r\n"
            );
        }
        let description = "v=0\r\ns=a\r\nt=0 0\r\nm=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\na=fmtp:96 packetization-mode=1\r\n";
        let body = if head.starts_with("DESCRIBE") { description } else { "" };
        write!(
            stream,
            "RTSP/1.0 200 OK\r\n{sequence}\r\nSession: 1\r\nTransport: RTP/AVP/TCP;interleaved=0-1\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        )?;
        if !head.starts_with("PLAY") {
            return Ok(());
        }
        let socket = UdpSocket::bind("127.0.0.1:0")?;
        let mut packet = [0; 2000];
        let port = socket.local_addr()?.port();
        let encoder = format!(
            "ffmpeg -v error -re {SOURCE} -t 30 -c:v libx264 -tune zerolatency -g 5 -pix_fmt yuv420p -f rtp rtp://127.0.0.1:{port}?rtcpport={port}"
        );
        let _encoder = Killed(tool(&encoder).stdout(Stdio::null()).spawn()?);
        loop {
            let length = socket.recv(&mut packet)?;
            stream.write_all(
                &[
                    &[b'$', u8::from(packet[1] == 200)],
                    &(length as u16).to_be_bytes(),
                    &packet[..length],
                ]
                .concat(),
            )?;
        }
    });
    assert_plays(&format!("rtsp://me:it's1@{address}/stream"));
    let (_, log) = look_through(&format!("rtsp://me:hunter2@{address}/stream?pwd=hunter2"));
    assert!(log.contains("refused the user or the password") && !log.contains("hunter2"), "{log}");
}

#[test]
fn a_video_whose_pixels_are_not_square_keeps_its_shape() {
    let video = ffmpeg_makes(&format!(
        "{SOURCE} -t 20 -vf scale=120:180,setdar=16/9 -g 5 -pix_fmt yuv420p -f mpegts"
    ));
    let address =
        serve(move |_, stream| whole(stream, "200 OK\r\nContent-Type: video/mp2t", &video));
    assert_plays(&format!("http://{address}/"));
}

#[test]
fn a_still_comes_with_basic_or_digest_and_the_password_never_shows() {
    let picture = jpeg();
    let md5 = |text: String| tool("md5sum").answers(&text)[..32].to_owned();
    let address = serve(move |head, stream| {
        let path = head.split(' ').nth(1).unwrap();
        let given = |name: &str| {
            head.split_once(&format!(" {name}="))
                .map_or("", |(_, rest)| rest.split([',', '\n']).next().unwrap().trim_matches('"'))
        };
        let digest = md5(format!(
            "{}:N:{}:{}:auth:{}",
            md5("me:R:p@ss".to_owned()),
            given("nc"),
            given("cnonce"),
            md5(format!("GET:{path}"))
        ));
        let (challenge, is_right) = match path {
            "/basic" => ("Basic realm=\"R\"", head.contains("Basic bWU6cEBzcw==")),
            _ => ("Digest realm=\"R\", qop=\"auth\", nonce=\"N\"", given("response") == digest),
        };
        if is_right {
            whole(stream, "200 OK", &picture)
        } else {
            whole(stream, &format!("401 No\r\nWWW-Authenticate: {challenge}"), b"")
        }
    });
    assert_plays(&format!("http://me:p%40ss@{address}/basic"));
    assert_plays(&format!("http://me:p%40ss@{address}/digest?size=2"));
    let (wall, log) = look_through(&format!("http://me:hunter2@{address}/digest?pwd=hunter2"));
    assert!(
        !shows_the_camera(&wall)
            && log.contains("refused the user or the password")
            && !log.contains("hunter2"),
        "{log}"
    );
}

#[test]
fn a_camera_that_stalls_delays_no_frame_and_leaves_its_last_picture_with_its_age() {
    let scratch = Scratch::new();
    let picture = jpeg();
    let requests = Arc::new(AtomicU32::new(0));
    let count = requests.clone();
    let display = Xvfb::start(&["900x400"]);
    let address = serve(move |_, stream| match count.fetch_add(1, SeqCst) {
        0 | 1 => whole(stream, "200 OK", &picture),
        _ => stream.write_all(&[b"HTTP/1.1 200 OK\r\n\r\n", &picture[..99]].concat()),
    });
    let site = scratch.write("site.toml", format!("{SMALL_RIG}[[hotspot]]\nname = 'Oslo'\nkind = 'webcam'\nsource = 'http://{address}/'\nrefresh_s = 0.2"));
    let run = || {
        let show = Running::start(&mut display.perigon(&format!(
            "run --preview --site {site} --state-dir {}",
            scratch.path("state")
        )));
        show.osc("/perigon/hotspot s Oslo");
        show
    };
    let lit = || {
        let shot = display.screenshot(&display.windows()[0]);
        shows_the_camera(&shot)
            .then(|| shot.pixels().filter(|pixel| pixel[0] > 200 && pixel[1] < 60).count())
    };
    let show = run();
    eventually("the camera has stalled", || (requests.load(SeqCst) > 2).then_some(()));
    let frame = show.state()["frame"].as_u64().unwrap();
    let live = show.settled(|_| true).is_object().then(|| eventually("it shows", lit)).unwrap();
    show.settled(|state| state["frame"].as_u64() > Some(frame + 20));
    assert_eq!(requests.load(SeqCst), 3, "the frames waited until the camera had timed out");
    eventually("its age lies over the picture", || lit().filter(|&count| count + 300 < live));
    show.osc("/perigon/button/fly");
    eventually("the picture is kept", || {
        std::fs::read_dir(scratch.path("state/webcams"))
            .ok()?
            .flatten()
            .find(|file| file.file_name().len() == 8)
    });
    assert_mentions(&show.stop().concat(), &["\"Oslo\" gives no picture", "stalled"]);

    let _restarted = run();
    eventually("the old picture is back", || display.windows().first().and_then(|_| lit()));
}
