//! The state of the show. It changes only through events and the passing of time, and does no I/O
//! and reads no clock, so that any visit can be replayed in a test.

#[cfg(test)]
mod tests;

use perigon_geometry::{EARTH_RADIUS_M, LatLon, Panorama, Projection, View, WallPoint};

/// How long a slide takes to cover all but 1/e of its way.
const SLIDE_EASING_S: f64 = 0.12;
/// What is left of a slide, in ln ρ, when it simply ends.
const SLIDE_END: f64 = 1e-4;
/// Sliding down stops here,
const LOWEST_NEAR_M: f64 = 1.0;
/// and sliding up at this part of the way to the antipode or the horizon.
const HIGHEST_NEAR_PART: f64 = 0.9;

/// What a person did.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Event {
    /// Took hold of the ground at a point.
    Grab(WallPoint),
    /// Moved the hand there.
    Drag(WallPoint),
    /// Let go.
    Release,
    /// Asked to rise by so much in ln ρ, or to sink if negative.
    Slide(f64),
    /// Asked to turn clockwise by so many degrees.
    Turn(f64),
    Home,
    NextProjection,
    /// Gave the picture another shape, and so another span.
    Reshape(f64),
}

pub(crate) struct Show {
    panorama: Panorama,
    home: Panorama,
    /// The place that is held, and where on the wall it is to stay.
    held: Option<(LatLon, WallPoint)>,
    slide_left: f64,
}

impl Show {
    pub(crate) fn new(home: Panorama) -> Self {
        Self { panorama: home, home, held: None, slide_left: 0.0 }
    }

    pub(crate) fn panorama(&self) -> Panorama {
        self.panorama
    }

    pub(crate) fn apply(&mut self, event: Event) {
        match event {
            Event::Grab(hand) => {
                self.held = self.panorama.sphere_from_wall(hand).map(|place| (place, hand))
            }
            Event::Drag(hand) => self.held = self.held.map(|(place, _)| (place, hand)),
            Event::Release => self.held = None,
            Event::Slide(rise) => self.slide_left += rise,
            Event::Turn(degrees) => {
                self.panorama.view.heading_deg =
                    (self.panorama.view.heading_deg + degrees).rem_euclid(360.0)
            }
            Event::Home => {
                *self = Self {
                    panorama: Panorama { span: self.panorama.span, ..self.home },
                    ..Self::new(self.home)
                }
            }
            Event::NextProjection => {
                let mut cycle = Projection::ALL
                    .into_iter()
                    .cycle()
                    .skip_while(|&other| other != self.panorama.projection);
                self.panorama.projection = cycle.nth(1).unwrap_or_default();
                self.panorama.view.near_m = self.panorama.view.near_m.min(self.highest_near_m());
            }
            Event::Reshape(span) => self.panorama.span = span,
        }
        self.keep_hold();
    }

    pub(crate) fn advance(&mut self, elapsed_s: f64) {
        if self.slide_left == 0.0 {
            return;
        }
        let part = if self.slide_left.abs() < SLIDE_END {
            1.0
        } else {
            -(-elapsed_s / SLIDE_EASING_S).exp_m1()
        };
        let rise = self.slide_left * part;
        self.slide_left -= rise;

        let near_m = self.panorama.view.near_m;
        let wanted_rad =
            self.panorama.projection.distance_rad(self.panorama.ln_radius_at(1.0) + rise);
        let wanted_m = wanted_rad.map_or(f64::INFINITY, |rad| rad * EARTH_RADIUS_M);
        // A view that was started beyond a limit may stay there, but not go further.
        self.panorama.view.near_m =
            wanted_m.clamp(LOWEST_NEAR_M.min(near_m), self.highest_near_m().max(near_m));
        if self.panorama.view.near_m != wanted_m {
            self.slide_left = 0.0;
        }
        self.keep_hold();
    }

    fn highest_near_m(&self) -> f64 {
        HIGHEST_NEAR_PART * View::max_near_m(self.panorama.projection)
    }

    fn keep_hold(&mut self) {
        if let Some(view) =
            self.held.and_then(|(place, hand)| self.panorama.view_with_place_at(place, hand))
        {
            self.panorama.view = view;
        }
    }
}
