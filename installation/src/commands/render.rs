//! `perigon render`: one frame, as a PNG file.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use perigon_config::{Projector, Site, Wall};
use perigon_geometry::Panorama;
use perigon_renderer::{Frame, Graphics, Pattern, Still, Subject};
use perigon_service::write_atomically;

use super::curated::Curated;
use crate::art::Timing;
use crate::cli::{PatternName, RenderArgs};
use crate::imagery::{Faults, Imagery};
use crate::overlay::bare_frame;
use crate::rig;
use crate::show::{Event, Rules, Show};

const MOST_PIXELS: u64 = 1 << 30;
const MOST_FAULTS_LISTED: usize = 20;

pub(super) fn render(args: &RenderArgs) -> Result<()> {
    let site = args.scene.load()?;
    let still = still(args, &site)?;
    let imagery = Imagery::for_still(&site.layers)?;
    imagery.describe_layers();
    let wall_px = if args.projector.is_some() { site.wall.pixels } else { still.size };
    let panorama = Panorama {
        view: site.home,
        projection: site.wall.projection,
        span: site.wall.span(wall_px),
    };
    let frame = if args.bare || args.pattern.is_some() {
        bare_frame(panorama, 0.0)
    } else {
        dressed(args, &site, &imagery, panorama, wall_px)?
    };

    let gpu = Graphics::new()?.default_for(0).open()?;
    write_atomically(&args.out, |file, _| {
        let mut writer = png_encoder(file, &still).write_header()?;
        let mut rows = writer.stream_writer_with_size(1 << 20)?;
        still.draw(&gpu, &frame, imagery.supply(), |band| anyhow::Ok(rows.write_all(band)?))?;
        rows.finish()?;
        Ok(writer.finish()?)
    })?;
    report(imagery.faults(), &args.out)
}

fn dressed(
    args: &RenderArgs,
    site: &Site,
    imagery: &Imagery,
    home: Panorama,
    wall_px: [u32; 2],
) -> Result<Frame> {
    let curated = Curated::read(site, args.scene.site.site.clone(), &args.scene.hotspots)?
        .without_mistakes()?;
    let mut show = Show::new(Rules { home, visit: site.visit.clone() });
    show.apply(Event::Content(curated.collection.clone()));
    if let Some(name) = &args.open {
        show.apply(Event::Hotspot(name.clone()));
        ensure!(
            show.scene().opened.is_some(),
            "there is no hotspot `{name}`; `perigon check --json` lists them"
        );
    }
    Ok(curated.overlay(site, imagery, Timing::Patient).frame(&show.scene(), wall_px))
}

fn still(args: &RenderArgs, site: &Site) -> Result<Still> {
    let (subject, usual_size, most_px) = match &args.projector {
        None => (Subject::Wall, site.wall.pixels, Wall::MOST_PX),
        Some(id) => {
            let ids: Vec<_> =
                site.projectors.iter().map(|projector| projector.id.as_str()).collect();
            let index = ids.iter().position(|other| other.eq_ignore_ascii_case(id));
            let index = index.ok_or_else(|| {
                anyhow!("there is no projector `{id}`; the site has {}", ids.join(", "))
            })?;
            (
                Subject::Projector(rig::calibrations(site).swap_remove(index)),
                site.projectors[index].pixels,
                Projector::MOST_PX,
            )
        }
    };
    let size @ [width, height] = args.size.unwrap_or(usual_size);
    ensure!(
        width.max(height) <= most_px && u64::from(width) * u64::from(height) <= MOST_PIXELS,
        "a size of {width}x{height} is over the limit of {most_px} pixels a side and {MOST_PIXELS} in all"
    );
    Ok(Still { subject, size, pattern: args.pattern.map(|PatternName::Stmap| Pattern::Stmap) })
}

fn png_encoder<W: Write>(file: W, still: &Still) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(file, still.size[0], still.size[1]);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    match still.pattern {
        Some(Pattern::Stmap) => encoder.set_depth(png::BitDepth::Sixteen),
        None => encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual),
    }
    encoder
}

pub(super) fn report(faults: &Faults, picture: &Path) -> Result<()> {
    let (count, mut lines) = (faults.count(), faults.lines(MOST_FAULTS_LISTED));
    if count == 0 {
        return Ok(());
    }
    if count > lines.len() as u64 {
        lines.push(format!("and {} more", count - lines.len() as u64));
    }
    bail!(
        "{} was written, but shows coarser imagery where tiles failed:\n  {}",
        picture.display(),
        lines.join("\n  ")
    )
}
