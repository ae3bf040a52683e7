//! Latitudes and longitudes as people write them.

use crate::values::parse_decimal;

/// The axis that a letter such as N or W names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// North or south.
    Lat,
    /// East or west.
    Lon,
}

/// Degrees north or east, and the axis that a letter has named.
pub type Angle = (f64, Option<Axis>);

/// Reads `-33,9`, `48°51′30″N`, `W 2 17.5`, `48:51:30` and their like.
pub fn parse_angle(text: &str) -> Result<Angle, String> {
    if let Ok(degrees) = parse_decimal(text) {
        return Ok((degrees, None));
    }
    let not_an_angle =
        || format!("`{text}` is not a number of degrees, such as 48.8584 or 48°51'30\"N");
    let lowercase = crate::values::narrow(text).to_lowercase().replace(['º', '˚'], "°");
    let mut words: Vec<&str> =
        lowercase.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    // After minutes, an s is seconds.
    if let Some(at) = words.windows(2).position(|pair| pair[0] == "m" && pair[1].starts_with('s')) {
        words[at + 1] = &words[at + 1][1..];
    }
    words.retain(|word| !["", "d", "m", "deg", "min", "sec"].contains(word));
    let (side, axis) = match words[..] {
        [] => (1.0, None),
        ["n" | "north" | "nord" | "norte"] => (1.0, Some(Axis::Lat)),
        ["s" | "south" | "süd" | "sud" | "sur" | "sul"] => (-1.0, Some(Axis::Lat)),
        ["e" | "east" | "ost" | "est" | "este"] => (1.0, Some(Axis::Lon)),
        ["w" | "west" | "ouest" | "oeste" | "ovest"] => (-1.0, Some(Axis::Lon)),
        ["o"] => {
            return Err(format!(
                "in `{text}`, O is east in German and west in French; write E or W"
            ));
        }
        _ => return Err(not_an_angle()),
    };
    let is_digit = |c: char| c.is_ascii_digit() || ".,".contains(c);
    let numbers =
        lowercase.split(|c| !is_digit(c)).filter(|number| !number.is_empty()).map(parse_decimal);
    let numbers: Vec<f64> = numbers.collect::<Result<_, _>>().map_err(|_| not_an_angle())?;
    let (before, after) = lowercase.split_at(lowercase.find(is_digit).unwrap_or(0));
    let is_minus = |c| crate::values::MINUS_SIGNS.contains(&c) || c == '-';
    let is_sexagesimal = (1..=3).contains(&numbers.len())
        && numbers.iter().rev().skip(1).all(|number| number.fract() == 0.0)
        && numbers[1..].iter().all(|&number| number <= 60.0);
    if !is_sexagesimal || after.contains(is_minus) || lowercase.contains(['/', '%', '(', '?']) {
        return Err(not_an_angle());
    }
    let degrees = numbers.iter().rev().fold(0.0, |finer, number| number + finer / 60.0);
    Ok((if before.contains(is_minus) { -degrees } else { side * degrees }, axis))
}

/// The latitude and the longitude in one cell, or in WKT, which has them the other way round.
pub fn parse_pair(text: &str) -> Option<[f64; 2]> {
    if text.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("point")) {
        let mut numbers = text
            .split_once('(')?
            .1
            .split([' ', ')'])
            .filter(|word| !word.is_empty())
            .map(parse_decimal);
        let lon = numbers.next()?.ok()?;
        return Some([numbers.next()?.ok()?, lon]);
    }
    let text = text.trim_matches(['(', ')', '[', ']']);
    let halves = |at: usize| {
        let (first, second) = text.split_at(at);
        let [first, second] =
            [first, second].map(|half| parse_angle(half.trim_matches([' ', ',', ';', '/'])).ok());
        match (first?, second?) {
            ((lat, None), (lon, None)) | ((lat, Some(Axis::Lat)), (lon, Some(Axis::Lon))) => {
                Some([lat, lon])
            }
            ((lon, Some(Axis::Lon)), (lat, Some(Axis::Lat))) => Some([lat, lon]),
            _ => None,
        }
    };
    // The surest separator that splits it in just one way is the one. A lone `48,85` is no pair.
    let separators = [";", "/", ", ", " ", ","]
        .into_iter()
        .filter(|&separator| separator != "," || text.contains('.'));
    separators.filter(|_| text.len() < 100).find_map(|separator| {
        let mut pairs: Vec<_> =
            text.match_indices(separator).filter_map(|(at, _)| halves(at)).collect();
        pairs.dedup();
        pairs.pop().filter(|_| pairs.is_empty())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_spelling_gives_the_same_angle() {
        let spellings = [
            "-33.8625",
            "−33,8625",
            "– 33.8625",
            "'-33.8625",
            "-3.38625E+01",
            "33.8625 S",
            "33,8625°s",
            "-33.8625°",
            "33°51'45\"S",
            "33º 51′ 45″ South",
            "S 33° 51,75’",
            "-33 51 45",
            "-33:51:45",
            "33d51m45sS",
            "-33d 51m 45s",
            "W33.8625",
            "－３３．８６２５",
        ];
        for text in spellings {
            assert!((parse_angle(text).unwrap().0 + 33.8625).abs() < 1e-12, "{text}");
        }
        assert_eq!(parse_angle("-0° 30'"), Ok((-0.5, None)));
        for text in [
            "",
            "N",
            "48.858.370",
            "48°75'",
            "48.5°30'",
            "2024-01-02",
            "1/2",
            "9 O",
            "NaN",
            "1 2 3 4",
            "5 N E",
        ] {
            assert!(parse_angle(text).is_err(), "{text}");
        }
    }

    #[test]
    fn one_cell_may_hold_both() {
        for text in [
            "48.5, -2.25",
            "48.5,-2.25",
            "48,5; -2,25",
            "48,5 -2,25",
            "48°30'N 2°15'W",
            "2° 15' W, 48° 30' N",
            "POINT (-2.25 48.5)",
        ] {
            assert_eq!(parse_pair(text), Some([48.5, -2.25]), "{text}");
        }
        assert_eq!(["48,85", "Paris, France", "1 2 3"].map(parse_pair), [None; 3]);
    }

    #[test]
    fn no_text_panics_or_gives_what_is_not_a_number() {
        let mut rng = fastrand::Rng::with_seed(1);
        let letters = "0123456789 ,.;-−°'\"NSEWmsdİ(point".chars().collect::<Vec<_>>();
        for _ in 0..20_000 {
            let text: String =
                (0..rng.usize(..12)).map(|_| rng.choice(&letters).unwrap()).collect();
            assert!(parse_angle(&text).map_or(true, |angle| angle.0.is_finite()));
            assert!(
                parse_pair(&text).is_none_or(|pair| pair.iter().all(|degrees| degrees.is_finite()))
            );
        }
    }
}
