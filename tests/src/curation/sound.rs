//! Sound, in a file and through ALSA.

use crate::projectors::SMALL_RIG;
use crate::support::*;

/// Writes a site in which a tone lies due east of 0, 0.
fn site(scratch: &Scratch, sound: &str) -> String {
    tool(&format!(
        "ffmpeg -v error -y -f lavfi -i sine=f=440:d=1:r=22050 {}",
        scratch.path("tone.mp3")
    ))
    .succeeds();
    let site = format!(
        "{SMALL_RIG}[view]\nlat = 0\nlon = 0\nnear_m = 5000\n[sound]\n{sound}\n[[hotspot]]\nname = 'A'\nlat = 0\nlon = 0.1\nsound = 'tone.mp3'"
    );
    scratch.write("site.toml", site)
}

/// Each channel's share of the power, in percent.
fn shares(samples: &[u8], channels: usize) -> Vec<u32> {
    let mut powers = vec![0.0; channels];
    for (bytes, channel) in samples.as_chunks().0.iter().zip((0..channels).cycle()) {
        powers[channel] += f64::from(i16::from_le_bytes(*bytes)).powi(2);
    }
    powers.iter().map(|power| (100.0 * power / powers.iter().sum::<f64>()).round() as u32).collect()
}

#[test]
fn a_sound_due_east_comes_from_the_eastern_loudspeakers() {
    let scratch = Scratch::new();
    for (loudspeakers, flags, expected) in [
        ("2", "", &[0, 100][..]),
        ("8", "", &[0, 0, 0, 0, 0, 50, 50, 0]),
        ("[0, 90, 180, 270]", "", &[0, 100, 0, 0]),
        ("[0, 90, 180, 270]", "--heading 90", &[100, 0, 0, 0]),
    ] {
        let site = site(&scratch, &format!("loudspeakers = {loudspeakers}"));
        let file = scratch.path("ring.wav");
        perigon(&format!("record --site {site} --seconds 2 {flags} --out {file}")).succeeds();
        let samples =
            tool(&format!("ffmpeg -v error -i {file} -f s16le -")).output().unwrap().stdout;
        assert_eq!(
            (shares(&samples, expected.len()), samples.len()),
            (expected.to_vec(), 2 * 2 * 48_000 * expected.len())
        );
    }
}

#[test]
fn the_show_plays_through_alsa_and_is_silent_without_a_device() {
    let scratch = Scratch::new();
    let played = scratch.path("played.raw");
    let show = Running::start(&mut perigon(&format!(
        "run --headless --site {}",
        site(&scratch, &format!("loudspeakers = 4\ndevice = \"file:'{played}',raw\""))
    )));
    let samples = eventually("it has played", || {
        std::fs::read(&played).ok().filter(|samples| samples.len() > 400_000)
    });
    assert_eq!((shares(&samples, 4), show.stop()), (vec![0, 0, 50, 50], Vec::new()));

    let show = Running::start(&mut perigon(&format!(
        "run --headless --site {}",
        site(&scratch, "device = 'absent'")
    )));
    eventually("it has said so", || show.log().contains("the show is silent").then_some(()));
    assert_mentions(&show.state()["troubles"].to_string(), &["The sound is off", "`absent`"]);
    let frame = show.state()["frame"].as_u64();
    show.settled(|state| state["frame"].as_u64() > frame);
    assert_eq!(show.stop().len(), 1);
}
