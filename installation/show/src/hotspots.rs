//! Pointing at hotspots, and what follows from choosing one.

use std::sync::Arc;

use perigon_model::Hotspot;

use crate::autopilot::Autopilot;
use crate::collection::Marker;
use crate::event::PointerId;
use crate::exhibit::OpenExhibit;
use crate::motion::Goal;
use crate::state::Show;
use crate::steering_queue::AimedMarker;

/// How often pointers are tested against the markers.
pub(crate) const HOVER_EVERY_MS: u64 = 20;

impl Show {
    pub(crate) fn markers(&self) -> Vec<Marker> {
        if self.is_modal() { Vec::new() } else { self.collection.markers(&self.panorama()) }
    }

    pub(crate) fn update_hovers(&mut self) {
        if self.pointers.iter().next().is_some() {
            let markers = self.markers();
            for pointer in self.pointers.iter_mut() {
                pointer.hover = self
                    .collection
                    .marker_at(&markers, pointer.at, pointer.hover, self.span)
                    .map(|marker| marker.first);
            }
        }
    }

    /// The marker that a pointer is aimed at.
    pub(crate) fn aimed_marker(&self, id: PointerId) -> Option<AimedMarker> {
        let aim = self.pointers.aim(id, self.now_ms)?;
        let hover = self.pointers.get(id)?.hover;
        let marker = self.collection.marker_at(&self.markers(), aim, hover, self.span)?;
        Some(AimedMarker {
            hotspot: (marker.count == 1)
                .then(|| self.collection.content.hotspots[marker.first].clone()),
            marker,
        })
    }

    pub(crate) fn choose_marker(
        &mut self,
        AimedMarker { hotspot, marker }: AimedMarker,
        visitor: Option<PointerId>,
    ) {
        match hotspot {
            Some(hotspot) => {
                self.chosen.push(hotspot.name.clone());
                self.visit(hotspot, marker.at.u, visitor);
            }
            None => {
                let (centre, near_m) = marker.view_among();
                self.fly_to(Goal::at(centre, near_m.min(self.highest_near_m())), visitor);
            }
        }
    }

    pub(crate) fn visit_by_name(&mut self, name: &str) {
        if let Some(hotspot) = self.collection.hotspot(name) {
            self.visit(hotspot.clone(), 0.5, Some(PointerId::Program));
        }
    }

    /// Opens a hotspot's exhibit. A modal exhibit opens at once, and the Earth waits behind it. Any
    /// other goes with a flight.
    fn visit(&mut self, hotspot: Arc<Hotspot>, facing_u: f64, visitor: Option<PointerId>) {
        let exhibit = self.exhibit_for(&hotspot, facing_u);
        if exhibit.as_ref().is_some_and(OpenExhibit::is_modal) {
            self.set_autopilot(Autopilot::Off);
            self.queue.clear();
        } else {
            self.fly_to(Goal::at(hotspot.place, hotspot.near_m), visitor);
        }
        self.exhibit = exhibit;
    }
}
