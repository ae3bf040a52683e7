//! How loud each sound is on each loudspeaker, and their sum. It does no I/O and reads no clock.

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_2;

use perigon_config::{Media, Sound, SoundSettings};
use perigon_geometry::{EARTH_RADIUS_M, View};

use super::clips::{Clips, RATE_HZ};

const MAX_CHANNELS: usize = 8;
/// Only so many of the loudest sounds are played.
const MAX_VOICES: usize = 32;
/// How long a gain takes to cover all but 1/e of a change.
const EASING_S: f32 = 0.06;
/// The limiter's knee: above this, the sum is bent down instead of being cut off.
const KNEE: f32 = 0.7;

type Gains = [f32; MAX_CHANNELS];

/// Mixes the sounds that a listener is near, for each loudspeaker.
pub struct Mixer {
    settings: SoundSettings,
    /// The sounds that are playing, each with its position and gains. Sounds of one file are one
    /// voice.
    voices: HashMap<Media, (usize, Gains)>,
}

impl Mixer {
    /// A mixer that is silent so far.
    pub fn new(settings: &SoundSettings) -> Self {
        Self { settings: settings.clone(), voices: HashMap::new() }
    }

    pub(crate) fn set_volume(&mut self, volume: f64) {
        self.settings.volume = volume;
    }

    /// So many samples of each channel, interleaved, as 16-bit little-endian numbers.
    pub fn mix(
        &mut self,
        sounds: &[Sound],
        clips: &Clips,
        listener: View,
        samples: usize,
    ) -> Vec<u8> {
        let mut heard: Vec<_> = sounds
            .iter()
            .filter_map(|sound| Some((&sound.media, self.gains(sound, listener)?)))
            .collect();
        heard.sort_by(|a, b| b.1.iter().sum::<f32>().total_cmp(&a.1.iter().sum()));
        let mut targets = HashMap::<_, Gains>::new();
        for (media, gains) in heard.into_iter().take(MAX_VOICES) {
            self.voices.entry(media.clone()).or_default();
            for (sum, gain) in targets.entry(media).or_default().iter_mut().zip(gains) {
                *sum = sum.hypot(gain);
            }
        }

        let channels = self.settings.loudspeakers_deg.len();
        let easing = (EASING_S * RATE_HZ as f32).recip();
        let mut sums = vec![0.0f32; samples * channels];
        self.voices.retain(|media, (position, gains)| {
            let clip = clips.get(media);
            let target = targets.get(media).copied().unwrap_or_default();
            let looped = clip.iter().skip(*position).chain(clip.iter().cycle());
            for (frame, &sample) in sums.chunks_mut(channels).zip(looped) {
                for ((sum, gain), target) in frame.iter_mut().zip(&mut *gains).zip(target) {
                    *gain += (target - *gain) * easing;
                    *sum += *gain * f32::from(sample) / 32_768.0;
                }
            }
            *position = (*position + samples).checked_rem(clip.len()).unwrap_or(0);
            gains.iter_mut().filter(|gain| **gain < 1e-6).for_each(|gain| *gain = 0.0);
            !clip.is_empty() && gains.iter().any(|&gain| gain > 0.0)
        });
        let limited = |sum: f32| {
            if sum.abs() <= KNEE {
                sum
            } else {
                (KNEE + (1.0 - KNEE) * ((sum.abs() - KNEE) / (1.0 - KNEE)).tanh()).copysign(sum)
            }
        };
        sums.into_iter()
            .flat_map(|sum| ((limited(sum) * 32_767.0).round() as i16).to_le_bytes())
            .collect()
    }

