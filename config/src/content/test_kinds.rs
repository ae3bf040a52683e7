//! Kinds of hotspot for this crate's tests, with a picture, a photo and an address among them.

use perigon_model::HotspotKind;

use super::FieldType::{Choice, Degrees, Picture, Secret};
use super::{Field, KindDefinition, KindTable, Photo, PhotoOverrides, SOURCE_NAMES, Webcam};

const PICTURE: Field = Field::new(SOURCE_NAMES, Picture, "A picture");
const ADDRESS: Field = Field::new(SOURCE_NAMES, Secret, "An address");
const HEADING: Field = Field::new(&["heading_deg", "heading"], Degrees([0.0, 360.0]), "A bearing");
const WIDTH: Field = Field::new(&["width_deg", "fov"], Degrees([1.0, 360.0]), "An angle");
const SIDE: Field =
    Field::new(&["side"], Choice(&["left", "right"]), "A side").with_default("left");

static PLACE: KindDefinition = KindDefinition {
    name: "place",
    aliases: &[],
    title: "A place",
    fields: &[PICTURE],
    read: |fields| {
        let picture = match fields.text(&PICTURE) {
            Some(_) => Some(fields.picture(&PICTURE, "picture")?.media.clone()),
            None => None,
        };
        Ok(HotspotKind::new("place", picture))
    },
};

static PANORAMA: KindDefinition = KindDefinition {
    name: "panorama",
    aliases: &[],
    title: "A photo",
    fields: &[PICTURE, HEADING, WIDTH],
    read: |fields| {
        let overrides = PhotoOverrides {
            is_cylindrical: None,
            heading_deg: fields.number(&HEADING)?,
            width_deg: fields.number(&WIDTH)?,
        };
        Ok(HotspotKind::new("panorama", Photo::new(fields.picture(&PICTURE, "photo")?, overrides)))
    },
};

static WEBCAM: KindDefinition = KindDefinition {
    name: "webcam",
    aliases: &["cam"],
    title: "A webcam",
    fields: &[ADDRESS, SIDE],
    read: |fields| {
        let webcam = Webcam::new(fields.text(&ADDRESS).unwrap_or_default(), None, None, 5.0);
        let webcam = webcam.ok_or_else(|| fields.error(&ADDRESS, "it needs http:// or rtsp://"))?;
        Ok(HotspotKind::new("webcam", (webcam, fields.choice(&SIDE)?.map(str::to_owned))))
    },
};

pub(crate) fn kinds() -> KindTable {
    KindTable::new(&PLACE, [&PANORAMA, &WEBCAM])
}
