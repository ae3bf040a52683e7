//! The fields that a hotspot has whatever its kind, and those of a region.

use super::columns;
use super::field::Field;
use super::field::FieldType::{Coordinate, File, Fraction, Metres, Seconds, Text};

const SOUND_RANGE_M: [f64; 2] = [1.0, 4e7];

const NAME: Field = Field::new(columns::NAME, Text, "What visitors read");
const LAT: Field =
    Field::new(columns::LAT, Coordinate, "Degrees north, such as 48.8584 or \"48°51'30\\\"N\"");
const LON: Field = Field::new(columns::LON, Coordinate, "Degrees east");
const PLACE: Field =
    Field::new(columns::PLACE, Text, "A town or a country, instead of lat and lon");
pub(super) const KIND: Field = Field::new(columns::KIND, Text, "What it offers");
const CAPTION: Field = Field::new(columns::CAPTION, Text, "Some sentences");
const CREDIT: Field = Field::new(columns::CREDIT, Text, "Whose picture it is");
pub(super) const NEAR: Field =
    Field::new(columns::NEAR, Metres([1.0, 18e6]), "How low a flight there arrives");
pub(super) const SOUND: Field = Field::new(columns::SOUND, File, "A sound file, played in a loop");
pub(super) const REACH: Field = Field::new(
    columns::REACH,
    Metres(SOUND_RANGE_M),
    "How far off or high up the sound can be heard",
);
pub(super) const VOLUME: Field =
    Field::new(columns::VOLUME, Fraction, "From 0 to 1").with_default("1");
pub(super) const RADIUS: Field = Field::new(
    columns::RADIUS,
    Metres(SOUND_RANGE_M),
    "Within this distance the sound is all around",
);
const TOUR: Field = Field::new(columns::TOUR, Text, "The tour that it is a stop of");
pub(super) const PAUSE: Field =
    Field::new(columns::PAUSE, Seconds([0.0, 3600.0]), "How long a tour stays").with_default("10");

/// The field of a `[[tour.stop]]` that names a hotspot of any list.
pub(super) const STOP_HOTSPOT: Field = Field::new(&["hotspot"], Text, "A hotspot's name");

/// The fields of a `[[hotspot]]`, apart from those of its kind.
pub(super) const OF_HOTSPOT: &[Field] =
    &[NAME, LAT, LON, PLACE, KIND, CAPTION, CREDIT, NEAR, SOUND, REACH, VOLUME, TOUR, PAUSE];

/// The fields of a `[[region]]`.
pub(super) const OF_REGION: &[Field] = &[
    Field { help: "For whoever reads the file", ..NAME },
    LAT,
    LON,
    PLACE,
    RADIUS,
    SOUND,
    REACH,
    VOLUME,
];
