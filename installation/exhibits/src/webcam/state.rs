//! The state of a webcam's panel, which any button closes.

use std::sync::Arc;

use perigon_config::{Hotspot, Webcam};
use perigon_show::{Exhibit, Presentation};

#[derive(Clone, Debug)]
pub(crate) struct WebcamPanel {
    pub hotspot: Arc<Hotspot>,
    pub webcam: Webcam,
    /// The column that the visitor was facing.
    pub middle_u: f64,
}

impl Exhibit for WebcamPanel {
    fn presentation(&self) -> Presentation {
        Presentation::Modal
    }
}
