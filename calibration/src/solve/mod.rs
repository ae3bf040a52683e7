//! From what the cameras saw to a warp and a brightness for each projector.
//!
//! [`bundle`] solves the room, [`refinement`] makes each projector's warp of it, [`validation`]
//! checks those on spots that were held out, and [`photometry`] measures the light.

mod bundle;
mod error;
mod input;
mod least_squares;
pub(crate) mod lens;
mod median;
mod photometry;
mod refinement;
mod report;
mod screen;
mod validation;

use std::sync::Arc;

use glam::DVec2;
use perigon_config::Mark;
use rayon::prelude::*;

use self::bundle::{Bundle, Device, Pair};
pub use self::error::SolveError;
pub use self::input::SolverInput;
use self::input::{CameraView, is_held_out, shape_of};
use self::lens::DeviceKind;
use self::refinement::{RefinedWarp, Spot};
pub use self::report::Report;
use self::validation::{OnWall, Validator};
use crate::Record;
use crate::capture::Sample;
use crate::mesh::{Locator, Mesh};
use crate::record::Measured;
use crate::room::{Room, Screen};
use crate::spline::lattice;

/// The number of a mesh's cells along the picture's longer side. Between nodes, the warp is then
/// true to a thirtieth of a pixel.
const MESH_CELLS: u32 = 96;
/// A ray that lands further above or below the wall than so many of its heights is not drawn.
const FAR_OFF: f64 = 1.5;

/// The solver's result, and a report on its accuracy.
pub struct Solution {
    /// The report, as far as it could be made.
    pub report: Report,
    /// The earlier record with the new measurements, or why there are none.
    pub record: Result<Record, SolveError>,
}

/// Solves the room. The corrections that were made by hand to these projectors do not carry over.
pub fn solve(input: &SolverInput<'_>, earlier: &Record) -> Solution {
    let mut report = Report::default();
    let record = input.bundle().and_then(|mut bundle| {
        bundle.solve();
        input.measure(&bundle, earlier, &mut report)
    });
    Solution { report, record }
}

