//! A webcam's live picture.

mod state;
mod view;

use std::sync::Arc;

use glam::{Vec2, Vec3};
use perigon_config::{Field, FieldReader, FieldType, Hotspot, RecordError, SOURCE_NAMES, Webcam};
use perigon_overlay::raster::shapes::rounded_box;
use perigon_show::ExhibitContext;

pub(crate) use self::state::WebcamPanel;
use self::view::WebcamPanelView;
use crate::kind::HotspotExhibit;

const SOURCE: Field = Field::new(SOURCE_NAMES, FieldType::Secret, "A webcam's address");
const REFRESH: Field = Field::new(
    &["refresh_s", "refresh"],
    FieldType::Seconds([0.1, 86_400.0]),
    "How often a webcam's still is fetched",
)
.with_default("5");
const USER: Field =
    Field::new(&["user", "username", "login"], FieldType::Secret, "A webcam's user");
const PASSWORD: Field =
    Field::new(&["password", "passwort"], FieldType::Secret, "A webcam's password");

impl HotspotExhibit for WebcamPanel {
    const NAME: &str = "webcam";
    const ALIASES: &[&str] = &["camera", "cam"];
    const TITLE: &str = "A webcam";
    const FIELDS: &[Field] = &[SOURCE, REFRESH, USER, PASSWORD];
    const MARKER_COLOUR: Vec3 = Vec3::new(1.0, 0.3, 0.52);

    type Settings = Webcam;
    type View = WebcamPanelView;

    /// A video camera.
    fn marker_shape(at: Vec2) -> f32 {
        let lens = ((at.y.abs() - (at.x - 0.12) * 0.62) * 0.85).max(at.x - 0.54).max(0.24 - at.x);
        rounded_box(at + Vec2::new(0.16, 0.0), Vec2::new(0.34, 0.29), 0.09).min(lens)
    }

    fn read(fields: &mut FieldReader<'_>) -> Result<Webcam, RecordError> {
        let address = fields.text(&SOURCE).unwrap_or_default();
        let refresh_s = fields.number(&REFRESH)?.unwrap_or_default();
        let webcam = Webcam::new(address, fields.text(&USER), fields.text(&PASSWORD), refresh_s);
        webcam.ok_or_else(|| {
            let cure = "begin it with http://, https:// or rtsp://. \
                        A password with / or # in it belongs in `password`";
            fields.error(&SOURCE, "a webcam needs its address as `source`").cure(cure)
        })
    }

    fn open(hotspot: &Arc<Hotspot>, webcam: Webcam, context: &ExhibitContext<'_>) -> Self {
        Self { hotspot: hotspot.clone(), webcam, middle_u: context.middle_u }
    }
}
