//! A hotspot as JSON answers give it.

use perigon_config::Hotspot;
use schemars::JsonSchema;
use serde::Serialize;

/// What every answer says of a hotspot.
#[derive(Serialize, JsonSchema)]
pub struct HotspotSummary {
    name: String,
    /// The latitude, in degrees north.
    lat: f64,
    /// The longitude, in degrees east.
    lon: f64,
    kind: KindName,
}

/// A kind of hotspot.
#[derive(Serialize, JsonSchema)]
pub(crate) struct KindName(String);

impl KindName {
    /// Where the OpenAPI description lists the kinds that there are.
    pub(crate) const SCHEMA_NAME: &str = "KindName";

    pub(crate) fn of(hotspot: &Hotspot) -> Self {
        Self(hotspot.kind.name().to_owned())
    }
}

impl From<&Hotspot> for HotspotSummary {
    fn from(hotspot: &Hotspot) -> Self {
        Self {
            name: hotspot.name.clone(),
            lat: hotspot.place.lat_deg,
            lon: hotspot.place.lon_deg,
            kind: KindName::of(hotspot),
        }
    }
}
