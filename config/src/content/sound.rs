//! The sounds of hotspots and regions.

use perigon_geometry::LatLon;

use super::media::Media;

/// A sound that plays in a loop, at a place or all over a region.
#[derive(Clone, Debug, PartialEq)]

pub struct Sound {
    /// The sound's file.
    pub media: Media,
    /// Where the sound comes from.
    pub place: LatLon,
    /// Within this distance the sound is all around; 0 for a hotspot.
    pub radius_m: f64,
    /// How much further off, or higher up, the sound can be heard.
    pub reach_m: f64,
    /// The sound's volume, from 0 to 1.
    pub volume: f64,
}
