//! Opening an exhibit, handing it its input, doing what it asks, and closing it.

use std::f64::consts::TAU;
use std::sync::Arc;

use perigon_model::Hotspot;

use crate::autopilot::Autopilot;
use crate::collection::unit_rad;
use crate::event::PointerId;
use crate::exhibit::{ExhibitContext, ExhibitInput, OpenExhibit, Response};
use crate::motion::Goal;
use crate::state::Show;

/// The menu, or an exhibit alongside the Earth, closes after so long unattended.
const NOTICE_TIMEOUT_MS: u64 = 20_000;
/// A hotspot's modal exhibit closes after so long unattended.
const MODAL_TIMEOUT_MS: u64 = 60_000;
/// The widest card or menu, in [`unit_rad`]s. Exhibits open half of this from the ends of an arc.
const WIDEST_UNITS: f64 = 2.4;

impl Show {
    /// Checks that a hotspot's exhibit can be opened. Only a damaged recording, or one made with
    /// other kinds of exhibit, can hold a hotspot that fails.
    pub(crate) fn check_hotspot(&self, hotspot: &Arc<Hotspot>) -> Result<(), String> {
        self.factory.open(hotspot, &self.exhibit_context(0.5)).map(drop)
    }

    /// A hotspot's exhibit as it opens now, unless [`Self::check_hotspot`] fails for it.
    pub(crate) fn exhibit_for(&self, hotspot: &Arc<Hotspot>, facing_u: f64) -> Option<OpenExhibit> {
        let middle_u = self.within_arc(facing_u);
        let state = self.factory.open(hotspot, &self.exhibit_context(middle_u)).ok()?;
        Some(OpenExhibit { hotspot: Some(hotspot.clone()), middle_u, since_ms: self.now_ms, state })
    }

    /// The menu as it opens now.
    pub(crate) fn menu(&self, facing_u: f64) -> OpenExhibit {
        let middle_u = self.within_arc(facing_u);
        let state = self.factory.open_menu(&self.exhibit_context(middle_u));
        OpenExhibit { hotspot: None, middle_u, since_ms: self.now_ms, state }
    }

    /// The column nearest to `u` at which an exhibit fits on a wall whose ends do not meet.
    fn within_arc(&self, u: f64) -> f64 {
        let room_u = self.rules.visit.arc_turns.map_or(f64::INFINITY, |turns| {
            (turns / 2.0 - WIDEST_UNITS * unit_rad(self.span) / TAU / 2.0).max(0.0)
        });
        u.clamp(0.5 - room_u, 0.5 + room_u)
    }

    fn exhibit_context(&self, middle_u: f64) -> ExhibitContext<'_> {
        ExhibitContext {
            now_ms: self.now_ms,
            middle_u,
            panorama: self.panorama(),
            content: &self.collection.content,
            destinations: &self.rules.visit.destinations,
            pointers: &self.pointers,
        }
    }

    /// Hands the open exhibit an input, and does what it asks. Returns whether it used the input.
    pub(crate) fn update_exhibit(&mut self, input: ExhibitInput) -> bool {
        let Some(mut exhibit) = self.exhibit.take() else { return false };
        let middle_u = exhibit.middle_u;
        // Scenes share the state, and keep the version that they were made with.
        let state = dyn_clone::arc_make_mut(&mut exhibit.state);
        let response = state.update(input, &self.exhibit_context(middle_u));
        self.exhibit = Some(exhibit);
        match response {
            Response::Ignored => return false,
            Response::Handled => {}
            Response::Close => self.exhibit = None,
            Response::FlyTo { place, near_m, name } => {
                let visitor = match input {
                    ExhibitInput::Button { aim: Some((pointer, _)), .. } => pointer,
                    _ => PointerId::Program,
                };
                if let Some(name) = name {
                    self.chosen.push(name);
                }
                self.fly_to(Goal::at(place, near_m), Some(visitor));
            }
            Response::BeginTour(tour) => {
                self.chosen.push(tour.name.clone());
                self.begin_tour(tour, middle_u);
            }
        }
        true
    }

    pub(crate) fn is_modal(&self) -> bool {
        self.exhibit.as_ref().is_some_and(OpenExhibit::is_modal)
    }

    /// Closes the exhibit once it has timed out. A tour closes its own exhibits. One that stands
    /// alongside the Earth is read once, so it times out from the end of the flight, whoever is
    /// about.
    pub(crate) fn close_unattended_exhibit(&mut self) {
        let deadline_ms = |exhibit: &OpenExhibit| match exhibit.hotspot {
            None => self.active_ms + NOTICE_TIMEOUT_MS,
            Some(_) if exhibit.is_modal() => self.active_ms + MODAL_TIMEOUT_MS,
            Some(_) => self.moved_ms.max(exhibit.since_ms) + NOTICE_TIMEOUT_MS,
        };
        if self.autopilot == Autopilot::Off {
            self.exhibit.take_if(|exhibit| self.now_ms > deadline_ms(exhibit));
        }
    }
}
