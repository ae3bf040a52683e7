//! From what the cameras saw to a warp and a brightness for each projector.
//!
//! [`bundle`] solves the room, [`trim`] makes each projector's warp of it, [`verdict`] checks those on
//! spots that were held out, and [`photometry`] measures the light.

mod bundle;
pub(crate) mod lens;
mod photometry;
mod report;
pub(crate) mod screen;
mod squares;
mod trim;
mod verdict;

use std::sync::Arc;

use glam::DVec2;
use perigon_config::{Mark, Wall};

use self::bundle::{Bundle, Device, Pair};
use self::lens::Kind;
pub use self::report::Report;
use self::screen::Screen;
use self::trim::{Spot, Trimmed};
pub use self::verdict::Refusal;
use self::verdict::{Examiner, OnWall};
use crate::capture::Sample;
use crate::mesh::{Locator, Mesh};
use crate::record::Measured;
use crate::spline::lattice;
use crate::{Record, Room, Sight, in_parallel};

/// Along the picture's longer side. Between nodes, the warp is then true to a thirtieth of a pixel.
const MESH_CELLS: u32 = 96;
/// A ray that lands further above or below the wall than so many of its heights is not drawn.
const FAR_OFF: f64 = 1.5;

/// What there is to solve from.
pub struct Survey<'a> {
    /// The screen as the site describes it.
    pub wall: &'a Wall,
    /// The cameras' ids.
    pub cameras: Vec<String>,
    /// The ids and resolutions of the projectors to measure.
    pub projectors: Vec<(String, [u32; 2])>,
    /// Each with the indices of its camera and its projector.
    pub sights: Vec<(usize, usize, Sight)>,
    /// Known points of the wall. They are not needed with a `known` room.
    pub marks: Vec<Mark>,
    /// With this, only the projectors are solved for.
    pub known: Option<Arc<Room>>,
}

/// A report, and what it is a report on.
pub struct Solution {
    /// As far as it could be made.
    pub report: Report,
    /// The earlier record with the new measurements, or why there are none.
    pub record: Result<Record, Refusal>,
}

struct Seen<'a> {
    camera: usize,
    projector: usize,
    sight: &'a Sight,
}

/// Every fifth block, scattered, is kept from the fit.
fn is_held_out(sample: &Sample) -> bool {
    ((sample.block as u32).wrapping_mul(0x9e37_79b9) >> 8).is_multiple_of(5)
}

/// 0 if there are none.
fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

fn shape_of([width, height]: [f64; 2]) -> DVec2 {
    DVec2::new(1.0, height / width)
}

/// Solves the room. The corrections that were made by hand to these projectors do not carry over.
pub fn solve(survey: &Survey<'_>, earlier: &Record) -> Solution {
    let mut report = Report::default();
    let record = survey.bundle().and_then(|mut bundle| {
        bundle.solve();
        survey.measure(&bundle, earlier, &mut report)
    });
    Solution { report, record }
}

