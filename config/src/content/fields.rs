//! The columns of a list of hotspots, with the other names that people give them.

use crate::records::Field;

pub(crate) const NAME: Field = &[
    "name",
    "title",
    "label",
    "hotspot",
    "titel",
    "bezeichnung",
    "nom",
    "titre",
    "nombre",
    "nome",
    "naam",
];
pub(crate) const LAT: Field = &[
    "lat",
    "latitude",
    "lat_deg",
    "lat_dd",
    "gps_latitude",
    "breite",
    "breitengrad",
    "latitud",
    "latitudine",
    "y",
];
pub(crate) const LON: Field = &[
    "lon",
    "longitude",
    "lng",
    "long",
    "lon_deg",
    "lon_dd",
    "gps_longitude",
    "lange",
    "laenge",
    "langengrad",
    "laengengrad",
    "longitud",
    "longitudine",
    "x",
];
/// A name to look up, or both coordinates in one cell.
pub(crate) const PLACE: Field = &[
    "place",
    "coordinates",
    "coords",
    "lat_lon",
    "lat_lng",
    "lat_long",
    "position",
    "wkt",
    "geometry",
    "koordinaten",
    "location",
    "place_name",
    "city",
    "town",
    "address",
    "ort",
    "stadt",
    "lieu",
    "ville",
    "lugar",
];
/// Tells namesakes apart.
pub(crate) const COUNTRY: Field = &["country", "land", "pays", "pais"];
pub(super) const KIND: Field = &["kind"];
/// These often hold a curator's own categories, so they count only where they name a kind.
pub(super) const LOOSE_KIND: Field = &["type", "category", "art", "typ", "tipo"];
pub(super) const SOURCE: Field = &[
    "source", "picture", "photo", "image", "file", "url", "link", "foto", "bild", "datei", "quelle",
];
pub(super) const CAPTION: Field =
    &["caption", "description", "text", "desc", "beschreibung", "descripcion", "legende"];
pub(super) const CREDIT: Field = &["credit", "credits", "copyright", "attribution"];
pub(super) const NEAR: Field = &["near_m", "near"];
pub(super) const HEADING: Field = &["heading_deg", "heading"];
pub(super) const WIDTH: Field = &["width_deg", "fov"];
pub(super) const PROJECTION: Field = &["projection"];
pub(super) const REFRESH: Field = &["refresh_s", "refresh"];
pub(super) const USER: Field = &["user", "username", "login"];
pub(super) const PASSWORD: Field = &["password", "passwort"];
pub(super) const SOUND: Field = &["sound", "audio", "klang"];
pub(crate) const REACH: Field = &["reach_m", "reach"];
pub(super) const VOLUME: Field = &["volume"];
pub(super) const RADIUS: Field = &["radius_m", "radius", "extent_m"];
pub(super) const TOUR: Field = &["tour"];
pub(super) const PAUSE: Field = &["pause_s", "pause"];

/// What a `[[hotspot]]` may hold.
pub(super) const OF_HOTSPOT: &[Field] = &[
    NAME, LAT, LON, PLACE, KIND, SOURCE, CAPTION, CREDIT, NEAR, HEADING, WIDTH, PROJECTION,
    REFRESH, USER, PASSWORD, SOUND, REACH, VOLUME, TOUR, PAUSE,
];
pub(super) const OF_REGION: &[Field] = &[NAME, LAT, LON, PLACE, RADIUS, SOUND, REACH, VOLUME];
