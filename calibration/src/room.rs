//! What a calibration has measured of the room, and the tracker needs again.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::spline::Knots;

/// The number of a lens's parameters: position (3), rotation (3), ln focal length, ln pixel shape,
/// the lens's middle (2), three radial and two tangential terms, and how much of a fisheye it is.
pub(crate) const TERMS: usize = 16;
/// The parameters of a camera's or a projector's lens, in the order that [`TERMS`] gives.
pub(crate) type Terms = [f64; TERMS];

/// The knots of the spline that [`Screen::bulges`] are the coefficients of.
pub(crate) const SCREEN_KNOTS: Knots = Knots { spans: [32, 3], is_closed: true };

/// The screen's real shape: a cylinder whose radius varies smoothly.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Screen {
    /// The wall's height from v = 0 to v = 1, in radii, as the marks show it.
    pub height: f64,
    /// The wall's height in radii, as the site gives it.
    pub planned_height: f64,
    /// The spline coefficients of what is added to the radius.
    pub bulges: Vec<f64>,
}

/// The screen's shape, and each camera's place and lens.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Room {
    pub(crate) screen: Screen,
    /// The cameras' lenses, by their ids in lower case, each with its picture's height over its
    /// width.
    pub(crate) cameras: BTreeMap<String, (Terms, f64)>,
}

impl Room {
    /// Whether a camera with this id was measured.
    pub fn has_camera(&self, id: &str) -> bool {
        self.cameras.contains_key(&id.to_lowercase())
    }

    /// A camera's lens, if it was measured with pictures whose height over their width is `shape`.
    #[cfg(feature = "solver")]
    pub(crate) fn terms(&self, id: &str, shape: f64) -> Option<Terms> {
        self.cameras
            .get(&id.to_lowercase())
            .filter(|camera| (camera.1 / shape - 1.0).abs() < 0.002)
            .map(|camera| camera.0)
    }

    pub(crate) fn is_valid(&self) -> bool {
        let Screen { height, planned_height, bulges } = &self.screen;
        bulges.len() == SCREEN_KNOTS.count()
            && bulges.iter().all(|bulge| bulge.abs() < 1.0)
            && [*height, *planned_height].iter().all(|height| (1e-6..1e6).contains(height))
            && self.cameras.values().flat_map(|camera| camera.0).all(|term| term.abs() < 1e6)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_room_with_an_absurd_number_is_not_valid() {
        let room = |height: f64, bulge: f64, term: f64| Room {
            screen: Screen {
                height,
                planned_height: 0.7,
                bulges: vec![bulge; SCREEN_KNOTS.count()],
            },
            cameras: [("c1".to_owned(), (std::array::from_fn(|_| term), 0.75))].into(),
        };
        assert!(room(0.7, 0.01, 0.1).is_valid());
        for damaged in [room(5e-324, 0.0, 0.0), room(0.7, 1e200, 0.0), room(0.7, 0.0, 1e200)] {
            assert!(!damaged.is_valid(), "{damaged:?}");
        }
    }
}
