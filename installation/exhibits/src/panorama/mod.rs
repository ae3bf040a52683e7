//! A photo all round the ring.

mod state;
mod view;

use std::sync::Arc;

use glam::{Vec2, Vec3};
use perigon_config::{
    Field, FieldReader, FieldType, Hotspot, Photo, PhotoOverrides, RecordError, SOURCE_NAMES,
};
use perigon_show::ExhibitContext;

pub(crate) use self::state::PhotoPanorama;
use self::view::PhotoPanoramaView;
use crate::kind::HotspotExhibit;

const SOURCE: Field = Field::new(SOURCE_NAMES, FieldType::Picture, "A picture's file");
const HEADING: Field = Field::new(
    &["heading_deg", "heading"],
    FieldType::Degrees([-360.0, 360.0]),
    "The bearing of a panorama's middle",
);
const WIDTH: Field = Field::new(
    &["width_deg", "fov"],
    FieldType::Degrees([1.0, 360.0]),
    "How much of the ring a panorama covers",
);
const PROJECTION: Field = Field::new(
    &["projection"],
    FieldType::Choice(&["equirectangular", "spherical", "cylindrical"]),
    "A panorama's rows",
);

impl HotspotExhibit for PhotoPanorama {
    const NAME: &str = "panorama";
    const ALIASES: &[&str] = &["photo", "pano", "360"];
    const TITLE: &str = "A panoramic photo";
    const FIELDS: &[Field] = &[SOURCE, HEADING, WIDTH, PROJECTION];
    const MARKER_COLOUR: Vec3 = Vec3::new(0.16, 0.68, 1.0);

    type Settings = Photo;
    type View = PhotoPanoramaView;

    /// A picture on the inside of a cylinder, with a mountain in it.
    fn marker_shape(at: Vec2) -> f32 {
        let frame = (at.x.abs() - 0.52).max(at.y.abs() - 0.27 - 0.45 * at.x * at.x);
        let peak =
            |x: f32, top: f32| ((at.x - x).abs() * 0.77 - (at.y - top) * 0.64).max(at.y - 0.17);
        frame.max(-peak(-0.12, -0.16).min(peak(0.2, -0.04)))
    }

    fn read(fields: &mut FieldReader<'_>) -> Result<Photo, RecordError> {
        let projection = fields.choice(&PROJECTION);
        let heading_deg = fields.number(&HEADING);
        let width_deg = fields.number(&WIDTH);
        // The photo is read even if those have a mistake, since its tags may hold the position.
        let picture = fields.picture(&SOURCE, "photo")?;
        let overrides = PhotoOverrides {
            is_cylindrical: projection?.map(|word| word == "cylindrical"),
            heading_deg: heading_deg?,
            width_deg: width_deg?,
        };
        Ok(Photo::new(picture, overrides))
    }

    fn open(hotspot: &Arc<Hotspot>, photo: Photo, context: &ExhibitContext<'_>) -> Self {
        Self { hotspot: hotspot.clone(), photo, middle_u: context.middle_u }
    }
}
