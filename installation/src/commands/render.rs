//! `perigon render`: one frame, as a PNG file.

use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use perigon_config::{Projector, Site, Wall};
use perigon_content::{LoadedContent, Style};
use perigon_exhibits::ExhibitTable;
use perigon_frame::{Frame, Timing};
use perigon_geometry::Panorama;
use perigon_imagery::{Faults, Imagery};
use perigon_media::Webcams;
use perigon_renderer::{Pattern, Still, Subject};
use perigon_rig::{RigPattern, RigState, load_rig};
use perigon_show::{Collection, Event, Rules, Scene, Show};

use crate::cli::{PatternName, RenderArgs};
use crate::compositor::Compositor;
use crate::picture_file;

const MAX_PIXELS: u64 = 1 << 30;
const MAX_FAULTS_LISTED: usize = 20;

pub(super) fn render(args: &RenderArgs, exhibits: &ExhibitTable) -> Result<()> {
    let site = args.scene.load()?;
    let card = args.pattern.and_then(|PatternName(card)| card);
    let projector = args.projector.as_deref().map(|id| index_of(&site, id)).transpose()?;
    let mut calibrations = Vec::new();
    if projector.is_some() || card.is_some() {
        let (rig, record) = load_rig(&site)?;
        let lit = rig.calibrations_lighting(&record, projector.or(Some(0)));
        calibrations.extend(lit.into_iter().map(Into::into));
    }
    let rig_state = RigPattern::apply(card.map(RigPattern::Card), &calibrations);
    let still = still(args, &site, projector, &rig_state)?;
    let imagery = Imagery::for_still_of(&site)?;
    let wall_px =
        if args.projector.is_some() { site.wall.pixels } else { site.wall.ring_px(still.size) };
    let panorama = site.panorama(wall_px);
    let frame = if card.is_some() {
        Compositor::new(
            &site,
            Style::of(&site)?,
            &imagery,
            exhibits,
            Webcams::default(),
            Timing::Blocking,
        )
        .frame_through(rig_state, &Scene::of(panorama, Collection::empty()), wall_px)
    } else if args.bare || args.pattern.is_some() {
        Frame { quality: site.wall.quality, ..Frame::of_map(panorama, 0.0, wall_px[1]) }
    } else {
        full_frame(args, exhibits, &site, &imagery, panorama, wall_px)?
    };

    picture_file::write(&args.out, &still, &frame, imagery.supply())?;
    report_failed_tiles(imagery.faults(), &args.out)
}

/// The frame with its labels and markers, and the exhibit that `--open` names.
fn full_frame(
    args: &RenderArgs,
    exhibits: &ExhibitTable,
    site: &Site,
    imagery: &Imagery,
    home: Panorama,
    wall_px: [u32; 2],
) -> Result<Frame> {
    let loaded =
        LoadedContent::read(site, args.scene.content_files(exhibits))?.without_mistakes()?;
    let mut show = Show::new(Rules { home, visit: site.visit.clone() }, exhibits.factory());
    show.apply(Event::Content(loaded.collection.clone()));
    if let Some(name) = &args.open {
        show.apply(Event::Hotspot(name.clone()));
        ensure!(
            show.scene().exhibit.is_some(),
            "there is no hotspot `{name}`; `perigon check --json` lists them"
        );
    }
    Ok(Compositor::for_loaded(site, &loaded, imagery, exhibits, Timing::Blocking)
        .frame(&show.scene(), wall_px))
}

fn index_of(site: &Site, id: &str) -> Result<usize> {
    let ids: Vec<_> = site.projectors.iter().map(|projector| projector.id.as_str()).collect();
    ids.iter()
        .position(|other| other.eq_ignore_ascii_case(id))
        .ok_or_else(|| anyhow!("there is no projector `{id}`; the site has {}", ids.join(", ")))
}

fn still(
    args: &RenderArgs,
    site: &Site,
    projector: Option<usize>,
    rig_state: &RigState,
) -> Result<Still> {
    let (subject, default_size, max_px) = match projector {
        None => (Subject::Wall(site.wall.turns()), site.wall.shown_px(), Wall::MAX_PX),
        Some(index) => (
            Subject::Projector(rig_state.calibrations[index].clone()),
            site.projectors[index].pixels,
            Projector::MAX_PX,
        ),
    };
    let size @ [width, height] = args.size.unwrap_or(default_size);
    ensure!(
        width.max(height) <= max_px && u64::from(width) * u64::from(height) <= MAX_PIXELS,
        "a size of {width}x{height} is over the limit of {max_px} pixels a side and {MAX_PIXELS} \
         in all"
    );
    Ok(Still {
        subject,
        size,
        pattern: matches!(args.pattern, Some(PatternName(None))).then_some(Pattern::Stmap),
    })
}

/// Fails with a list of the tiles that `picture` had to do without, if there are any.
pub(super) fn report_failed_tiles(faults: &Faults, picture: &Path) -> Result<()> {
    let count = faults.count();
    let mut lines = faults.lines(MAX_FAULTS_LISTED);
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
