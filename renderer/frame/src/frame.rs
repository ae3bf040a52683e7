//! Everything on the wall at one moment.

use std::sync::Arc;

use perigon_calibration::Calibration;
use perigon_geometry::{Panorama, Quality};

use crate::layer::Layer;

/// Everything on the wall at one moment.
#[derive(Clone, Debug)]
pub struct Frame {
    /// Seconds since the show began. New tiles fade in by this clock.
    pub time_s: f64,
    /// The wall's height in pixels, which the widths of lines are measured in.
    pub wall_height_px: u32,
    /// The layers, which are drawn over black, from back to front.
    pub layers: Vec<Layer>,
    /// Each projector's calibration, by its number. A projector that has none here keeps its last.
    pub calibrations: Vec<Arc<Calibration>>,
    /// How finely imagery is drawn. With `None` it is fine on a GPU, and fast on a software adapter.
    pub quality: Option<Quality>,
}

impl Frame {
    /// The imagery and the vector layers of one view, with nothing in front of them.
    pub fn of_map(panorama: Panorama, time_s: f64, wall_height_px: u32) -> Self {
        let layers = Layer::map(panorama).into();
        Self { time_s, wall_height_px, layers, calibrations: Vec::new(), quality: None }
    }
}
