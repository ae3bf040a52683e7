//! The site's projectors: a window each, or none at all.

use std::sync::Arc;

use anyhow::Result;
use perigon_calibration::Calibration;
use perigon_config::{Site, Wall};
use perigon_renderer::{Frame, Graphics, Stage, StationStatus, Surface, WindowSize};

use super::{Outlet, common_meaning};
use crate::desktop::Input;
use crate::imagery::Imagery;
use crate::rig;
use crate::show::Event;

pub(crate) struct Projectors {
    wall: Wall,
    windows: Vec<(WindowSize, Arc<Calibration>)>,
    stage: Stage<Frame>,
}

impl Projectors {
    /// `surfaces` has a window for each projector in order, or is empty.
    pub(crate) fn new(
        site: &Site,
        calibrations: rig::Calibrations,
        graphics: &Graphics,
        imagery: &Imagery,
        surfaces: Vec<Surface>,
    ) -> Result<Self> {
        let windows = surfaces.iter().map(Surface::size).zip(calibrations.clone()).collect();
        let (stations, adapters) = rig::stations(site, calibrations, graphics, imagery, surfaces)?;
        let stage = Stage::start(stations, rig::patience(&adapters))?;
        Ok(Self { wall: site.wall.clone(), windows, stage })
    }
}

impl Outlet for Projectors {
    fn span(&self) -> f64 {
        self.wall.span(self.wall.pixels)
    }

    fn wall_px(&self) -> [u32; 2] {
        self.wall.pixels
    }

    fn interpret(&mut self, window: usize, input: Input) -> Vec<Event> {
        let Some((size, calibration)) = self.windows.get(window) else { return Vec::new() };
        if let Input::Resized(new) = input {
            size.set(new);
        }
        common_meaning(input, |at| {
            calibration
                .warp
                .wall_from_picture([0, 1].map(|axis| at[axis] / f64::from(size.get()[axis])))
        })
    }

    fn show(&mut self, frame: Frame) -> Result<Vec<StationStatus>> {
        self.windows
            .iter_mut()
            .zip(&frame.calibrations)
            .for_each(|((_, own), calibration)| *own = calibration.clone());
        Ok(self.stage.show(frame)?)
    }
}
