//! A place to fly to, with a card that tells of it.

mod state;
mod view;

use std::sync::Arc;

use glam::{Vec2, Vec3};
use perigon_config::{Field, FieldReader, FieldType, Hotspot, Media, RecordError, SOURCE_NAMES};
use perigon_show::ExhibitContext;

pub(crate) use self::state::PlaceCard;
use self::view::PlaceCardView;
use crate::kind::HotspotExhibit;

const SOURCE: Field = Field::new(SOURCE_NAMES, FieldType::Picture, "A picture's file");
const PICTURE_ENDINGS: [&str; 8] =
    [".jpg", ".jpeg", ".png", ".webp", ".tif", ".tiff", ".gif", ".heic"];

impl HotspotExhibit for PlaceCard {
    const NAME: &str = "place";
    const TITLE: &str = "A place to fly to";
    const FIELDS: &[Field] = &[SOURCE];
    const MARKER_COLOUR: Vec3 = Vec3::new(1.0, 0.62, 0.14);

    type Settings = Option<Media>;
    type View = PlaceCardView;

    /// A map pin.
    fn marker_shape(at: Vec2) -> f32 {
        let head = (at - Vec2::new(0.0, -0.14)).length();
        let point = (at.x.abs() * 0.83 + (at.y - 0.5) * 0.55).max(0.04 - at.y);
        (head - 0.35).min(point).max(0.14 - head)
    }

    fn read(fields: &mut FieldReader<'_>) -> Result<Option<Media>, RecordError> {
        let source = fields.text(&SOURCE).unwrap_or_default().to_lowercase();
        // A place's `source` or `url` is often just a note of where the facts came from.
        if !PICTURE_ENDINGS.iter().any(|ending| source.trim_matches('"').ends_with(ending)) {
            return Ok(None);
        }
        if source.contains("://") && !source.starts_with("file:") {
            let warning = fields.error(&SOURCE, "a picture on the web is not shown");
            fields.warn(warning.cure("save it beside this file, or make the `kind` webcam"));
            return Ok(None);
        }
        Ok(Some(fields.picture(&SOURCE, "picture")?.media.clone()))
    }

    fn open(hotspot: &Arc<Hotspot>, picture: Option<Media>, context: &ExhibitContext<'_>) -> Self {
        Self { hotspot: hotspot.clone(), picture, middle_u: context.middle_u }
    }
}