impl SolverInput<'_> {
    /// The bundle to adjust. The cameras come first among the devices, and then the projectors.
    fn bundle(&self) -> Result<Bundle, SolveError> {
        if let Some((camera, ..)) = self.views.iter().find(|(camera, _, correspondences)| {
            self.photo_size(*camera) != Some(correspondences.blocks.photo)
        }) {
            return Err(SolveError::Resized(self.cameras[*camera].clone()));
        }
        let camera = |(camera, id): (usize, &String)| {
            let known =
                self.known.as_ref().filter(|_| self.photo_size(camera).is_some()).map(|room| {
                    room.terms(id, self.camera_shape(camera).y)
                        .ok_or(SolveError::NewCamera(id.clone()))
                });
            Ok(Device {
                kind: DeviceKind::Camera,
                placed: known.transpose()?.map(|terms| (terms, false)),
                is_known: self.known.is_some(),
            })
        };
        let projectors = self
            .projectors
            .iter()
            .map(|_| Ok(Device { kind: DeviceKind::Projector, placed: None, is_known: false }));
        let pair = |CameraView { camera, projector, correspondences }: CameraView<'_>| {
            let shapes =
                [self.camera_shape(camera), shape_of(self.projectors[projector].1.map(f64::from))];
            let matched = |sample: &Sample| {
                [(sample.in_camera - 0.5) * shapes[0], (sample.in_projector - 0.5) * shapes[1]]
            };
            let mut samples: Vec<_> =
                correspondences.samples.iter().filter(|sample| !is_held_out(sample)).collect();
            // Shuffled, so that every n-th of them is spread over the picture.
            samples.sort_by_key(|sample| {
                (sample.block as u32)
                    .wrapping_mul(0x85eb_ca6b)
                    .rotate_left(13)
                    .wrapping_mul(0xc2b2_ae35)
            });
            Pair {
                camera,
                projector: self.cameras.len() + projector,
                matches: samples.into_iter().map(matched).collect(),
            }
        };
        Ok(Bundle {
            devices: self
                .cameras
                .iter()
                .enumerate()
                .map(camera)
                .chain(projectors)
                .collect::<Result<_, _>>()?,
            screen: self
                .known
                .as_ref()
                .map_or(Screen::true_cylinder(self.wall.height_per_radius()), |room| {
                    room.screen.clone()
                }),
            pairs: self.seen().into_iter().map(pair).collect(),
            marks: self.checked_marks()?,
        })
    }

    fn checked_marks(&self) -> Result<Vec<bundle::Mark>, SolveError> {
        let mark = |(camera, mark): (usize, &Mark)| {
            let size = self.photo_size(camera).unwrap_or([1, 1]);
            let part =
                (DVec2::from(mark.pixel) + 0.5) / DVec2::from(size.map(|side| side as f64)) - 0.5;
            if part.abs().max_element() > 0.52 {
                return Err(SolveError::MarkOutside {
                    line: mark.line,
                    camera: mark.camera.clone(),
                    size,
                });
            }
            Ok(bundle::Mark {
                camera,
                picture: part * self.camera_shape(camera),
                wall: DVec2::new(mark.wall.u, mark.wall.v),
            })
        };
        let marks: Vec<_> = self.usable_marks().map(mark).collect::<Result<_, _>>()?;
        let points: std::collections::HashSet<_> = marks
            .iter()
            .map(|mark| (mark.wall.with_x(mark.wall.x.rem_euclid(1.0)) * 1e4).round().as_ivec2())
            .collect();
        let has_two_heights = marks.iter().any(|mark| (mark.wall.y - marks[0].wall.y).abs() > 0.1);
        let has_a_start = (0..self.cameras.len())
            .any(|camera| marks.iter().filter(|mark| mark.camera == camera).count() >= 2);
        if self.known.is_some()
            || self.views.is_empty()
            || (points.len() >= 4 && has_two_heights && has_a_start)
        {
            Ok(marks)
        } else {
            Err(SolveError::TooFewMarks(points.len()))
        }
    }

    fn measure(
        &self,
        bundle: &Bundle,
        earlier: &Record,
        report: &mut Report,
    ) -> Result<Record, SolveError> {
        let seen = self.seen();
        let on_wall: OnWall = seen
            .par_iter()
            .map(|seen| {
                let lens = bundle.lens(seen.camera);
                let shape = self.camera_shape(seen.camera);
                seen.correspondences
                    .samples
                    .iter()
                    .map(|sample| {
                        Some(bundle.screen.wall(
                            bundle.point_seen(lens.as_ref()?, (sample.in_camera - 0.5) * shape)?,
                        ))
                    })
                    .collect()
            })
            .collect();
        let warps: Vec<_> = self
            .projectors
            .par_iter()
            .enumerate()
            .map(|(projector, (id, pixels))| {
                let views =
                    seen.iter().zip(&on_wall).filter(|(seen, _)| seen.projector == projector);
                // A camera's weight fades towards its picture's edge, so that no step shows where
                // it ends.
                let spot = |(sample, wall): (&Sample, &Option<DVec2>)| {
                    Some(Spot {
                        picture: sample.in_projector,
                        wall: wall.filter(|_| !is_held_out(sample))?,
                        weight: 16.0
                            * (sample.in_camera * (1.0 - sample.in_camera)).element_product(),
                    })
                };
                let spots: Vec<_> = views
                    .flat_map(|(seen, on_wall)| seen.correspondences.samples.iter().zip(on_wall))
                    .filter_map(spot)
                    .collect();
                let lens = bundle
                    .lens(self.cameras.len() + projector)
                    .ok_or(SolveError::Unseen(id.clone()))?;
                Ok(RefinedWarp::new(bundle, lens, shape_of(pixels.map(f64::from)), &spots))
            })
            .collect();
        let warps = warps.into_iter().collect::<Result<Vec<_>, _>>()?;
        report.meshes = warps
            .iter()
            .zip(&self.projectors)
            .map(|(warp, projector)| mesh(warp, projector.1))
            .collect();
        let radii = || lattice([256, 5]).map(|wall| bundle.screen.point(wall).with_y(0.0).length());
        let mean = radii().sum::<f64>() / radii().count() as f64;
        report.out_of_true = radii().map(|radius| (radius / mean - 1.0).abs()).fold(0.0, f64::max);
        Validator { input: self, bundle, on_wall: &on_wall, warps: &warps }.validate(report)?;
        Ok(self.record(bundle, earlier, report))
    }

    fn record(&self, bundle: &Bundle, earlier: &Record, report: &mut Report) -> Record {
        let mut record = earlier.clone();
        let mut photometries = None;
        if self.known.is_none() {
            let camera = |(camera, id): (usize, &String)| {
                Some((
                    id.to_lowercase(),
                    (bundle.devices[camera].placed?.0, self.camera_shape(camera).y),
                ))
            };
            record.room = Some(Arc::new(Room {
                screen: bundle.screen.clone(),
                cameras: self.cameras.iter().enumerate().filter_map(camera).collect(),
            }));
            photometries =
                photometry::measure(&self.seen(), self.cameras.len(), self.projectors.len());
            if photometries.is_none() {
                let warning = "white is overexposed in the photos, \
                               so brightness, colour and gamma were not matched";
                report.warnings.push(warning.to_owned());
            }
            let locators: Vec<_> = report.meshes.iter().map(Locator::new).collect();
            let dark = lattice([720, 40])
                .filter(|&wall| locators.iter().all(|locator| locator.at_wall(wall).is_none()))
                .count() as f64
                / (720.0 * 40.0);
            if dark > 0.002 {
                report
                    .warnings
                    .push(format!("no projector reaches {:.1}% of the wall", 100.0 * dark));
            }
        }
        for (index, ((id, _), mesh)) in self.projectors.iter().zip(&report.meshes).enumerate() {
            let entry = record.entry_mut(id);
            let kept = entry
                .measured
                .as_ref()
                .filter(|_| self.known.is_some())
                .and_then(|measured| measured.photometry.clone());
            let wall = mesh
                .nodes
                .iter()
                .map(|node| node.map(|node| ((node.wall * 1e8).round() / 1e8).into()))
                .collect();
            entry.measured = Some(Arc::new(Measured {
                grid: mesh.size,
                wall,
                photometry: photometries.as_ref().map(|all| all[index].clone()).or(kept),
            }));
            entry.adjustment = entry.adjustment.after_measuring();
        }
        record
    }
}

fn mesh(warp: &RefinedWarp<'_>, pixels: [u32; 2]) -> Mesh {
    let size =
        pixels.map(|side| (side * MESH_CELLS).div_ceil(pixels[0].max(pixels[1])) as usize + 1);
    let mut mesh = Mesh::regular(size, |picture| {
        warp.wall_at(picture).filter(|wall| (wall.y - 0.5).abs() < 0.5 + FAR_OFF)
    });
    mesh.unwrap_u(0.5);
    mesh
}
