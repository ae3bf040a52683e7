//! Light that is dictated, and not worked out: another tool's masks, and the operator's polygons.

use glam::DVec2;

use super::sampling;
use crate::mesh::Locator;
use crate::spline::bilinear_taps;
use crate::{Light, LightMap};

/// A mask in linear light, stretched over the picture.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Raster {
    pub size: [usize; 2],
    pub values: Vec<f32>,
}

impl Raster {
    fn at(&self, picture: DVec2) -> f32 {
        let size = DVec2::from(self.size.map(|side| side as f64));
        let parts = bilinear_taps(self.size, (picture * size - 0.5) / (size - 1.0).max(DVec2::ONE));
        parts.into_iter().map(|(index, weight)| self.values[index] * weight as f32).sum()
    }
}

/// Another tool's blend and black-level masks. They multiply the intensities of the mesh's nodes.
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
    /// The light of a projector with these masks, which is dark within the operator's `polygons`.
    pub(super) fn light_map(
        &self,
        pixels: [u32; 2],
        locator: &Locator,
        polygons: &[Vec<[f64; 2]>],
    ) -> LightMap {
        let of_mesh = sampling::light_map(pixels, |picture| {
            let found = locator.at_picture(picture).filter(|_| clearance(polygons, picture) > 0.0);
            found.map_or((Light::DARK, 0), |(node, _)| {
                (Light { blend: node.intensity as f32, ..Light::FULL }, 1)
            })
        });
        let [width, height] = pixels;
        LightMap::from_fn(pixels, |x, y| {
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
