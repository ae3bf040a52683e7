//! A site's projectors, grouped by the GPU that draws them.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, Result};
use perigon_calibration::Calibration;
use perigon_config::Site;
use perigon_frame::TileSupply;
use perigon_renderer::{Adapter, Graphics, ProjectorWorker, Surface};

use crate::saved::Calibrations;

/// All that it takes to open one GPU, at the start or after it was lost.
#[derive(Clone, Default)]
pub struct GpuPlan {
    /// The GPU's number in the site.
    pub number: usize,
    /// The ids of the GPU's projectors, as a list for people.
    pub ids: String,
    adapter: Option<String>,
    outputs: Vec<(usize, Arc<Calibration>, Option<Surface>)>,
}

impl GpuPlan {
    /// A plan for each of the site's GPUs. `surfaces` has a window for each projector in order, or
    /// is empty.
    pub fn all(site: &Site, calibrations: Calibrations, surfaces: Vec<Surface>) -> Vec<Self> {
        let mut surfaces = surfaces.into_iter();
        let mut plans = BTreeMap::<_, Self>::new();
        for (number, (projector, calibration)) in
            site.projectors.iter().zip(calibrations).enumerate()
        {
            let plan = plans.entry(projector.gpu).or_default();
            plan.number = projector.gpu;
            if !plan.outputs.is_empty() {
                plan.ids.push_str(", ");
            }
            plan.ids.push_str(&projector.id);
            plan.adapter = plan.adapter.take().or(projector.adapter.clone());
            plan.outputs.push((number, calibration, surfaces.next()));
        }
        plans.into_values().collect()
    }

    /// Opens a device, and makes the worker that draws this GPU's projectors on it.
    pub fn open(
        &self,
        graphics: &Graphics,
        supply: Box<dyn TileSupply>,
    ) -> Result<(ProjectorWorker, Adapter)> {
        let Self { number, ids, adapter, outputs } = self;
        let open = || -> Result<_> {
            let adapter = match adapter {
                Some(wanted) => graphics.find(wanted)?,
                None => adapter_reaching(
                    graphics,
                    *number,
                    outputs.iter().filter_map(|(_, _, surface)| surface.as_ref()),
                ),
            };
            let worker = ProjectorWorker::new(&adapter.open()?, outputs.clone(), supply)?;
            tracing::info!("GPU {number} draws {ids} on {}", adapter.name());
            Ok((worker, adapter.clone()))
        };
        open().with_context(|| format!("cannot start GPU {number}, for {ids}"))
    }
}

/// The default adapter for a GPU, unless it takes another to reach its windows.
pub fn adapter_reaching<'a, 's>(
    graphics: &'a Graphics,
    gpu: usize,
    surfaces: impl Iterator<Item = &'s Surface> + Clone,
) -> &'a Adapter {
    let default = graphics.default_for(gpu);
    let reaches_all =
        |adapter: &&Adapter| surfaces.clone().all(|surface| surface.is_reached_by(adapter));
    [default].into_iter().chain(graphics.adapters()).find(reaches_all).unwrap_or(default)
}
