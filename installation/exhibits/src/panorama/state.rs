//! The state of a photo round the ring, which any button closes.

use std::sync::Arc;

use perigon_config::{Hotspot, Photo};
use perigon_show::{Exhibit, Presentation};

#[derive(Clone, Debug)]
pub(crate) struct PhotoPanorama {
    pub hotspot: Arc<Hotspot>,
    pub photo: Photo,
    /// The column that the visitor was facing.
    pub middle_u: f64,
}

impl Exhibit for PhotoPanorama {
    fn presentation(&self) -> Presentation {
        Presentation::Modal
    }
}
