//! A site's projectors, each with the base that its calibration starts from.

use glam::DVec2;
use perigon_config::Site;

use crate::blend::{BlendInput, Masks, light_maps};
use crate::even_spacing::EvenSpacing;
use crate::formats::{self, FormatError, Imported};
use crate::mesh::Mesh;
use crate::record::Entry;
use crate::{Adjustment, Calibration, Record, Response, Tone};

/// A mesh that is moved by hand has at least so many nodes, so that it bends smoothly.
const MIN_ADJUSTED_NODES: [usize; 2] = [97, 65];

/// What a site says of its projectors, with the files that it names.
pub struct Rig {
    projectors: Vec<Projector>,
    wall_pixels: [u32; 2],
    black_level: f64,
}

struct Projector {
    id: String,
    even: Calibration,
    imported: Imported,
}

impl Rig {
    /// Reads the warps and masks that the site names.
    pub fn new(site: &Site) -> Result<Self, FormatError> {
        let projector_pixels: Vec<_> =
            site.projectors.iter().map(|projector| projector.pixels).collect();
        let spacing = EvenSpacing {
            wall_pixels: site.wall.pixels,
            arc_turns: site.wall.arc_turns,
            projector_pixels: &projector_pixels,
            overlap: site.wall.overlap,
            black_level: site.wall.black_level,
        };
        let projector = |(described, even): (&perigon_config::Projector, Calibration)| {
            let imported =
                formats::import(described, corners_of(&even), site.wall.height_per_radius())?;
            Ok(Projector { id: described.id.clone(), even, imported })
        };
        let projectors = site
            .projectors
            .iter()
            .zip(spacing.calibrations())
            .map(projector)
            .collect::<Result<_, _>>()?;
        Ok(Self { projectors, wall_pixels: site.wall.pixels, black_level: site.wall.black_level })
    }

    /// Where a projector's warp comes from: `file`, `camera` or `even`.
    pub fn origin(&self, index: usize, record: &Record) -> &'static str {
        let Projector { id, imported, .. } = &self.projectors[index];
        match (&imported.mesh, record.entry(id).and_then(|entry| entry.measured.as_ref())) {
            (Some(_), _) => "file",
            (_, Some(_)) => "camera",
            _ => "even",
        }
    }

    /// A calibration for each projector, in order. A warp that the site names comes before one that
    /// was measured, and that before even spacing.
    pub fn calibrations(&self, record: &Record) -> Vec<Calibration> {
        self.calibrations_lighting(record, None)
    }

    /// Like [`Self::calibrations`], but if `only` names a projector, the others are left dark,
    /// which is far quicker.
    pub fn calibrations_lighting(&self, record: &Record, only: Option<usize>) -> Vec<Calibration> {
        self.assemble(record, only).into_iter().map(|(_, calibration)| calibration).collect()
    }

    /// The whole rig as one MPCDI file.
    pub fn to_mpcdi(&self, record: &Record) -> Result<Vec<u8>, FormatError> {
        let ids = self.projectors.iter().map(|projector| projector.id.as_str());
        formats::write_mpcdi(self.wall_pixels, ids.zip(self.assemble(record, None)))
    }

    /// A Bourke mesh for each projector, in order.
    pub fn to_bourke(&self, record: &Record) -> Vec<String> {
        self.assemble(record, None)
            .iter()
            .map(|(mesh, calibration)| formats::write_bourke(mesh, calibration))
            .collect()
    }

    fn assemble(&self, record: &Record, only: Option<usize>) -> Vec<(Mesh, Calibration)> {
        let untouched = Entry::default();
        let entries: Vec<_> = self
            .projectors
            .iter()
            .map(|projector| record.entry(&projector.id).unwrap_or(&untouched))
            .collect();
        let both = || self.projectors.iter().zip(entries.iter().copied());
        let meshes: Vec<_> = both().map(|(projector, entry)| projector.mesh(entry)).collect();
        if both().all(|(projector, entry)| {
            *entry == untouched && projector.imported == Imported::default()
        }) {
            return meshes
                .into_iter()
                .zip(self.projectors.iter().map(|projector| projector.even.clone()))
                .collect();
        }
        let inputs =
            both().zip(&meshes).map(|((projector, Entry { measured, adjustment }), mesh)| {
                let photometry = measured
                    .as_ref()
                    .and_then(|measured| measured.photometry.as_ref())
                    .filter(|_| projector.imported.mesh.is_none());
                let black_level = adjustment
                    .black_level
                    .or(photometry.map(|photometry| photometry.black_level))
                    .unwrap_or(self.black_level);
                BlendInput::new(
                    projector.even.pixels,
                    mesh,
                    adjustment,
                    photometry,
                    projector.imported.masks.as_ref(),
                    black_level,
                )
            });
        let inputs: Vec<_> = inputs.collect();
        let calibration = |((mesh, input), light): ((Mesh, &BlendInput<'_>), _)| {
            let calibration =
                Calibration { pixels: input.pixels, warp: mesh.warp(), light, tone: tone(input) };
            (mesh, calibration)
        };
        meshes
            .iter()
            .cloned()
            .zip(&inputs)
            .zip(light_maps(&inputs, only))
            .map(calibration)
            .collect()
    }
}

