//! The calibration of a rig that nobody has measured: projectors at even steps round the ring.
//!
//! Projector i of n owns the wall from u = i/n to (i + 1)/n, and reaches equally far into both
//! neighbours' shares. All pictures are equally wide and fill the wall's height. On an arc, whose
//! ends do not meet, the outermost pictures end where it does.

use perigon_geometry::WallPoint;

use crate::{Calibration, Light, LightMap, Warp};

/// The least part of a picture that lies in each overlap, unless the site gives one. Six pictures
/// of 1536 pixels round a wall of 8192 have just this much.
const MIN_OVERLAP: f64 = 1.0 / 9.0;

/// The greatest part of a picture that lies in each overlap. With more, three pictures would meet.
const MAX_OVERLAP: f64 = 0.5;

/// A rig that is assumed to be evenly spaced.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EvenSpacing<'a> {
    /// The wall's resolution.
    pub wall_pixels: [u32; 2],
    /// The part of a turn that the wall covers, unless it is a closed ring.
    pub arc_turns: Option<f64>,
    /// Each projector's resolution, in order from u = 0.
    pub projector_pixels: &'a [[u32; 2]],
    /// The part of a picture's width that it shares with each neighbour. By default, what leaves
    /// its pixels the shape of the wall's.
    pub overlap: Option<f64>,
    /// A projector's black as a part of its white, in linear light.
    pub black_level: f64,
}

impl EvenSpacing<'_> {
    /// A calibration for each projector.
    pub(crate) fn calibrations(&self) -> Vec<Calibration> {
        let count = self.projector_pixels.len() as f64;
        let turns = self.arc_turns.unwrap_or(1.0);
        let overlap = self.overlap(turns);
        let half_width = turns / (count - self.overlaps() * overlap) / 2.0;
        let share = 2.0 * half_width * (1.0 - overlap);
        let calibration = |(index, &pixels): (usize, &[u32; 2])| {
            let middle = 0.5 + (index as f64 + 0.5 - count / 2.0) * share;
            let corners = [
                WallPoint::new(middle - half_width, 0.0),
                WallPoint::new(middle + half_width, 1.0),
            ];
            let is_end = |end: f64| self.arc_turns.is_some() && index as f64 == end;
            let blended =
                [if is_end(0.0) { 0.5 } else { 0.0 }, if is_end(count - 1.0) { 0.5 } else { 1.0 }];
            let column = |x: u32| {
                self.light(
                    ((f64::from(x) + 0.5) / f64::from(pixels[0])).clamp(blended[0], blended[1]),
                    overlap,
                )
            };
            let light = LightMap::from_columns((0..pixels[0]).map(column).collect());
            Calibration { pixels, warp: Warp::rectangle(corners), light, tone: Default::default() }
        };
        self.projector_pixels.iter().enumerate().map(calibration).collect()
    }

    fn overlaps(&self) -> f64 {
        (self.projector_pixels.len() - usize::from(self.arc_turns.is_some())) as f64
    }

    fn overlap(&self, turns: f64) -> f64 {
        if self.projector_pixels.len() == 1 {
            return 0.0;
        }
        let aspect = |[width, height]: [u32; 2]| f64::from(width) / f64::from(height);
        let narrowest =
            self.projector_pixels.iter().copied().map(aspect).fold(f64::INFINITY, f64::min);
        let unstretched = (self.projector_pixels.len() as f64
            - turns * aspect(self.wall_pixels) / narrowest)
            / self.overlaps();
        self.overlap.unwrap_or(unstretched.max(MIN_OVERLAP)).clamp(0.0, MAX_OVERLAP)
    }

    /// The light in a column of the picture, where `x` runs from 0 to 1.
    fn light(&self, x: f64, overlap: f64) -> Light {
        let from_edge = x.min(1.0 - x);
        if from_edge < overlap {
            // A smoothstep and its mirror image sum to one, and have no kink for the eye to find.
            let t = from_edge / overlap;
            Light { blend: (t * t * (3.0 - 2.0 * t)) as f32, ..Light::FULL }
        } else {
            Light { lift: if overlap > 0.0 { self.black_level as f32 } else { 0.0 }, ..Light::FULL }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rig(projector_pixels: &[[u32; 2]], black_level: f64) -> Vec<Calibration> {
        EvenSpacing {
            arc_turns: None,
            wall_pixels: [8192, 928],
            projector_pixels,
            overlap: None,
            black_level,
        }
        .calibrations()
    }

    /// The light of each projector that reaches a column of the wall.
    fn lights_at(rig: &[Calibration], u: f64) -> impl Iterator<Item = Light> {
        rig.iter().filter_map(move |projector| {
            let sector = projector.warp.sector(projector.pixels);
            let x = (u - sector.min.u).rem_euclid(1.0) / sector.pixel.du;
            let cells = projector.light.cells();
            let cell = |x: f64| cells[(x.max(0.0) as usize).min(cells.len() - 1)];
            let left = cell(x - 0.5);
            let right = cell(x + 0.5);
            let t = (x + 0.5).fract() as f32;
            let blend = left.blend + (right.blend - left.blend) * t;
            (x < cells.len() as f64).then(|| Light { blend, ..cell(x) })
        })
    }

    #[test]
    fn the_default_rig_maps_pixel_to_pixel() {
        let first = rig(&[[1536, 928]; 6], 0.0).remove(0);
        let sector = first.warp.sector(first.pixels);
        assert!((sector.pixel.du * 8192.0 - 1.0).abs() < 1e-12);
        assert_eq!(first.light.plain_part(), (Light::FULL, [171..1365, 0..1]));
        assert!((sector.min.u + sector.max.u - 1.0 / 6.0).abs() < 1e-12);
    }

    #[test]
    fn blend_weights_sum_to_one_for_any_number_and_mix_of_projectors() {
        let kinds = [[1536, 928], [1920, 1080], [1024, 768], [3840, 2160]];
        for count in 1..=32 {
            for mixed in [0, 1] {
                let pixels: Vec<_> = (0..count).map(|i| kinds[i * mixed % 4]).collect();
                let rig = rig(&pixels, 0.0);
                for step in 0..3001 {
                    let sum: f32 =
                        lights_at(&rig, f64::from(step) / 3001.0).map(|light| light.blend).sum();
                    assert!(
                        (sum - 1.0).abs() < 1e-3,
                        "{sum} with {count} projectors at step {step}"
                    );
                }
            }
        }
    }

    #[test]
    fn black_is_as_bright_between_the_overlaps_as_in_them() {
        let rig = rig(&[[1536, 928]; 6], 0.002);
        for u in [0.0, 0.005, 0.05, 0.16, 0.25, 0.999] {
            let black: f32 = lights_at(&rig, u).map(|light| light.lift + 0.002).sum();
            assert!((black - 0.004).abs() < 1e-6, "{black} at {u}");
        }
    }
}
