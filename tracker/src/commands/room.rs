//! `perigon-tracker room`: the simulated room's photos, and its wall as the site would light it.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use image::DynamicImage;
use perigon_calibration::{SimulatedRoom, patterns};
use perigon_config::Site;
use perigon_service::{print, save};
use rayon::prelude::*;

use super::projectors::{projector_index, projectors_named};
use crate::cli::{RoomArgs, RoomCommand};
use crate::photos;

pub(super) fn room(args: &RoomArgs) -> Result<()> {
    let file = args
        .site
        .as_deref()
        .context("name the site with --site; an empty file is the usual rig")?;
    let site = Site::load(file)?;
    ensure!(
        site.projectors.len() >= 4,
        "the simulated lenses need at least four projectors to cover the ring"
    );
    ensure!(
        args.camera_size.iter().all(|side| (64..=8192).contains(side)),
        "a camera has 64 to 8192 pixels a side"
    );
    let mut room = SimulatedRoom::new(&site, args.camera_size, args.seed);
    let index_of = |id: &str| projector_index(&site, id);
    for id in &args.bump {
        room.bump_projector(index_of(id)?);
    }
    match &args.command {
        RoomCommand::Photos { out, projector, bump_camera } => {
            let marks = room.marks();
            for number in bump_camera {
                ensure!(
                    (1..=site.projectors.len()).contains(number),
                    "there is no camera {number}"
                );
                room.bump_camera(number - 1);
            }
            let projectors = projectors_named(&site, projector)?
                .iter()
                .map(|projector| index_of(&projector.id))
                .collect::<Result<Vec<_>>>()?;
            write_photos(&room, &site, &projectors, out)?;
            save(&out.join("marks.csv"), marks)
        }
        RoomCommand::View { out, flags } => {
            let view = room.view(
                &rendered(file, &site, flags)?
                    .into_iter()
                    .map(DynamicImage::into_rgb8)
                    .collect::<Vec<_>>(),
            );
            photos::write_picture(out, &view)
        }
        RoomCommand::Assess => {
            let pattern = |name: &str| {
                Ok::<_, anyhow::Error>(
                    rendered(file, &site, &[format!("--pattern={name}")])?.into_iter(),
                )
            };
            let (whites, blacks): (Vec<_>, Vec<_>) = pattern("white")?
                .zip(pattern("black")?)
                .map(|(white, black)| (white.into_rgb8(), black.into_rgb8()))
                .unzip();
            print(serde_json::to_string(&room.assess(
                &pattern("stmap")?.map(DynamicImage::into_rgb16).collect::<Vec<_>>(),
                &whites,
                &blacks,
            ))?)
        }
    }
}

fn write_photos(room: &SimulatedRoom, site: &Site, projectors: &[usize], out: &Path) -> Result<()> {
    let pairs: Vec<_> = projectors
        .iter()
        .flat_map(|&projector| (0..site.projectors.len()).map(move |camera| (camera, projector)))
        .collect();
    let written: Vec<_> = pairs
        .par_iter()
        .map(|&(camera, projector)| {
            let Some(mut photograph) = room.photographer(camera, projector) else { return Ok(()) };
            let described = &site.projectors[projector];
            let folder = out.join(format!("c{}", camera + 1)).join(&described.id);
            patterns(described.pixels).into_iter().try_for_each(|(name, pattern)| {
                photos::write(
                    &folder.join(name + ".jpg"),
                    &photograph(&pattern.picture(described.pixels), pattern.tint()),
                )
            })
        })
        .collect();
    written.into_iter().collect()
}

/// Each projector's picture, from the real `perigon`.
fn rendered(file: &Path, site: &Site, flags: &[String]) -> Result<Vec<DynamicImage>> {
    let folder = tempfile::tempdir()?;
    let beside = std::env::current_exe()?.with_file_name("perigon");
    let pictures: Vec<_> = site
        .projectors
        .par_iter()
        .map(|projector| {
            let out = folder.path().join(format!("{}.png", projector.id));
            let mut render =
                Command::new(if beside.exists() { beside.as_os_str() } else { "perigon".as_ref() });
            let status = render
                .args(["render", "--projector", &projector.id, "--site"])
                .arg(file)
                .arg("--out")
                .arg(&out)
                .args(flags)
                .status();
            ensure!(status.context("cannot start `perigon`")?.success(), "`perigon render` failed");
            Ok(image::open(out)?)
        })
        .collect();
    pictures.into_iter().collect()
}
