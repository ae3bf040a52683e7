//! Where a record is: by its coordinates, or by a name in the gazetteer.

use glam::DVec2;
use perigon_geometry::{EARTH_RADIUS_M, LatLon};
use perigon_places::{GeocodeError, Match, geocode};

use super::columns::{COUNTRY, LAT, LON, NAME, PLACE};
use crate::coordinates::{Axis, parse_angle, parse_pair};
use crate::records::{Record, RecordError};
use crate::values::parse_decimal;

/// Coordinates within this distance of a town are that town's.
const SAME_PLACE_M: f64 = 60_000.0;

/// The coordinates that a record gives, if it gives any.
pub(crate) fn coordinates(record: &Record) -> Result<Option<LatLon>, RecordError> {
    if let Some(plane) = record.plane {
        let [x, y] = [LON, LAT].map(|field| record.get(field, parse_decimal));
        let on_it = x?
            .zip(y?)
            .map(DVec2::from)
            .filter(|point| point.clamp(DVec2::ZERO, plane.extent()) == *point);
        let [width, height] = plane.size;
        return on_it.map(|point| Some(plane.place(point))).ok_or_else(|| {
            record.error(
                LON,
                format!("it needs an `x` from 0 to {width} and a `y` from 0 to {height}"),
            )
        });
    }
    let swapped = |cause: String| {
        let cure = if record.is_lon_first {
            "in this format the longitude comes first"
        } else {
            "exchange the two"
        };
        record.error(LAT, format!("{cause}; latitude and longitude seem to be swapped")).cure(cure)
    };
    let [lat, lon] = match (record.get(LAT, parse_angle)?, record.get(LON, parse_angle)?) {
        (Some((_, Some(Axis::Lon))), Some(_)) => {
            return Err(swapped("the latitude is east or west".to_owned()));
        }
        (Some(_), Some((_, Some(Axis::Lat)))) => {
            return Err(swapped("the longitude is north or south".to_owned()));
        }
        (Some(lat), Some(lon)) => [lat.0, lon.0],
        (None, None) => match PLACE.iter().find_map(|key| parse_pair(record.text(&[key])?)) {
            Some(pair) => pair,
            None => return Ok(None),
        },
        (lat, _) => {
            let (given, missing) = if lat.is_some() { ("lat", "lon") } else { ("lon", "lat") };
            return Err(record
                .error(&[], format!("there is a `{given}` but no `{missing}`"))
                .cure("give both, or a `place` instead"));
        }
    };
    if lat.abs() <= 90.0 && (-180.0..=360.0).contains(&lon) {
        Ok(Some(LatLon::new(lat, if lon > 180.0 { lon - 360.0 } else { lon })))
    } else if lat.abs() <= 180.0 && lon.abs() <= 90.0 {
        Err(swapped(format!("latitude {lat} is outside -90 to 90")))
    } else {
        let cause =
            format!("latitude {lat} and longitude {lon} are not within -90 to 90 and -180 to 180");
        Err(record
            .error(LAT, cause)
            .cure("give degrees of WGS 84, and look for a lost decimal sign"))
    }
}

/// Looks up the record's `place`, or else its name. A likely name is worth the search only for
/// the first few mistakes of a file.
pub(super) fn look_up(record: &Record, suggests: bool) -> Result<Match, RecordError> {
    let cure = "give `lat` and `lon`, or the name of a town as `place`";
    let name = record
        .text(PLACE)
        .or(record.text(NAME))
        .ok_or_else(|| record.error(&[], "there is no position").cure(cure))?;
    geocode([name, record.text(COUNTRY).unwrap_or_default()].join(",").trim_end_matches(','))
        .map_err(|error| {
            let mistake = record.error(PLACE, format!("there is no `lat` and `lon`, and {error}"));
            match (&error, suggests.then(|| error.likely_name()).flatten()) {
                (GeocodeError::Ambiguous(..), _) => {
                    mistake.cure("write one of these as its `place`")
                }
                (_, Some(likely)) => {
                    mistake.cure(format!("did you mean `{likely}`? Otherwise {cure}"))
                }
                _ => mistake.cure(cure),
            }
        })
}

/// A warning if a record's coordinates seem to be swapped or to have a wrong sign. Swapped
/// coordinates are often a valid position too. The record's name may give them away.
pub(super) fn warning_about(record: &Record, place: LatLon) -> Option<RecordError> {
    let is_at = |town: &Match, place: LatLon| {
        town.place.distance_rad(place) * EARTH_RADIUS_M < SAME_PLACE_M
    };
    let town = geocode(record.text(PLACE).or(record.text(NAME))?)
        .ok()
        .filter(|town| !is_at(town, place))?;
    let LatLon { lat_deg, lon_deg } = place;
    let mistakes = [
        (LatLon::new(lon_deg, lat_deg), "latitude and longitude seem to be swapped"),
        (LatLon::new(lat_deg, -lon_deg), "the longitude seems to have the wrong sign"),
        (LatLon::new(-lat_deg, lon_deg), "the latitude seems to have the wrong sign"),
    ];
    let (_, mistake) = mistakes.iter().find(|mistake| is_at(&town, mistake.0))?;
    let cure = format!(
        "{} is at latitude {}, longitude {}",
        town.full_name, town.place.lat_deg, town.place.lon_deg
    );
    Some(record.error(LAT, *mistake).cure(cure))
}
