//! Blend, brightness and black level, from where the projectors' pictures really lie.
//!
//! At a point of the wall, each projector that reaches it claims a share by how deep inside its
//! picture the point lies. The shares always sum to one, whatever the operator does to any of them.

mod masks;
mod sampling;

use glam::DVec2;
use rayon::prelude::*;

pub(crate) use self::masks::{Masks, Raster};
use crate::mesh::{Locator, Mesh, Node};
use crate::record::Photometry;
use crate::spline::lattice;
use crate::{Adjustment, Light, LightMap};

/// A share fades over this part of the picture, towards its top and bottom and towards a mask.
const FEATHER: f64 = 0.04;
/// The wall is not dimmed to match anything darker than this part of the brightest.
const MIN_WHITE_PART: f64 = 0.35;
const PROBES: [usize; 2] = [48, 32];

/// What the blend needs to know of one projector.
pub(crate) struct BlendInput<'a> {
    pub pixels: [u32; 2],
    pub adjustment: &'a Adjustment,
    pub photometry: Option<&'a Photometry>,
    /// Another tool's blend, which is then used as it is.
    pub masks: Option<&'a Masks>,
    pub black_level: f64,
    pub locator: Locator,
    /// Whether the projector hangs on its side, so its neighbours lie above and below its picture.
    is_upright: bool,
}

impl<'a> BlendInput<'a> {
    pub(crate) fn new(
        pixels: [u32; 2],
        mesh: &Mesh,
        adjustment: &'a Adjustment,
        photometry: Option<&'a Photometry>,
        masks: Option<&'a Masks>,
        black_level: f64,
    ) -> Self {
        let turning = |step: usize| {
            let pairs = mesh
                .nodes
                .iter()
                .zip(&mesh.nodes[step..])
                .enumerate()
                .filter(|(index, _)| step > 1 || (index + 1) % mesh.size[0] != 0);
            pairs
                .filter_map(|(_, (a, b))| Some((a.as_ref()?.wall.x - b.as_ref()?.wall.x).abs()))
                .sum::<f64>()
        };
        let is_upright =
            turning(mesh.size[0]) / mesh.size[0] as f64 > turning(1) / mesh.size[1] as f64;
        Self {
            pixels,
            adjustment,
            photometry,
            masks,
            black_level,
            locator: Locator::new(mesh),
            is_upright,
        }
    }

    /// How much light the projector's white puts on the wall at a point of its picture, once its
    /// colour is matched.
    fn brightness(&self, picture: DVec2) -> f64 {
        self.photometry.map_or(1.0, |photometry| photometry.brightness_at(picture))
    }

    /// The projector's blend weight before it is normalised: 0 in a mask and on the picture's edge,
    /// and otherwise about the distance to the nearer side.
    fn raw_weight(&self, (node, in_grid): (Node, DVec2)) -> f64 {
        let inside =
            node.picture.min(1.0 - node.picture).min(in_grid).min(1.0 - in_grid).max(DVec2::ZERO);
        let [across, down] =
            if self.is_upright { [inside.y, inside.x] } else { [inside.x, inside.y] };
        let unmasked = (masks::clearance(&self.adjustment.masks, node.picture) / FEATHER).min(1.0);
        (across + 1e-9) * ((down / FEATHER).min(1.0) + 1e-9) * unmasked
    }
}

/// One projector's light at a point, before the wall's levels are known.
#[derive(Clone, Copy)]
struct Share {
    blend: f64,
    brightness: f64,
    /// The sum of the blacks of all the projectors that reach the point.
    black: f64,
    /// A number that differs wherever the light jumps.
    region: u64,
    is_on_wall: bool,
}

fn share(inputs: &[BlendInput<'_>], own: usize, picture: DVec2) -> Option<Share> {
    let here = inputs[own].locator.at_picture(picture)?;
    let in_picture = |found: &(Node, DVec2)| (found.0.picture - 0.5).abs().max_element() <= 0.5;
    let reaching = |(index, input): (usize, &BlendInput<'_>)| {
        Some((
            index,
            if index == own {
                here
            } else {
                input.locator.at_wall(here.0.wall).filter(in_picture)?
            },
        ))
    };
    let mut raw_weights = Vec::with_capacity(4);
    let mut black = 0.0;
    let mut region = 0u64;
    for (index, found) in inputs.iter().enumerate().filter_map(reaching) {
        let raw_weight = inputs[index].raw_weight(found);
        black += inputs[index].black_level * inputs[index].brightness(found.0.picture);
        region = region
            .wrapping_mul(131)
            .wrapping_add(2 * index as u64 + u64::from(raw_weight > 0.0) + 1);
        if raw_weight > 0.0 {
            raw_weights.push((index, raw_weight));
        }
    }
    let total = raw_weights.iter().map(|raw_weight| raw_weight.1).sum::<f64>();
    let even = (raw_weights.len() as f64).recip();
    let weight = |&(index, raw_weight): &(usize, f64)| {
        let Adjustment { blend_width, blend_curve, .. } = inputs[index].adjustment;
        ((raw_weight / total - even) / blend_width + even).clamp(0.0, 1.0).powf(*blend_curve)
    };
    let blend = raw_weights
        .iter()
        .find(|raw_weight| raw_weight.0 == own)
        .map_or(0.0, |raw_weight| weight(raw_weight) / raw_weights.iter().map(weight).sum::<f64>());
    Some(Share {
        blend,
        brightness: inputs[own].brightness(picture),
        black,
        region,
        is_on_wall: (0.0..=1.0).contains(&here.0.wall.y),
    })
}

/// A light map for each projector, or for `only` one, which together make white and black even all
/// round.
pub(crate) fn light_maps(inputs: &[BlendInput<'_>], only: Option<usize>) -> Vec<LightMap> {
    let probe = |own| {
        lattice(PROBES).filter_map(move |at| {
            share(inputs, own, at.clamp(DVec2::splat(0.002), DVec2::splat(0.998)))
        })
    };
    let probes: Vec<_> =
        (0..inputs.len()).flat_map(probe).filter(|share| share.is_on_wall).collect();
    let brightest = probes.iter().map(|share| share.brightness).fold(0.0, f64::max);
    let white = probes
        .iter()
        .map(|share| share.brightness / share.blend)
        .fold(brightest, f64::min)
        .max(MIN_WHITE_PART * brightest);
    let black = probes.iter().map(|share| share.black).fold(0.0, f64::max);

    let light_map = |(own, input): (usize, &BlendInput<'_>)| match input.masks {
        _ if only.is_some_and(|only| only != own) => LightMap::uniform(Light::DARK),
        Some(masks) => masks.light_map(input.pixels, &input.locator, &input.adjustment.masks),
        None => sampling::light_map(input.pixels, |picture| {
            share(inputs, own, picture).map_or((Light::DARK, 0), |share| {
                let lift = share.blend * (black - share.black).max(0.0) / share.brightness;
                // The lift takes its part of the range. A measured white leaves room to give that back.
                let white = if input.photometry.is_some() {
                    (white - black).max(0.0) / (1.0 - lift).max(0.5)
                } else {
                    white
                };
                (
                    Light {
                        blend: share.blend as f32,
                        gain: (white / share.brightness) as f32,
                        lift: lift as f32,
                    },
                    share.region,
                )
            })
        }),
    };
    inputs.par_iter().enumerate().map(light_map).collect()
}
