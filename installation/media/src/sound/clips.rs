//! Sound files as samples in memory.

use std::collections::HashMap;
use std::io::Write;
use std::sync::Arc;

use anyhow::{Result, ensure};
use perigon_config::{Media, Sound};
use perigon_service::file_stamp;

use crate::ffmpeg;

/// Samples a second, of every clip and of the mix.
pub const RATE_HZ: u32 = 48_000;
/// A longer sound is cut off.
const MAX_CLIP_S: u32 = 600;
/// The most samples of all sounds together: three hours.
const MAX_SAMPLES: usize = 3 * 3600 * RATE_HZ as usize;
/// Each end of a clip is faded over so many samples, so that the loop does not click.
const FADE_SAMPLES: usize = 240;

/// The decoded sounds, in mono. A file that failed has no samples, and is tried again when it
/// changes.
#[derive(Default)]
pub struct Clips(HashMap<Media, (u64, Arc<[i16]>)>);

impl Clips {
    pub(crate) fn get(&self, media: &Media) -> &[i16] {
        self.0.get(media).map_or(&[], |clip| &clip.1)
    }

    pub(crate) fn has_any(&self) -> bool {
        self.0.values().any(|clip| !clip.1.is_empty())
    }

    /// The clips for these sounds, and why any failed; `None` if those are the ones here.
    pub fn refreshed(&self, sounds: &[Sound]) -> Option<(Self, Vec<String>)> {
        let wanted: HashMap<_, _> =
            sounds.iter().map(|sound| (&sound.media, file_stamp(sound.media.file()))).collect();
        let kept = |media: &Media, stamp: u64| {
            self.0.get(media).filter(|clip| clip.0 == stamp).map(|clip| clip.1.clone())
        };
        if wanted.len() == self.0.len()
            && wanted.iter().all(|(media, &stamp)| kept(media, stamp).is_some())
        {
            return None;
        }
        let mut clips = HashMap::new();
        let mut failures = Vec::new();
        let mut samples_left = MAX_SAMPLES;
        for (media, stamp) in wanted {
            let samples = kept(media, stamp)
                .map_or_else(|| decode(media, samples_left), Ok)
                .unwrap_or_else(|error| {
                    failures.push(format!("cannot play {media}: {error:#}"));
                    Arc::default()
                });
            samples_left = samples_left.saturating_sub(samples.len());
            clips.insert(media.clone(), (stamp, samples));
        }
        Some((Self(clips), failures))
    }

    #[cfg(test)]
    pub(crate) fn of(media: &Media, samples: Vec<i16>) -> Self {
        Self([(media.clone(), (0, samples.into()))].into())
    }
}

fn decode(media: &Media, samples_left: usize) -> Result<Arc<[i16]>> {
    // A copy works for a file in an archive too, and has no name that ffmpeg could take for a
    // playlist's.
    let mut copy = tempfile::NamedTempFile::new()?;
    copy.write_all(&media.read()?)?;
    let mut command = ffmpeg::command();
    command.args(["-protocol_whitelist", "file", "-i"]).arg(ffmpeg::file(copy.path()));
    command.args(format!("-t {MAX_CLIP_S} -vn -ac 1 -ar {RATE_HZ} -f s16le pipe:1").split(' '));
    let output = command.output().map_err(ffmpeg::cannot_start)?;
    ensure!(
        output.status.success() && !output.stdout.is_empty(),
        "it holds no sound that ffmpeg knows"
    );
    let samples = output.stdout.as_chunks().0;
    ensure!(
        samples.len() <= samples_left,
        "the sounds together are longer than the limit of three hours"
    );
    let faded = |(index, bytes): (usize, &[u8; 2])| {
        (i32::from(i16::from_le_bytes(*bytes))
            * index.min(samples.len() - 1 - index).min(FADE_SAMPLES) as i32
            / FADE_SAMPLES as i32) as i16
    };
    Ok(samples.iter().enumerate().map(faded).collect())
}
