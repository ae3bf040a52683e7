//! The operator's direct hold on the picture: dragging with the mouse, and sliding with the wheel.
//! These follow the hand at once, and so stand apart from flight and its momentum.

use perigon_geometry::{EARTH_RADIUS_M, LatLon, Panorama, View, WallPoint};

use crate::motion::STEP_S;

/// How long a slide takes to cover all but 1/e of its way.
const SLIDE_EASING_S: f64 = 0.12;
/// What is left of a slide, in ln ρ, when it simply ends.
const SLIDE_END: f64 = 1e-4;
/// A mouse that moves less than this, in radians of the wall, has clicked and not dragged.
const CLICK_RAD: f64 = 0.008;

#[derive(Default)]
pub(crate) struct Drag {
    grip: Option<Grip>,
    pub slide_left: f64,
}

struct Grip {
    place: LatLon,
    began_at: WallPoint,
    has_dragged: bool,
}

impl Drag {
    pub(crate) fn grab(&mut self, panorama: &Panorama, at: WallPoint) {
        self.grip = panorama.sphere_from_wall(at).map(|place| Grip {
            place,
            began_at: at,
            has_dragged: false,
        });
    }

    /// Lets go of the ground, and returns whether that was a click and no drag.
    pub(crate) fn release(&mut self) -> bool {
        self.grip.take().is_some_and(|grip| !grip.has_dragged)
    }

    pub(crate) fn is_holding(&self) -> bool {
        self.grip.is_some()
    }

    /// The view that has the held place under the mouse.
    pub(crate) fn dragged(&mut self, panorama: &Panorama, at: WallPoint) -> Option<View> {
        let grip = self.grip.as_mut()?;
        grip.has_dragged |= grip.began_at.offset_to(at, panorama.span).length() > CLICK_RAD;
        panorama.view_with_place_at(grip.place, at)
    }

    /// `near` after one more step of the slide, within a range that it may start outside of.
    pub(crate) fn slid(&mut self, panorama: &Panorama, [lowest_m, highest_m]: [f64; 2]) -> f64 {
        let fraction =
            if self.slide_left.abs() < SLIDE_END { 1.0 } else { STEP_S / SLIDE_EASING_S };
        let rise = self.slide_left * fraction;
        let wanted_rad = panorama.projection.distance_rad(panorama.ln_radius_at(1.0) + rise);
        let wanted_m = wanted_rad.map_or(f64::INFINITY, |rad| rad * EARTH_RADIUS_M);
        let near_m = panorama.view.near_m;
        let allowed_m = wanted_m.clamp(lowest_m.min(near_m), highest_m.max(near_m));
        self.slide_left = if allowed_m == wanted_m { self.slide_left - rise } else { 0.0 };
        allowed_m
    }
}