impl Projector {
    fn mesh(&self, Entry { measured, adjustment }: &Entry) -> Mesh {
        let [min, max] = corners_of(&self.even);
        let base = self.imported.mesh.clone().or(measured.as_ref().map(|measured| measured.mesh()));
        let base = base
            .unwrap_or_else(|| Mesh::regular([2, 2], |picture| Some(min + (max - min) * picture)));
        if !adjustment.moves_anything() {
            return base;
        }
        let mut mesh = base.refined(MIN_ADJUSTED_NODES);
        let transform = adjustment.transform();
        mesh.nodes.iter_mut().flatten().for_each(|node| node.picture = transform(node.picture));
        mesh
    }
}

fn corners_of(even: &Calibration) -> [DVec2; 2] {
    let sector = even.warp.sector(even.pixels);
    [sector.min, sector.max].map(|corner| DVec2::new(corner.u, corner.v))
}

fn tone(input: &BlendInput<'_>) -> Tone {
    let Adjustment { gain, gamma, .. } = input.adjustment;
    let own_gain = input
        .masks
        .map(|masks: &Masks| masks.gain)
        .or(input.photometry.map(|photometry| photometry.gain))
        .unwrap_or([1.0; 3]);
    let response = gamma
        .map(|gamma| Response { gamma, offset: 0.0 })
        .or(input.photometry.map(|photometry| photometry.response));
    Tone {
        gain: [0, 1, 2].map(|colour| gain[colour] * own_gain[colour]),
        response: response.unwrap_or(Response::SRGB),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::Locator;
    use crate::spline::lattice;

    #[test]
    fn whatever_is_done_by_hand_white_and_black_stay_even() {
        let mut site = Site::default();
        let mut record = Record::default();
        let mut rng = fastrand::Rng::with_seed(3);
        site.wall.black_level = 0.002;
        site.wall.overlap = Some(0.25);
        for projector in &mut site.projectors {
            projector.pixels = [600, 300];
            let mut adjustment = Adjustment {
                blend_width: 0.5 + rng.f64() / 2.0,
                blend_curve: 1.0 + 2.0 * rng.f64(),
                ..Adjustment::default()
            }
            .refined(0);
            adjustment
                .corners
                .iter_mut()
                .chain(&mut adjustment.offsets)
                .flatten()
                .for_each(|part| *part += 0.04 * (rng.f64() - 0.5));
            adjustment.masks.push(vec![[0.02, 0.4], [0.08, 0.4], [0.05, 0.6]]);
            record.set_adjustment(&projector.id, adjustment);
        }
        let rig: Vec<_> = Rig::new(&site)
            .unwrap()
            .assemble(&record, None)
            .into_iter()
            .map(|(mesh, calibration)| (Locator::new(&mesh), calibration))
            .collect();
        let mut errors = Vec::new();
        let mut blacks = Vec::new();
        for wall in lattice([997, 12]).map(|at| at * DVec2::new(1.0, 0.8) + DVec2::new(0.0, 0.1)) {
            let lights = rig.iter().filter_map(|(locator, calibration)| {
                let picture = locator.at_wall(wall)?.0.picture;
                ((picture - 0.5).abs().max_element() < 0.5)
                    .then(|| calibration.light.at(picture.into()))
            });
            let (white, black) = lights.fold((0.0, 0.0), |(white, black), light| {
                (white + light.blend * light.gain, black + 0.002 + light.lift)
            });
            errors.push((white - 1.0f32).abs());
            blacks.push((black / 0.004 - 1.0f32).abs());
        }
        // The rest lies within a pixel of an edge.
        assert!([errors, blacks].iter().all(|errors| {
            errors.iter().filter(|&&error| error > 0.02).count() < errors.len() / 100
        }));
        assert_eq!(rig[0].1.light.at([0.05, 0.45]).blend, 0.0);
    }
}
