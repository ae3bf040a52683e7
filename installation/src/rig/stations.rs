//! A site's projectors with their calibrations, grouped by the GPU that draws them.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use perigon_calibration::Calibration;
use perigon_config::Site;
use perigon_renderer::{Adapter, Graphics, ProjectorStation, Surface};

use crate::imagery::Imagery;

/// The stations for a site, one for each GPU, and the adapters that they were opened on.
/// `surfaces` has a window for each projector in order, or is empty.
pub(crate) fn stations(
    site: &Site,
    calibrations: super::Calibrations,
    graphics: &Graphics,
    imagery: &Imagery,
    surfaces: Vec<Surface>,
) -> Result<(Vec<ProjectorStation>, Vec<Adapter>)> {
    let mut surfaces = surfaces.into_iter();
    let mut groups = BTreeMap::<usize, Group<'_>>::new();
    for (number, (projector, calibration)) in site.projectors.iter().zip(calibrations).enumerate() {
        let group = groups.entry(projector.gpu).or_default();
        group.ids.push(&projector.id);
        group.adapter = group.adapter.or(projector.adapter.as_deref());
        group.outputs.push((number, calibration, surfaces.next()));
    }
    let open = |(gpu, Group { ids, adapter, outputs })| {
        let ids = ids.join(", ");
        let open = || -> Result<_> {
            let adapter = match adapter {
                Some(wanted) => graphics.find(wanted)?,
                None => reaching(
                    graphics,
                    gpu,
                    outputs.iter().filter_map(|(_, _, surface)| surface.as_ref()),
                ),
            };
            tracing::info!("GPU {gpu} draws {ids} on {}", adapter.name());
            Ok((
                ProjectorStation::new(&adapter.open()?, outputs, imagery.supply())?,
                adapter.clone(),
            ))
        };
        open().with_context(|| format!("cannot start GPU {gpu}, for {ids}"))
    };
    groups.into_iter().map(open).collect()
}

/// The projectors of one GPU.
#[derive(Default)]
struct Group<'a> {
    ids: Vec<&'a str>,
    adapter: Option<&'a str>,
    outputs: Vec<(usize, Arc<Calibration>, Option<Surface>)>,
}

/// The usual adapter for a GPU, unless it takes another to reach its windows.
pub(crate) fn reaching<'a, 's>(
    graphics: &'a Graphics,
    gpu: usize,
    surfaces: impl Iterator<Item = &'s Surface> + Clone,
) -> &'a Adapter {
    let usual = graphics.default_for(gpu);
    let reaches_all =
        |adapter: &&Adapter| surfaces.clone().all(|surface| surface.is_reached_by(adapter));
    [usual].into_iter().chain(graphics.adapters()).find(reaches_all).unwrap_or(usual)
}

/// How long the others wait for a GPU before they leave it behind.
pub(crate) fn patience(adapters: &[Adapter]) -> Duration {
    if adapters.iter().any(Adapter::is_software) {
        Duration::from_secs(10)
    } else {
        Duration::from_millis(500)
    }
}
