//! Numbers, sizes, places and words as people type them, in flags and in files.

use std::fmt::Display;
use std::net::SocketAddr;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use perigon_geometry::LatLon;

/// What word processors and other keyboards make of a hyphen.
pub(crate) const MINUS_SIGNS: [char; 7] = ['−', '–', '—', '‐', '‑', '‒', '－'];

/// The text with the wide letters and digits of East Asian keyboards as plain ones.
pub(crate) fn narrow(text: &str) -> String {
    text.chars()
        .map(|c| {
            if ('！'..='～').contains(&c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c }
        })
        .collect()
}

/// A finite number. Its minus sign may be a typographic one.
pub fn parse_number(text: &str) -> Result<f64, String> {
    let number = narrow(text.trim()).replace(MINUS_SIGNS, "-").parse::<f64>().ok();
    number
        .filter(|number| number.is_finite())
        .ok_or_else(|| format!("`{}` is not a number", text.trim()))
}

/// A number in a cell, where a comma is the decimal sign, and Excel may have marked it as text.
pub fn parse_decimal(text: &str) -> Result<f64, String> {
    parse_number(&text.trim().trim_start_matches(['\'', '=']).trim_matches('"').replace(',', "."))
        .map_err(|_| format!("`{}` is not a number", text.trim()))
}

/// Metres, from a number that may end in `m` or `km`.
pub fn parse_length_m(text: &str) -> Result<f64, String> {
    let lowercase =
        text.to_lowercase().replace(|c: char| c.is_whitespace() || "'’_".contains(c), "");
    let (number, unit_m) = lowercase
        .strip_suffix("km")
        .map_or((lowercase.trim_end_matches('m'), 1.0), |number| (number, 1000.0));
    if number.rsplit_once(',').is_some_and(|(_, last)| last.len() == 3) {
        return Err(format!(
            "in `{}` the comma could mark decimals or thousands; leave it out",
            text.trim()
        ));
    }
    Some(parse_decimal(number)? * unit_m)
        .filter(|length_m| length_m.is_finite())
        .ok_or_else(|| format!("`{}` is too long", text.trim()))
}

/// `LAT,LON` in degrees. The ranges are the view's to check.
pub fn parse_lat_lon(text: &str) -> Result<LatLon, String> {
    match text.split(',').collect::<Vec<_>>()[..] {
        [lat, lon] => Ok(LatLon::new(parse_number(lat)?, parse_number(lon)?)),
        _ => Err("expected a latitude and a longitude, such as 40.779,-73.963".to_owned()),
    }
}

/// `WxH` in pixels, neither of them zero.
pub fn parse_size(text: &str) -> Result<[u32; 2], String> {
    let side = |side: &str| side.trim().parse::<u32>().ok().filter(|&side| side > 0);
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| "expected a width and a height in pixels, such as 8192x928".to_owned())
}

/// Bytes, from a number that may end in a unit such as `MB` or `GiB`.
pub fn parse_bytes(text: &str) -> Result<u64, String> {
    let size = text.trim().parse::<bytesize::ByteSize>().ok().filter(|size| size.0 > 0);
    size.map(|size| size.0)
        .ok_or_else(|| format!("expected a size such as 500MB or 2TiB, not `{text}`"))
}

/// An address to listen on or send to. A port alone, or `localhost`, means loopback.
pub fn parse_address(text: &str) -> Result<SocketAddr, String> {
    let text = text.trim();
    match text.strip_prefix("localhost").unwrap_or(text).trim_start_matches(':').parse::<u16>() {
        Ok(port) => Ok(SocketAddr::from(([127, 0, 0, 1], port))),
        Err(_) => text.parse().map_err(|_| {
            format!("expected an IP address and a port, such as 127.0.0.1:8360, not `{text}`")
        }),
    }
}

/// A number that lies in a range.
pub(crate) fn within<T: PartialOrd + Display>(
    number: T,
    range: RangeInclusive<T>,
) -> Result<T, String> {
    if range.contains(&number) {
        Ok(number)
    } else {
        Err(format!("{number} is outside {} to {}", range.start(), range.end()))
    }
}

/// One of a few words, in any case.
pub(crate) fn choice<T: Copy>(word: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let names = || choices.iter().map(|choice| choice.0);
    let found = choices
        .iter()
        .find(|choice| choice.0.eq_ignore_ascii_case(narrow(word).trim().trim_end_matches('.')));
    found.map(|choice| choice.1).ok_or_else(|| {
        let nearest = nearest(word, names()).unwrap_or_default();
        format!(
            "`{word}` is none of {}; did you mean `{nearest}`?",
            names().collect::<Vec<_>>().join(", ")
        )
    })
}

/// The candidate that is most like `word`.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let word: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let likeness = |other: &str| {
        strsim::jaro_winkler(&word, other) + strsim::normalized_damerau_levenshtein(&word, other)
    };
    candidates.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// A path that was written in a file of this folder, perhaps on Windows.
pub(crate) fn beside(folder: &Path, written: &str) -> PathBuf {
    folder.join(written.replace('\\', "/"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_spellings_are_understood() {
        assert_eq!(parse_lat_lon(" −33.9, 18.4"), Ok(LatLon::new(-33.9, 18.4)));
        assert_eq!(
            ["1500", "1.5 km", "1500m", "1.5e3"].map(parse_length_m),
            [const { Ok(1500.0) }; 4]
        );
        assert_eq!(parse_size("720 × 1380"), Ok([720, 1380]));
        assert_eq!(
            ["80", ":80", "localhost:80"].map(parse_address),
            [(); 3].map(|()| parse_address("127.0.0.1:80"))
        );
    }

    #[test]
    fn nonsense_is_refused() {
        assert!(["NaN,0", "1,inf", "1,2,3", ""].iter().all(|text| parse_lat_lon(text).is_err()));
        assert!(["0x5", "5", "-1x5", "9999999999x1"].iter().all(|text| parse_size(text).is_err()));
        assert!(["1e308 km", "-1e308km", "1,500"].iter().all(|text| parse_length_m(text).is_err()));
    }
}