impl Survey<'_> {
    fn seen(&self) -> Vec<Seen<'_>> {
        self.sights
            .iter()
            .map(|(camera, projector, sight)| Seen {
                camera: *camera,
                projector: *projector,
                sight,
            })
            .collect()
    }

    fn px_per_rad(&self) -> f64 {
        f64::from(self.wall.pixels[0]) / std::f64::consts::TAU
    }

    fn photo_size(&self, camera: usize) -> Option<[usize; 2]> {
        self.sights.iter().find(|sight| sight.0 == camera).map(|sight| sight.2.blocks.photo)
    }

    fn camera_shape(&self, camera: usize) -> DVec2 {
        shape_of(self.photo_size(camera).unwrap_or([1, 1]).map(|side| side as f64))
    }

    /// Those of cameras that saw something, each with its camera.
    fn usable_marks(&self) -> impl Iterator<Item = (usize, &Mark)> {
        let camera_of = |mark: &Mark| {
            self.cameras
                .iter()
                .position(|id| id.eq_ignore_ascii_case(&mark.camera))
                .filter(|&camera| self.photo_size(camera).is_some())
        };
        self.marks
            .iter()
            .filter(|_| self.known.is_none())
            .filter_map(move |mark| Some((camera_of(mark)?, mark)))
    }

    /// The cameras come first among the devices, and then the projectors.
    fn bundle(&self) -> Result<Bundle, Refusal> {
        if let Some((camera, ..)) = self
            .sights
            .iter()
            .find(|(camera, _, sight)| self.photo_size(*camera) != Some(sight.blocks.photo))
        {
            return Err(Refusal::Resized(self.cameras[*camera].clone()));
        }
        let camera = |(camera, id): (usize, &String)| {
            let known =
                self.known.as_ref().filter(|_| self.photo_size(camera).is_some()).map(|room| {
                    room.terms(id, self.camera_shape(camera).y)
                        .ok_or(Refusal::NewCamera(id.clone()))
                });
            Ok(Device {
                kind: Kind::Camera,
                placed: known.transpose()?.map(|terms| (terms, false)),
                is_known: self.known.is_some(),
            })
        };
        let projectors = self
            .projectors
            .iter()
            .map(|_| Ok(Device { kind: Kind::Projector, placed: None, is_known: false }));
        let pair = |Seen { camera, projector, sight }: Seen<'_>| {
            let shapes =
                [self.camera_shape(camera), shape_of(self.projectors[projector].1.map(f64::from))];
            let link = |sample: &Sample| {
                [(sample.in_camera - 0.5) * shapes[0], (sample.in_projector - 0.5) * shapes[1]]
            };
            let mut samples: Vec<_> =
                sight.samples.iter().filter(|sample| !is_held_out(sample)).collect();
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
                links: samples.into_iter().map(link).collect(),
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

    fn checked_marks(&self) -> Result<Vec<bundle::Mark>, Refusal> {
        let mark = |(camera, mark): (usize, &Mark)| {
            let size = self.photo_size(camera).unwrap_or([1, 1]);
            let part =
                (DVec2::from(mark.pixel) + 0.5) / DVec2::from(size.map(|side| side as f64)) - 0.5;
            if part.abs().max_element() > 0.52 {
                return Err(Refusal::MarkOutside {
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
            || self.sights.is_empty()
            || (points.len() >= 4 && has_two_heights && has_a_start)
        {
            Ok(marks)
        } else {
            Err(Refusal::TooFewMarks(points.len()))
        }
    }

    fn measure(
        &self,
        bundle: &Bundle,
        earlier: &Record,
        report: &mut Report,
    ) -> Result<Record, Refusal> {
        let seen = self.seen();
        let on_wall: OnWall =
            in_parallel(&seen, |seen| {
                let lens = bundle.lens(seen.camera);
                let shape = self.camera_shape(seen.camera);
                seen.sight
                    .samples
                    .iter()
                    .map(|sample| {
                        Some(bundle.screen.wall(
                            bundle.point_seen(lens.as_ref()?, (sample.in_camera - 0.5) * shape)?,
                        ))
                    })
                    .collect()
            });
        let warps = in_parallel(
            &self.projectors.iter().enumerate().collect::<Vec<_>>(),
            |&(projector, (id, pixels))| {
                let sights =
                    seen.iter().zip(&on_wall).filter(|(seen, _)| seen.projector == projector);
                // A camera's word fades towards its picture's edge, so that no step shows where it ends.
                let spot = |(sample, wall): (&Sample, &Option<DVec2>)| {
                    Some(Spot {
                        picture: sample.in_projector,
                        wall: wall.filter(|_| !is_held_out(sample))?,
                        weight: 16.0
                            * (sample.in_camera * (1.0 - sample.in_camera)).element_product(),
                    })
                };
                let spots: Vec<_> = sights
                    .flat_map(|(seen, on_wall)| seen.sight.samples.iter().zip(on_wall))
                    .filter_map(spot)
                    .collect();
                let lens = bundle
                    .lens(self.cameras.len() + projector)
                    .ok_or(Refusal::Unseen(id.clone()))?;
                Ok(Trimmed::new(bundle, lens, shape_of(pixels.map(f64::from)), &spots))
            },
        );
        let warps = warps.into_iter().collect::<Result<Vec<_>, _>>()?;
        report.meshes = warps
            .iter()
            .zip(&self.projectors)
            .map(|(warp, projector)| mesh(warp, projector.1))
            .collect();
        let radii = || lattice([256, 5]).map(|wall| bundle.screen.point(wall).with_y(0.0).length());
        let mean = radii().sum::<f64>() / radii().count() as f64;
        report.out_of_true = radii().map(|radius| (radius / mean - 1.0).abs()).fold(0.0, f64::max);
        Examiner { survey: self, bundle, on_wall: &on_wall, warps: &warps }.examine(report)?;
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
            report.warnings.extend(
                (dark > 0.002)
                    .then(|| format!("no projector reaches {:.1}% of the wall", 100.0 * dark)),
            );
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
            entry.hand = entry.hand.after_measuring();
        }
        record
    }
}

fn mesh(warp: &Trimmed<'_>, pixels: [u32; 2]) -> Mesh {
    let size =
        pixels.map(|side| (side * MESH_CELLS).div_ceil(pixels[0].max(pixels[1])) as usize + 1);
    let mut mesh = Mesh::regular(size, |picture| {
        warp.wall_at(picture).filter(|wall| (wall.y - 0.5).abs() < 0.5 + FAR_OFF)
    });
    mesh.unwrap_u(0.5);
    mesh
}
