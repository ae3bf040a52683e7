//! From each camera's dots to pointers that keep their ids. It does no I/O and reads no clock.

use std::collections::BTreeMap;

use glam::DVec2;
use perigon_geometry::WallPoint;

use crate::smoothing::Smoothed;

/// A pointer that no camera has seen for so long is gone.
const LOST_S: f64 = 0.15;
/// How far a dot may be from where it was expected, in radians of the wall. A flick of the wrist
/// goes far.
const REACH_RAD: f64 = 0.45;
/// How closely two cameras that see one dot at one time must agree, in radians of the wall.
const AGREEMENT_RAD: f64 = 0.04;
const MAX_TRACKS: usize = 32;

/// A dot in one camera.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dot {
    pub at: WallPoint,
    /// How much the dot counts. It is near 0 at the edge of the picture, so that one camera hands
    /// over to the next smoothly.
    pub weight: f64,
}

pub(crate) struct Track {
    pub id: i32,
    pub smoothed: Smoothed,
    pub measured: WallPoint,
    /// The pointer's velocity, in radians a second.
    pub velocity: DVec2,
    seen_s: f64,
    /// By camera: the dot in its newest frame, and when that was taken.
    observations: BTreeMap<usize, (Dot, f64)>,
}

impl Track {
    /// Whether the pointer is in some camera's newest frame.
    pub(crate) fn is_seen(&self) -> bool {
        !self.observations.is_empty()
    }
}

pub(crate) struct Tracks {
    pub all: Vec<Track>,
    span: f64,
    next_id: i32,
}

impl Tracks {
    pub(crate) fn new(span: f64) -> Self {
        Self { all: Vec::new(), span, next_id: 1 }
    }

    pub(crate) fn expire(&mut self, now_s: f64) {
        self.all.retain(|track| now_s - track.seen_s <= LOST_S);
        self.all.iter_mut().for_each(|track| {
            track.observations.retain(|_, (_, then_s)| now_s - *then_s <= LOST_S)
        });
    }

    /// Takes in one frame of one camera.
    pub(crate) fn see(&mut self, camera: usize, dots: &[Dot], now_s: f64) {
        self.expire(now_s);
        let span = self.span;
        let mut pairs = Vec::new();
        for (index, track) in self.all.iter_mut().enumerate() {
            let is_elsewhere = track.observations.remove(&camera).is_none() && track.is_seen();
            let elapsed_s = (now_s - track.seen_s).max(0.0);
            let speed = track.velocity.length();
            let reach = if is_elsewhere {
                (AGREEMENT_RAD + (4.0 + speed) * elapsed_s).min(REACH_RAD)
            } else {
                REACH_RAD
            };
            let expected = track.measured.moved_by(track.velocity * elapsed_s, span);
            let distances =
                dots.iter().map(|dot| expected.offset_to(dot.at, span).length()).enumerate();
            pairs.extend(
                distances.filter(|&(_, rad)| rad < reach).map(|(dot, rad)| (rad, index, dot)),
            );
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut unclaimed: Vec<_> = dots.iter().map(Some).collect();
        for (_, track, dot) in pairs {
            let track = &mut self.all[track];
            if let Some(dot) = unclaimed[dot].take_if(|_| !track.observations.contains_key(&camera))
            {
                track.update(camera, *dot, now_s, span);
            }
        }
        for &dot in unclaimed.into_iter().flatten().take(MAX_TRACKS - self.all.len()) {
            let observations = BTreeMap::from([(camera, (dot, now_s))]);
            self.all.push(Track {
                id: self.next_id,
                smoothed: Smoothed::new(dot.at),
                measured: dot.at,
                velocity: DVec2::ZERO,
                seen_s: now_s,
                observations,
            });
            self.next_id = self.next_id % i32::MAX + 1;
        }
    }
}

impl Track {
    fn update(&mut self, camera: usize, dot: Dot, now_s: f64, span: f64) {
        self.observations.insert(camera, (dot, now_s));
        // The other cameras' observations are a little older, and are first brought up to date.
        let offset = |&(other, then_s): &(Dot, f64)| {
            (dot.at.offset_to(other.at, span) + self.velocity * (now_s - then_s)) * other.weight
        };
        let total: f64 = self.observations.values().map(|(dot, _)| dot.weight).sum();
        let measured =
            dot.at.moved_by(self.observations.values().map(offset).sum::<DVec2>() / total, span);
        let elapsed_s = now_s - self.seen_s;
        // A second camera's frame of the same moment only refines the place, for the next step.
        if elapsed_s > 0.002 {
            self.velocity = self.velocity.lerp(
                self.measured.offset_to(measured, span) / elapsed_s,
                (elapsed_s / 0.03).min(1.0),
            );
            self.smoothed.update(self.measured, measured, elapsed_s, span);
            self.seen_s = now_s;
        }
        self.measured = measured;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_pointers_keep_their_ids_through_overlapping_cameras_and_across_u_0() {
        let mut tracks = Tracks::new(0.7);
        for frame in 0..600 {
            // Three cameras take turns, and disagree by a few pixels. The pointers pass each other.
            let camera = frame % 3;
            let now_s = frame as f64 / 90.0;
            let truths = [WallPoint::new(0.3 * now_s, 0.4), WallPoint::new(0.5 - 0.2 * now_s, 0.6)];
            let in_view = |at: &WallPoint| {
                WallPoint::new(camera as f64 / 3.0, at.v).offset_to(*at, 0.7).x.abs() < 1.3
            };
            let dots: Vec<_> = truths
                .iter()
                .filter(|at| in_view(at))
                .map(|at| Dot {
                    at: at.moved_by(DVec2::X * 0.002 * camera as f64, 0.7),
                    weight: 1.0,
                })
                .collect();
            tracks.see(camera, &dots, now_s);
            if frame >= 3 {
                assert_eq!(
                    tracks.all.iter().map(|track| track.id).collect::<Vec<_>>(),
                    [1, 2],
                    "frame {frame}"
                );
                assert!(
                    tracks.all.iter().zip(truths).all(|(track, truth)| track
                        .smoothed
                        .at
                        .offset_to(truth, 0.7)
                        .length()
                        < 0.06)
                );
            }
        }
        tracks.expire(600.0 / 90.0 + LOST_S);
        assert!(tracks.all.is_empty());
    }
}
