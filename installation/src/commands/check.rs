//! `perigon check`: everything that can be known of a site without a GPU, a display or a network.

use anyhow::{Result, bail};
use perigon_config::{Hotspot, Site, read_hotspots, read_marks};
use perigon_service::print;
use serde_json::json;

use crate::cli::CheckArgs;
use crate::imagery::Imagery;

pub(super) fn check(args: &CheckArgs) -> Result<()> {
    let mut failures = Vec::new();
    let mut site = args.site.load().unwrap_or_else(|error| {
        failures.push(format!("{error:#}"));
        Site::default()
    });
    for file in &args.hotspots {
        match read_hotspots(file) {
            Ok(hotspots) => site.hotspots.extend(hotspots),
            Err(problems) => failures.push(problems.to_string()),
        }
    }
    let unusable = site.layers.chunks(1).filter_map(|layer| Imagery::for_still(layer).err());
    failures.extend(unusable.map(|error| format!("{error:#}")));
    failures.extend(
        site.tracker
            .marks
            .as_deref()
            .and_then(|file| read_marks(file).err())
            .map(|problems| problems.to_string()),
    );
    if !failures.is_empty() {
        bail!(failures.join("\nerror: "));
    }
    print(if args.json { as_json(&site).to_string() } else { summary(&site) })
}

fn as_json(site: &Site) -> serde_json::Value {
    let hotspot = |Hotspot { name, place, kind, .. }: &Hotspot| json!({ "name": name, "lat": place.lat_deg, "lon": place.lon_deg, "kind": kind.name() });
    json!({
        "hotspots": site.hotspots.iter().map(hotspot).collect::<Vec<_>>(),
        "wall": { "pixels": site.wall.pixels, "span": site.wall.span(site.wall.pixels) },
        "projectors": site.projectors.iter().map(|p| json!({ "id": p.id, "gpu": p.gpu, "pixels": p.pixels })).collect::<Vec<_>>(),
        "layers": site.layers.iter().map(|layer| json!({ "name": layer.name })).collect::<Vec<_>>(),
    })
}

fn summary(site: &Site) -> String {
    let [width, height] = site.wall.pixels;
    let gpus: std::collections::BTreeSet<_> =
        site.projectors.iter().map(|projector| projector.gpu).collect();
    format!(
        "No mistakes found.\n  wall        {width}x{height}\n  projectors  {}\n  GPUs        {}\n  layers      {}\n  hotspots    {}",
        site.projectors.len(),
        gpus.len(),
        site.layers.len(),
        site.hotspots.len()
    )
}
