//! Light that is dictated, and not worked out: another tool's masks, and the operator's polygons.

use glam::DVec2;

use super::{Beam, sampling};
use crate::spline::around;
use crate::{Light, LightMap};

/// Linear light, stretched over the picture.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Raster {
    pub size: [usize; 2],
    pub values: Vec<f32>,
}

impl Raster {
    fn at(&self, picture: DVec2) -> f32 {
        let size = DVec2::from(self.size.map(|side| side as f64));
        let parts = around(self.size, (picture * size - 0.5) / (size - 1.0).max(DVec2::ONE));
        parts.into_iter().map(|(index, weight)| self.values[index] * weight as f32).sum()
    }
}

/// These multiply the intensities of the mesh's nodes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Masks {
    pub blend: Option<Raster>,
    pub lift: Option<Raster>,
    /// The tint of a blend mask in colour.
    pub gain: [f64; 3],
}

impl Default for Masks {
    fn default() -> Self {
        Self { blend: None, lift: None, gain: [1.0; 3] }
    }
}

impl Masks {
    pub(super) fn light_map(&self, beam: &Beam<'_>) -> LightMap {
        let of_mesh = sampling::light_map(beam.pixels, |picture| {
            let found = beam
                .locator
                .at_picture(picture)
                .filter(|_| clearance(&beam.hand.masks, picture) > 0.0);
            found.map_or((Light::DARK, 0), |(node, _)| {
                (Light { blend: node.intensity as f32, ..Light::FULL }, 1)
            })
        });
        let [width, height] = beam.pixels;
        LightMap::from_fn(beam.pixels, |x, y| {
            let light = of_mesh.cells()[(y * width + x) as usize];
            let picture = DVec2::new(
                (f64::from(x) + 0.5) / f64::from(width),
                (f64::from(y) + 0.5) / f64::from(height),
            );
            let [blend, lift] = [&self.blend, &self.lift]
                .map(|raster| raster.as_ref().map(|raster| raster.at(picture)));
            Light { blend: light.blend * blend.unwrap_or(1.0), lift: lift.unwrap_or(0.0), ..light }
        })
    }
}

/// The distance to the nearest polygon; 0 inside one.
pub(super) fn clearance(polygons: &[Vec<[f64; 2]>], point: DVec2) -> f64 {
    let depths = polygons.iter().map(|polygon| {
        perigon_geometry::depth_in_ring(polygon.iter().copied().map(DVec2::from), point)
    });
    depths.map(|depth| (-depth).max(0.0)).fold(f64::INFINITY, f64::min)
}
