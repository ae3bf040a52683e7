//! The columns of a list of hotspots, with the other names that people give them.

use crate::records::ColumnNames;

pub(crate) const NAME: ColumnNames = &[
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
pub(crate) const LAT: ColumnNames = &[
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
pub(crate) const LON: ColumnNames = &[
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
pub(crate) const PLACE: ColumnNames = &[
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
/// The country, which tells namesakes apart.
pub(crate) const COUNTRY: ColumnNames = &["country", "land", "pays", "pais"];
pub(super) const KIND: ColumnNames = &["kind"];
/// Columns that often hold a curator's own categories, and so count only where they name a kind.
pub(super) const LOOSE_KIND: ColumnNames = &["type", "category", "art", "typ", "tipo"];
/// The names of the `source` field, which holds a kind's file or address.
pub const SOURCE: &[&str] = &[
    "source", "picture", "photo", "image", "file", "url", "link", "foto", "bild", "datei", "quelle",
];
pub(super) const CAPTION: ColumnNames =
    &["caption", "description", "text", "desc", "beschreibung", "descripcion", "legende"];
pub(super) const CREDIT: ColumnNames = &["credit", "credits", "copyright", "attribution"];
pub(super) const NEAR: ColumnNames = &["near_m", "near"];
pub(super) const SOUND: ColumnNames = &["sound", "audio", "klang"];
pub(crate) const REACH: ColumnNames = &["reach_m", "reach"];
pub(super) const VOLUME: ColumnNames = &["volume"];
pub(super) const RADIUS: ColumnNames = &["radius_m", "radius", "extent_m"];
pub(super) const TOUR: ColumnNames = &["tour"];
pub(super) const PAUSE: ColumnNames = &["pause_s", "pause"];
