//! The state of a place's card, which stands still while visitors fly on.

use std::sync::Arc;

use perigon_config::{Hotspot, Media};
use perigon_show::{Exhibit, Presentation};

#[derive(Clone, Debug)]
pub(crate) struct PlaceCard {
    pub hotspot: Arc<Hotspot>,
    pub picture: Option<Media>,
    /// The column that the visitor was facing.
    pub middle_u: f64,
}

impl Exhibit for PlaceCard {
    fn presentation(&self) -> Presentation {
        Presentation::Alongside
    }
}
