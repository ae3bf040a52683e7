//! `perigon check`: everything that can be known of a site without a GPU, a display or a network.

use std::collections::BTreeSet;

use anyhow::Result;
use perigon_config::{Content, Hotspot, Photo, Projector, Site, read_marks};
use perigon_console::HotspotSummary;
use perigon_content::LoadedContent;
use perigon_exhibits::ExhibitTable;
use perigon_imagery::Imagery;
use perigon_media::Clips;
use perigon_overlay::raster::Typesetter;
use perigon_service::print;
use serde_json::{Value, json};

use crate::cli::CheckArgs;

pub(super) fn check(args: &CheckArgs, exhibits: &ExhibitTable) -> Result<()> {
    let mut failures = Vec::new();
    let mut site = args.site.load().unwrap_or_else(|error| {
        failures.push(format!("{error:#}"));
        Site::default()
    });
    let unusable = site.layers.chunks(1).filter_map(|layer| Imagery::for_still(layer).err());
    failures.extend(unusable.map(|error| format!("{error:#}")));
    if let Some(file) = &site.tracker.marks
        && let Err(problems) = read_marks(file)
    {
        failures.push(problems.to_string());
    }
    let extra_vectors = args.vector.iter().cloned().map(Into::into);
    for layer in site.content.vectors.iter().cloned().chain(extra_vectors) {
        if let Err(problems) = layer.features(site.plane()) {
            failures.push(problems.to_string());
        }
    }
    if let Err(error) = perigon_rig::load_rig(&site) {
        failures.push(format!("{error:#}"));
    }

    // A list that is missing is then one mistake among the others.
    site.content.hotspots.extend(args.hotspots.iter().cloned());
    let mut loaded = LoadedContent::read(&site, args.site.content_files(exhibits))?;
    loaded.mistakes.retain(|mistake| !failures.iter().any(|failure| failure.contains(mistake)));
    loaded.mistakes.splice(..0, failures);

    if let Some((_, failures)) = Clips::default().refreshed(&loaded.sounds) {
        loaded.mistakes.extend(failures);
    }
    if let Some(doubt) = missing_letters(&loaded) {
        loaded.doubts.push(doubt);
    }
    let loaded = loaded.without_mistakes()?;
    print(if args.json { as_json(&site, &loaded).to_string() } else { summary(&site, &loaded) })
}

fn missing_letters(loaded: &LoadedContent) -> Option<String> {
    let texts = loaded
        .collection
        .content
        .all_hotspots()
        .flat_map(|hotspot| [&hotspot.name, &hotspot.caption, &hotspot.credit]);
    let letters: BTreeSet<char> =
        texts.flat_map(|text| text.chars()).filter(|letter| letter.is_alphanumeric()).collect();
    let missing = Typesetter::new(&loaded.style.fonts)
        .missing(&letters.iter().flat_map(|&letter| [letter, ' ']).collect::<String>());
    (!missing.is_empty()).then(|| {
        format!("no font has these characters: {missing}. Add one to `fonts` in [content]")
    })
}

fn as_json(site: &Site, loaded: &LoadedContent) -> Value {
    let Content { hotspots, tours } = &loaded.collection.content;
    let details = |Hotspot { caption, near_m, kind, .. }: &Hotspot| {
        let photo = kind.settings::<Photo>().ok();
        let photo = photo.as_ref();
        json!({
            "caption": caption,
            "near_m": near_m,
            "heading_deg": photo.map(Photo::heading_deg),
            "width_deg": photo.map(Photo::width_deg),
        })
    };
    let tours = tours.iter().map(|tour| {
        let stops =
            Vec::from_iter(tour.stops.iter().map(|stop| HotspotSummary::from(&*stop.hotspot)));
        json!({ "name": tour.name, "stops": stops })
    });
    let projector = |projector: &Projector| {
        let Projector { id, gpu, pixels, .. } = projector;
        json!({ "id": id, "gpu": gpu, "pixels": pixels })
    };
    json!({
        "hotspots": Vec::from_iter(hotspots.iter().map(|hotspot| HotspotSummary::from(&**hotspot))),
        "details": Value::from_iter(hotspots.iter().map(|hotspot| details(hotspot))),
        "tours": Value::from_iter(tours),
        "names": loaded.names.tree.count(),
        "warnings": loaded.doubts,
        "wall": { "pixels": site.wall.pixels, "span": site.wall.span(site.wall.pixels) },
        "projectors": Value::from_iter(site.projectors.iter().map(projector)),
        "layers": Value::from_iter(site.layers.iter().map(|layer| json!({ "name": layer.name }))),
    })
}

fn summary(site: &Site, loaded: &LoadedContent) -> String {
    let [width, height] = site.wall.pixels;
    let Content { hotspots, tours } = &loaded.collection.content;
    let gpus: BTreeSet<_> = site.projectors.iter().map(|projector| projector.gpu).collect();
    let counts = [
        ("projectors", site.projectors.len()),
        ("GPUs", gpus.len()),
        ("layers", site.layers.len()),
        ("names", loaded.names.tree.count()),
        ("hotspots", hotspots.len()),
        ("tours", tours.len()),
        ("sounds", loaded.sounds.len()),
    ];
    format!(
        "No mistakes found.\n  wall        {width}x{height}{}",
        counts.map(|(what, count)| format!("\n  {what:12}{count}")).concat()
    )
}
