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
        let Screen { height, planned_height, bulges } = &self.screen;
        bulges.len() == KNOTS.count()
            && bulges.iter().all(|bulge| bulge.abs() < 1.0)
            && [*height, *planned_height].iter().all(|height| (1e-6..1e6).contains(height))
            && self.cameras.values().flat_map(|camera| camera.0).all(|term| term.abs() < 1e6)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_room_with_an_absurd_number_is_not_sound() {
        let room = |height: f64, bulge: f64, term: f64| Room {
            screen: Screen { height, planned_height: 0.7, bulges: vec![bulge; KNOTS.count()] },
            cameras: [("c1".to_owned(), (std::array::from_fn(|_| term), 0.75))].into(),
        };
        assert!(room(0.7, 0.01, 0.1).is_sound());
        for damaged in [room(5e-324, 0.0, 0.0), room(0.7, 1e200, 0.0), room(0.7, 0.0, 1e200)] {
            assert!(!damaged.is_sound(), "{damaged:?}");
        }
    }
}