    /// A sound's gain on each loudspeaker, or `None` beyond its reach. The view's `near` counts as
    /// the listener's height.
    fn gains(&self, sound: &Sound, view: View) -> Option<Gains> {
        let apart_m =
            (view.centre.distance_rad(sound.place) * EARTH_RADIUS_M - sound.radius_m).max(0.0);
        let nearness = 1.0 - apart_m.hypot(view.near_m) / sound.reach_m;
        let nearness = (nearness > 0.0).then_some(nearness)?;
        // What is on the wall comes from its bearing. What lies underfoot comes from all around.
        let directness = (apart_m / view.near_m).min(1.0);
        let speakers = &self.settings.loudspeakers_deg;
        let pointed = panned(view.angle_to_rad(sound.place).to_degrees(), speakers);
        let loudness = nearness * nearness * sound.volume * self.settings.volume;
        Some(pointed.map(|gain| {
            (loudness
                * (directness * gain * gain + (1.0 - directness) / speakers.len() as f64).sqrt())
                as f32
        }))
    }
}

/// The gains that pan between the two loudspeakers on either side of an angle, at constant power.
fn panned(angle_deg: f64, loudspeakers_deg: &[f64]) -> [f64; MAX_CHANNELS] {
    let nearest = |side: f64| {
        let apart = loudspeakers_deg
            .iter()
            .map(|speaker_deg| (side * (speaker_deg - angle_deg)).rem_euclid(360.0));
        apart.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    };
    let (left, left_deg) = nearest(-1.0);
    let (right, right_deg) = nearest(1.0);
    let mut gains = [0.0; MAX_CHANNELS];
    let (sin, cos) = (FRAC_PI_2 * left_deg / (left_deg + right_deg).max(1e-9)).sin_cos();
    gains[left] = cos;
    gains[right] = gains[right].hypot(sin);
    gains
}

#[cfg(test)]
mod tests {
    use perigon_config::Site;
    use perigon_geometry::LatLon;

    use super::*;

    #[test]
    fn power_is_the_same_from_every_bearing_on_any_ring() {
        for speakers in [&[-90.0, 90.0][..], &[-30.0, 30.0, 0.0, 250.0, 110.0], &[10.0, 10.0]] {
            for angle_deg in (-400..400).step_by(5) {
                assert!(
                    (panned(angle_deg.into(), speakers)
                        .iter()
                        .map(|gain| gain * gain)
                        .sum::<f64>()
                        - 1.0)
                        .abs()
                        < 1e-9
                );
            }
        }
        assert_eq!(panned(-110.0, &[-30.0, 30.0, 0.0, 250.0, 110.0])[3], 1.0);
    }

    #[test]
    fn a_sound_turns_with_the_wall_and_fades_with_distance_and_height_without_a_click() {
        let media = Media::of_file("bell.opus".as_ref());
        let sounds = [Sound {
            media,
            place: LatLon::new(0.0, 0.0),
            radius_m: 0.0,
            reach_m: 100_000.0,
            volume: 1.0,
        }];
        let clips = Clips::of(&sounds[0].media, vec![16_000; 999]);
        let mut mixer = Mixer::new(&Site::default().sound);
        let mut last = [0; 2];
        let mut heard = |lon_deg, near_m, heading_deg| {
            let listener = View { centre: LatLon::new(0.0, lon_deg), near_m, heading_deg };
            for &[a, b, c, d] in mixer.mix(&sounds, &clips, listener, 48_000).as_chunks().0 {
                let next = [[a, b], [c, d]].map(i16::from_le_bytes);
                assert!(next[0].abs_diff(last[0]) < 10 && next[1].abs_diff(last[1]) < 10);
                last = next;
            }
            last
        };
        let [0, close] = heard(-0.1, 1000.0, 0.0) else { panic!("not from the right") };
        assert_eq!(heard(-0.1, 1000.0, 180.0), [close, 0]);
        let far = heard(-0.5, 1000.0, 0.0);
        let above = heard(0.0, 1000.0, 0.0);
        let high = heard(0.0, 50_000.0, 0.0);
        assert!(
            far[1] < close / 3 && above[0] == above[1] && high[0] < above[0] / 3 && high[0] > 0
        );
        assert_eq!([heard(-1.0, 1000.0, 0.0), heard(0.0, 120_000.0, 0.0)], [[0; 2]; 2]);
    }
}
