//! What a calibration has measured of the room, and the tracker needs again.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::CameraModel;
use crate::solve::lens::Terms;
use crate::solve::screen::{KNOTS, Screen};

/// The screen's shape, and each camera's place and lens.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Room {
    pub(crate) screen: Screen,
    /// By their ids in lower case, each with its picture's height over its width.
    pub(crate) cameras: BTreeMap<String, (Terms, f64)>,
}

impl Room {
    /// The camera with this id, if it was measured with pictures of this shape.
    pub fn camera(&self, id: &str, [width, height]: [u32; 2]) -> Option<CameraModel> {
        self.terms(id, f64::from(height) / f64::from(width))
            .map(|terms| CameraModel::new(&terms, [width, height], self.screen.clone()))
    }

    /// Whether a camera with this id was measured.
    pub fn has_camera(&self, id: &str) -> bool {
        self.cameras.contains_key(&id.to_lowercase())
    }

    pub(crate) fn terms(&self, id: &str, shape: f64) -> Option<Terms> {
        self.cameras
            .get(&id.to_lowercase())
            .filter(|camera| (camera.1 / shape - 1.0).abs() < 0.002)
            .map(|camera| camera.0)
    }

    pub(crate) fn is_sound(&self) -> bool {
        self.screen.bulges.len() == KNOTS.count()
            && self.screen.height > 0.0
            && self.screen.planned_height > 0.0
    }
}
