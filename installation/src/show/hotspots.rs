//! Pointing at hotspots, and what follows from choosing one.

use std::f64::consts::TAU;
use std::sync::Arc;

use perigon_config::{Hotspot, Offer};

use super::event::PointerId;
use super::markers::{Marker, unit_rad};
use super::motion::Goal;
use super::opened::{Opened, Subject};
use super::{Pilot, Show};

/// How often pointers are tested against the markers.
pub(super) const HOVER_EVERY_MS: u64 = 20;
/// What nobody attends to closes after so long: the menu or a card, and a photo or a webcam.
const NOTICE_MS: u64 = 20_000;
const EXHIBIT_MS: u64 = 60_000;
/// No card or menu is wider. They are kept from the ends of an arc by half of it.
const WIDEST_UNITS: f64 = 2.4;

/// What a press was aimed at.
#[derive(Clone, Debug)]
pub(super) struct Pick {
    hotspot: Option<Arc<Hotspot>>,
    marker: Marker,
}

impl Show {
    pub(super) fn markers(&self) -> Vec<Marker> {
        if self.is_modal() { Vec::new() } else { self.collection.markers(&self.panorama()) }
    }

    pub(super) fn update_hovers(&mut self) {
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
    pub(super) fn pick(&self, id: PointerId) -> Option<Pick> {
        let (aim, hover) = (self.pointers.aim(id, self.now_ms)?, self.pointers.get(id)?.hover);
        let marker = self.collection.marker_at(&self.markers(), aim, hover, self.span)?;
        Some(Pick {
            hotspot: (marker.count == 1)
                .then(|| self.collection.content.hotspots[marker.first].clone()),
            marker,
        })
    }

    pub(super) fn choose_pick(
        &mut self,
        Pick { hotspot, marker }: Pick,
        visitor: Option<PointerId>,
    ) {
        match hotspot {
            Some(hotspot) => {
                self.chosen.push(hotspot.name.clone());
                self.visit(hotspot, marker.at.u, visitor);
            }
            None => {
                let (centre, near_m) = marker.view_among();
                self.set_out(Goal::at(centre, near_m.min(self.highest_near_m())), visitor);
            }
        }
    }

    pub(super) fn visit_by_name(&mut self, name: &str) {
        if let Some(hotspot) = self.collection.hotspot(name) {
            self.visit(hotspot.clone(), 0.5, Some(PointerId::Program));
        }
    }

    /// A photo or a webcam opens at once, and the Earth waits behind it.
    fn visit(&mut self, hotspot: Arc<Hotspot>, facing_u: f64, visitor: Option<PointerId>) {
        match hotspot.offer {
            Offer::Place(_) => self.set_out(Goal::at(hotspot.place, hotspot.near_m), visitor),
            _ => {
                self.take_the_helm(Pilot::Nobody);
                self.turns.clear();
            }
        }
        self.open(Subject::Hotspot(hotspot), facing_u);
    }

    pub(super) fn open(&mut self, subject: Subject, middle_u: f64) {
        let room_u = self.rules.visit.arc_turns.map_or(f64::INFINITY, |turns| {
            (turns / 2.0 - WIDEST_UNITS * unit_rad(self.span) / TAU / 2.0).max(0.0)
        });
        self.opened = Some(Opened {
            subject,
            middle_u: middle_u.clamp(0.5 - room_u, 0.5 + room_u),
            since_ms: self.now_ms,
        });
    }

    pub(super) fn is_modal(&self) -> bool {
        self.opened.as_ref().is_some_and(Opened::is_modal)
    }

    /// A tour keeps its own time. A card is read once, whoever is about.
    pub(super) fn close_what_is_left(&mut self) {
        let deadline_ms = |opened: &Opened| match opened.hotspot() {
            None => self.active_ms + NOTICE_MS,
            Some(_) if opened.is_modal() => self.active_ms + EXHIBIT_MS,
            Some(_) => self.moved_ms.max(opened.since_ms) + NOTICE_MS,
        };
        if self.pilot == Pilot::Nobody {
            self.opened.take_if(|opened| self.now_ms > deadline_ms(opened));
        }
    }
}
