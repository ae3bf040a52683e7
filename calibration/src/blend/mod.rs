//! Blend, brightness and black level, from where the projectors' pictures really lie.
//!
//! At a point of the wall, each projector that reaches it claims a share by how deep inside its
//! picture the point lies. The shares always sum to one, whatever the operator does to any of them.

mod masks;
mod sampling;

use glam::DVec2;

pub(crate) use self::masks::{Masks, Raster};
use crate::mesh::{Locator, Mesh, Node};
use crate::record::Photometry;
use crate::spline::lattice;
use crate::{Adjustment, Light, LightMap};

/// A share fades over this part of the picture, towards its top and bottom and towards a mask.
const FEATHER: f64 = 0.04;
/// The wall is not dimmed to match anything darker than this part of the brightest.
const DIMMEST: f64 = 0.35;
const PROBES: [usize; 2] = [48, 32];

/// One projector.
pub(crate) struct Beam<'a> {
    pub pixels: [u32; 2],
    pub hand: &'a Adjustment,
    pub photometry: Option<&'a Photometry>,
    /// Another tool's blend, which is then used as it is.
    pub masks: Option<&'a Masks>,
    pub black_level: f64,
    pub locator: Locator,
    /// It hangs on its side, so its neighbours lie above and below its picture.
    is_upright: bool,
}

impl<'a> Beam<'a> {
    pub(crate) fn new(
        pixels: [u32; 2],
        mesh: &Mesh,
        hand: &'a Adjustment,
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
            hand,
            photometry,
            masks,
            black_level,
            locator: Locator::new(mesh),
            is_upright,
        }
    }

    /// How much light its white puts on the wall there, once its colour is matched.
    fn brightness(&self, picture: DVec2) -> f64 {
        self.photometry.map_or(1.0, |photometry| photometry.brightness_at(picture))
    }

    /// 0 in a mask and on the picture's edge, and otherwise about the distance to the nearer side.
    fn claim(&self, (node, in_grid): (Node, DVec2)) -> f64 {
        let inside =
            node.picture.min(1.0 - node.picture).min(in_grid).min(1.0 - in_grid).max(DVec2::ZERO);
        let [across, down] =
            if self.is_upright { [inside.y, inside.x] } else { [inside.x, inside.y] };
        let unmasked = (masks::clearance(&self.hand.masks, node.picture) / FEATHER).min(1.0);
        (across + 1e-9) * ((down / FEATHER).min(1.0) + 1e-9) * unmasked
    }
}

/// One projector's light at a point, before the wall's levels are known.
#[derive(Clone, Copy)]
struct Share {
    blend: f64,
    brightness: f64,
    /// Of all the projectors there.
    black: f64,
    /// Differs wherever the light jumps.
    region: u64,
    is_on_wall: bool,
}

fn share(beams: &[Beam<'_>], own: usize, picture: DVec2) -> Option<Share> {
    let here = beams[own].locator.at_picture(picture)?;
    let in_picture = |found: &(Node, DVec2)| (found.0.picture - 0.5).abs().max_element() <= 0.5;
    let reaching = |(index, beam): (usize, &Beam<'_>)| {
        Some((
            index,
            if index == own {
                here
            } else {
                beam.locator.at_wall(here.0.wall).filter(in_picture)?
            },
        ))
    };
    let mut claims = Vec::with_capacity(4);
    let mut black = 0.0;
    let mut region = 0u64;
    for (index, found) in beams.iter().enumerate().filter_map(reaching) {
        let claim = beams[index].claim(found);
        black += beams[index].black_level * beams[index].brightness(found.0.picture);
        region =
            region.wrapping_mul(131).wrapping_add(2 * index as u64 + u64::from(claim > 0.0) + 1);
        claims.extend((claim > 0.0).then_some((index, claim)));
    }
    let total = claims.iter().map(|claim| claim.1).sum::<f64>();
    let even = (claims.len() as f64).recip();
    let weight = |&(index, claim): &(usize, f64)| {
        let Adjustment { blend_width, blend_curve, .. } = beams[index].hand;
        ((claim / total - even) / blend_width + even).clamp(0.0, 1.0).powf(*blend_curve)
    };
    let blend = claims
        .iter()
        .find(|claim| claim.0 == own)
        .map_or(0.0, |claim| weight(claim) / claims.iter().map(weight).sum::<f64>());
    Some(Share {
        blend,
        brightness: beams[own].brightness(picture),
        black,
        region,
        is_on_wall: (0.0..=1.0).contains(&here.0.wall.y),
    })
}

/// A light map for each beam, or for `only` one, which together make white and black even all round.
pub(crate) fn light_maps(beams: &[Beam<'_>], only: Option<usize>) -> Vec<LightMap> {
    let probe = |own| {
        lattice(PROBES).filter_map(move |at| {
            share(beams, own, at.clamp(DVec2::splat(0.002), DVec2::splat(0.998)))
        })
    };
    let probes: Vec<_> =
        (0..beams.len()).flat_map(probe).filter(|share| share.is_on_wall).collect();
    let brightest = probes.iter().map(|share| share.brightness).fold(0.0, f64::max);
    let white = probes
        .iter()
        .map(|share| share.brightness / share.blend)
        .fold(brightest, f64::min)
        .max(DIMMEST * brightest);
    let black = probes.iter().map(|share| share.black).fold(0.0, f64::max);

    let light_map = |(own, beam): (usize, &Beam<'_>)| match beam.masks {
        _ if only.is_some_and(|only| only != own) => LightMap::uniform(Light::DARK),
        Some(masks) => masks.light_map(beam),
        None => sampling::light_map(beam.pixels, |picture| {
            share(beams, own, picture).map_or((Light::DARK, 0), |share| {
                let lift = share.blend * (black - share.black).max(0.0) / share.brightness;
                // The lift takes its part of the range. A measured white leaves room to give that back.
                let white = if beam.photometry.is_some() {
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
    crate::in_parallel(&beams.iter().enumerate().collect::<Vec<_>>(), |&beam| light_map(beam))
}
