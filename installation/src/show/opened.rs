//! What is open in front of the Earth.

use std::sync::Arc;

use perigon_config::{Hotspot, Offer};

use super::menu::Menu;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Opened {
    pub subject: Subject,
    /// Where the visitor was facing.
    pub middle_u: f64,
    pub(super) since_ms: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Subject {
    Menu,
    Hotspot(Arc<Hotspot>),
}

impl Opened {
    pub(crate) fn hotspot(&self) -> Option<&Arc<Hotspot>> {
        match &self.subject {
            Subject::Menu => None,
            Subject::Hotspot(hotspot) => Some(hotspot),
        }
    }

    pub(super) fn menu(&self) -> Option<Menu> {
        (self.subject == Subject::Menu).then_some(Menu { middle_u: self.middle_u })
    }

    /// Whether it takes the wall and the buttons. Visitors fly on past a place's card.
    pub(crate) fn is_modal(&self) -> bool {
        self.hotspot().is_none_or(|hotspot| !matches!(hotspot.offer, Offer::Place(_)))
    }
}
