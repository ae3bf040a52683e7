//! Playing the mix. It goes through `aplay`, so a missing or hanging audio driver is never this
//! process's trouble.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use parking_lot::Mutex;
use perigon_config::{Sound, SoundSettings};
use perigon_geometry::View;

use super::clips::{Clips, RATE_HZ};
use super::mixer::Mixer;

const BLOCK: Duration = Duration::from_millis(20);
const BLOCK_SAMPLES: usize = RATE_HZ as usize * BLOCK.as_millis() as usize / 1000;
/// How far the mixer may run ahead of the clock, where the device does not hold it back.
const MAX_LEAD: Duration = Duration::from_millis(300);
const POLL_EVERY: Duration = Duration::from_millis(200);
/// Within this time, `aplay` has opened the device or ended.
const STARTUP_TIME: Duration = Duration::from_secs(2);
const RETRY_AFTER: Duration = Duration::from_secs(5);

/// What the audio device does, or what is wrong with it; `None` while there is nothing to play.
pub type SoundCondition = Option<Result<String, String>>;

/// What is to be heard, and from where.
#[derive(Clone)]
struct MixInput {
    sounds: Arc<[Sound]>,
    listener: View,
    volume: f64,
}

/// Plays what is to be heard, for as long as it lives.
#[derive(Default)]
pub struct Player {
    input: Mutex<Option<MixInput>>,
    clips: Mutex<Arc<Clips>>,
}

impl Player {
    /// Starts the threads that decode and play. They tell `report` how the audio device is.
    pub fn start(
        settings: SoundSettings,
        report: impl Fn(SoundCondition) + Send + 'static,
    ) -> Result<Arc<Self>> {
        let player = Arc::<Self>::default();
        let for_clips = Arc::downgrade(&player);
        let for_device = Arc::downgrade(&player);
        std::thread::Builder::new()
            .name("clips".to_owned())
            .spawn(move || run_decoder(&for_clips))?;
        std::thread::Builder::new()
            .name("sound".to_owned())
            .spawn(move || run_playback(&for_device, &settings, &report))?;
        Ok(player)
    }

    /// Sets what is played from now on, and where it is heard from.
    pub fn update(&self, sounds: Arc<[Sound]>, listener: View, volume: f64) {
        *self.input.lock() = Some(MixInput { sounds, listener, volume });
    }
}

fn run_decoder(player: &Weak<Player>) {
    while let Some(player) = player.upgrade() {
        let input = player.input.lock().clone();
        let clips = player.clips.lock().clone();
        if let Some((fresh, failures)) = input.and_then(|input| clips.refreshed(&input.sounds)) {
            for failure in failures {
                tracing::warn!("{failure}");
            }
            *player.clips.lock() = Arc::new(fresh);
        }
        drop(player);
        std::thread::sleep(POLL_EVERY);
    }
}

/// Plays until the player is dropped. The device is opened only once there is a sound, and again
/// after it has gone.
fn run_playback(player: &Weak<Player>, settings: &SoundSettings, report: &impl Fn(SoundCondition)) {
    while let Some(has_sounds) = player.upgrade().map(|player| player.clips.lock().has_any()) {
        if !has_sounds {
            report(None);
        } else if let Err(error) = play(player, settings, report) {
            report(Some(Err(format!("is off, so the show is silent: {error:#}"))));
            std::thread::sleep(RETRY_AFTER);
        }
        std::thread::sleep(POLL_EVERY);
    }
}

fn play(
    player: &Weak<Player>,
    settings: &SoundSettings,
    report: &impl Fn(SoundCondition),
) -> Result<()> {
    let mut aplay = Command::new("aplay");
    aplay.args(["--quiet", "--file-type=raw", "--format=S16_LE", "--buffer-time=120000"]);
    aplay.args([
        format!("--rate={RATE_HZ}"),
        format!("--channels={}", settings.loudspeakers_deg.len()),
        format!("--device={}", settings.device),
    ]);
    let mut error_output = tempfile::tempfile()?;
    let spawned =
        aplay.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(error_output.try_clone()?).spawn();
    let mut child = spawned.context("cannot start aplay; on Debian, `apt install alsa-utils`")?;
    let mut pipe = child.stdin.take().context("aplay has no pipe")?;
    // Whatever waits in the pipe is heard late.
    let _ = rustix::pipe::fcntl_setpipe_size(&pipe, 4096);

    let mut mixer = Mixer::new(settings);
    let mut due = Instant::now();
    let mut starting_until = Some(due + STARTUP_TIME);
    let next = || {
        player
            .upgrade()
            .and_then(|player| Some((player.input.lock().clone()?, player.clips.lock().clone())))
    };
    let is_over = loop {
        let Some((MixInput { sounds, listener, volume }, clips)) = next() else { break true };
        mixer.set_volume(volume);
        let block = mixer.mix(&sounds, &clips, listener, BLOCK_SAMPLES);
        if pipe.write_all(&block).is_err() {
            break false;
        }
        if starting_until.take_if(|until| *until < Instant::now()).is_some() {
            report(Some(Ok(format!("plays on `{}`", settings.device))));
        }
        // A device's clock may run a little faster than this one, and must never be starved.
        due = (due + BLOCK.mul_f64(0.99)).max(Instant::now());
        std::thread::sleep(due.saturating_duration_since(Instant::now() + MAX_LEAD));
    };
    let _ = child.kill().and_then(|()| child.wait());
    if !is_over {
        let mut text = Vec::new();
        std::io::Seek::rewind(&mut error_output)
            .and_then(|()| error_output.take(1 << 16).read_to_end(&mut text))?;
        bail!(
            "the audio device `{}` cannot be used ({})",
            settings.device,
            String::from_utf8_lossy(&text).lines().next_back().unwrap_or("it has gone")
        );
    }
    Ok(())
}
