//! RTSP and HLS, which ffmpeg turns into Motion JPEG.

use std::process::Stdio;

use anyhow::{Context, Result, bail};
use reqwest::Url;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::{Instant, timeout_at};

use super::encoded::{EncodedPicture, PictureSender, STALL_TIMEOUT};
use super::mjpeg::MjpegSplitter;
use crate::ffmpeg;

/// The protocols that ffmpeg may use, so that no playlist can lead to a file.
const PROTOCOLS: &str = "pipe,http,https,tcp,tls,crypto,rtp,udp,httpproxy";
const INPUT: &str = "-analyzeduration 500000 -f concat -safe 0 -i pipe:0";
/// ffmpeg's output options. A camera's pixels need not be square, and those that come out are.
const OUTPUT: &str = "-an -sn -vf fps=15,scale=w=min(1920\\,iw*sar):h=ow/dar -pix_fmt yuvj420p \
                      -c:v mjpeg -q:v 3 -flush_packets 1 -f mjpeg pipe:1";

pub(crate) async fn receive(secret_url: &Url, sender: &PictureSender) -> Result<()> {
    // The address goes in as a playlist of one entry. As an argument, anyone could read it with
    // `ps`.
    let is_rtsp = secret_url.scheme().starts_with("rtsp");
    let options =
        if is_rtsp { "option rtsp_transport tcp\noption analyzeduration 500000\n" } else { "" };
    let playlist = format!(
        "ffconcat version 1.0\nfile '{}'\n{options}",
        secret_url.as_str().replace('\'', "'\\''")
    );
    let mut command = ffmpeg::command();
    if !is_rtsp {
        command.arg("-re");
    }
    command.args(["-protocol_whitelist", PROTOCOLS]);
    command.args(INPUT.split(' '));
    command.args(OUTPUT.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = tokio::process::Command::from(command)
        .kill_on_drop(true)
        .spawn()
        .map_err(ffmpeg::cannot_start)?;
    let (Some(mut input), Some(mut output), Some(mut errors)) =
        (child.stdin.take(), child.stdout.take(), child.stderr.take())
    else {
        bail!("ffmpeg has no pipes");
    };
    input.write_all(playlist.as_bytes()).await?;
    drop(input);

    let mut splitter = MjpegSplitter::default();
    let mut error_output = Vec::new();
    let mut deadline = Instant::now() + 3 * STALL_TIMEOUT;
    let mut chunk = vec![0; 1 << 16];
    let mut error_chunk = [0; 1024];
    loop {
        tokio::select! {
            biased;
            Ok(length @ 1..) = errors.read(&mut error_chunk) => {
                error_output.drain(..error_output.len().saturating_sub(4096));
                error_output.extend(&error_chunk[..length]);
            }
            read = timeout_at(deadline, output.read(&mut chunk)) => {
                match read.context("it has stalled")?? {
                    0 => break,
                    length => splitter.push(&chunk[..length])?,
                }
            }
        }
        if let Some(picture) = splitter.by_ref().last() {
            sender.send_replace(Some(EncodedPicture::now(picture)));
            deadline = Instant::now() + STALL_TIMEOUT;
        }
    }
    bail!(cause(&String::from_utf8_lossy(&error_output)))
}

/// Why a stream failed. ffmpeg's own words repeat the address, so they are only searched.
fn cause(error_output: &str) -> &'static str {
    let causes = [
        ("401 Unauthorized", "it refused the user or the password"),
        ("403 Forbidden", "it refused access"),
        ("404 Not Found", "it has no stream at that address"),
        ("Connection refused", "the connection was refused"),
        ("Failed to resolve", "its host is unknown"),
        ("Invalid data", "it sends no video that ffmpeg knows"),
    ];
    causes
        .iter()
        .find(|cause| error_output.contains(cause.0))
        .map_or("its stream has ended", |cause| cause.1)
}
