//! `perigon-tracker patterns` and `calibrate`.

use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use perigon_calibration::{Correspondences, Photo, Solution, SolverInput, Store, decode, solve};
use perigon_config::{Mark, Projector, Site, read_marks};
use perigon_service::{Token, print};
use rayon::prelude::*;
use serde_json::json;

use super::projectors::projectors_named;
use crate::cli::{CalibrateArgs, PatternsArgs};
use crate::photographer::Photographer;
use crate::photos;

pub(super) fn patterns(args: &PatternsArgs) -> Result<()> {
    let site = Site::load(&args.site)?;
    let write_all = |Projector { id, pixels, .. }: &Projector| {
        let write = |(name, pattern): (String, perigon_calibration::Pattern)| {
            let file = args.out.join(id).join(name + ".png");
            let size = pixels.map(|side| side as usize);
            match (pattern.picture(*pixels), pattern.tint()) {
                (values, [1, 1, 1]) => photos::write_grey(&file, size, &values),
                (values, tint) => photos::write(
                    &file,
                    &Photo {
                        size,
                        rgb: values.iter().map(|value| tint.map(|is_lit| is_lit * value)).collect(),
                    },
                ),
            }
        };
        perigon_calibration::patterns(*pixels).into_iter().try_for_each(write)
    };
    let written: Vec<_> = site.projectors.par_iter().map(write_all).collect();
    written.into_iter().collect()
}

pub(super) fn calibrate(args: &CalibrateArgs) -> Result<()> {
    let site = Site::load(&args.site)?;
    let store = Store::new(site.calibrations.clone().unwrap_or_default());
    let earlier = store.current()?;
    let projectors = projectors_named(&site, &args.projector)?;
    let is_partial = projectors.len() < site.projectors.len();
    ensure!(
        !is_partial || earlier.room.is_some(),
        "--projector needs an earlier calibration of the whole room"
    );
    let folder =
        args.photos.clone().map_or_else(|| take_photos(args, &site, &projectors, &store), Ok)?;

    let cameras: Vec<_> =
        photos::entries(&folder).into_iter().filter(|entry| entry.is_dir()).collect();
    ensure!(
        !cameras.is_empty(),
        "{} must hold a folder for each camera, with one for each projector in it",
        folder.display()
    );
    let input = SolverInput {
        wall: &site.wall,
        marks: if is_partial { Vec::new() } else { marks(&site, &folder, &cameras)? },
        views: views(&cameras, &projectors)?,
        cameras: cameras.iter().map(|camera| name_of(camera)).collect(),
        projectors: projectors
            .iter()
            .map(|projector| (projector.id.clone(), projector.pixels))
            .collect(),
        known: earlier.room.clone().filter(|_| is_partial),
    };
    let Solution { mut report, record } = solve(&input, &earlier);
    let overridden = projectors.iter().filter(|projector| projector.warp.is_some());
    report.warnings.extend(overridden.map(|projector| {
        format!("{} keeps the `warp` that the site names, until that key is removed", projector.id)
    }));
    report.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));

    let picture_file =
        store.folder().join(if record.is_ok() { "report.png" } else { "refused.png" });
    if !report.projectors.is_empty() {
        photos::write_picture(&picture_file, &report.picture(site.wall.height_per_radius()))?;
    }
    let details = if report.projectors.is_empty() {
        String::new()
    } else {
        format!("\n\n{report}\nSee {}", picture_file.display())
    };
    let record =
        record.map_err(|error| anyhow!("{error}\nThe calibration is unchanged.{details}"))?;
    let note = if is_partial {
        format!("{} by camera", args.projector.join(", "))
    } else {
        "by camera".to_owned()
    };
    let number = store.save(&record, &note)?;
    print(if args.json {
        json!({ "number": number, "report": report, "picture": picture_file }).to_string()
    } else {
        format!("Saved as calibration {number}.{details}")
    })
}

fn take_photos(
    args: &CalibrateArgs,
    site: &Site,
    projectors: &[&Projector],
    store: &Store,
) -> Result<PathBuf> {
    ensure!(
        !site.tracker.cameras.is_empty(),
        "the site has no [[camera]]; add them, or give --photos"
    );
    let state_dir = perigon_service::state_dir(args.state_dir.clone()).unwrap_or_default();
    let token = Token::read(&state_dir).with_context(|| {
        format!(
            "cannot read the show's token in {}; give the show's --state-dir",
            state_dir.display()
        )
    })?;
    let on_this_machine = if site.listen.ip().is_unspecified() {
        SocketAddr::new(Ipv4Addr::LOCALHOST.into(), site.listen.port())
    } else {
        site.listen
    };
    let show = args.show.unwrap_or(on_this_machine);
    let folder = store.folder().join("photos");
    Photographer {
        show,
        token,
        settle: Duration::from_millis(args.settle_ms),
        cameras: &site.tracker.cameras,
    }
    .take(projectors, &folder)?;
    Ok(folder)
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The marks beside the photos, or else the site's.
fn marks(site: &Site, folder: &Path, cameras: &[PathBuf]) -> Result<Vec<Mark>> {
    let file = photos::entries(folder)
        .into_iter()
        .find(|entry| name_of(entry).eq_ignore_ascii_case("marks.csv"))
        .or(site.tracker.marks.clone());
    let file = file.ok_or_else(|| {
        anyhow!(
            "there is no marks.csv in {0}. Note in it where the wall's marks appear in the \
             photos, and run again with --photos {0}",
            folder.display()
        )
    })?;
    let marks = read_marks(&file)?;
    for mark in marks.iter().filter(|mark| {
        cameras.iter().all(|camera| !name_of(camera).eq_ignore_ascii_case(&mark.camera))
    }) {
        tracing::warn!(
            "{}, line {}: there are no photos from a camera {:?}",
            file.display(),
            mark.line,
            mark.camera
        );
    }
    Ok(marks)
}

fn views(
    cameras: &[PathBuf],
    projectors: &[&Projector],
) -> Result<Vec<(usize, usize, Correspondences)>> {
    let of_camera = |(camera, folder): (usize, &PathBuf)| {
        let of_projector = move |folder: PathBuf| {
            Some((
                camera,
                projectors
                    .iter()
                    .position(|projector| projector.id.eq_ignore_ascii_case(&name_of(&folder)))?,
                folder,
            ))
        };
        photos::entries(folder).into_iter().filter_map(of_projector)
    };
    let folders: Vec<_> = cameras.iter().enumerate().flat_map(of_camera).collect();
    let decoded: Vec<_> = folders
        .par_iter()
        .map(|(camera, projector, folder)| {
            let files = photos::entries(folder);
            let load = |name: &str| {
                let is_it = |file: &&PathBuf| {
                    ["png", "jpg", "jpeg"].iter().any(|ending| {
                        name_of(file).eq_ignore_ascii_case(&format!("{name}.{ending}"))
                    })
                };
                photos::read(
                    files
                        .iter()
                        .find(is_it)
                        .ok_or(format!("there is no {name}.png or {name}.jpg"))?,
                )
                .map_err(|error| format!("{error:#}"))
            };
            let correspondences = (!files.is_empty())
                .then(|| decode(projectors[*projector].pixels, load))
                .transpose();
            let correspondences = correspondences.with_context(|| {
                format!(
                    "the calibration is unchanged: camera {}, projector {}",
                    name_of(&cameras[*camera]),
                    projectors[*projector].id
                )
            })?;
            anyhow::Ok(
                correspondences
                    .flatten()
                    .map(|correspondences| (*camera, *projector, correspondences)),
            )
        })
        .collect();
    decoded.into_iter().filter_map(Result::transpose).collect()
}
