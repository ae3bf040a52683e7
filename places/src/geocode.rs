//! From a place's name, in any language and with or without its accents, to the place.

use std::sync::LazyLock;

use perigon_geometry::LatLon;
use rustc_hash::FxHashMap;

use crate::NameKind;
use crate::gazetteer::{ENTRIES, Entry, without_rank};

/// A town that is so many times larger than its namesakes is the one that people mean.
const DOMINANCE: f64 = 10.0;
/// A match on one of a town's other spellings counts as one on a town this much smaller.
const ALIAS_WEIGHT: f64 = 0.01;
const MAX_CANDIDATES: usize = 12;

/// Each spelling's entries, and the weight of each.
static INDEX: LazyLock<FxHashMap<String, Vec<(&Entry, f64)>>> = LazyLock::new(|| {
    let mut index = FxHashMap::<_, Vec<(&Entry, f64)>>::default();
    for entry in ENTRIES.iter() {
        let weight = if entry.kind == NameKind::Land { 1e9 } else { entry.size.max(1000.0) };
        let translations = || entry.translations().map(|pair| pair.1);
        let short_names =
            translations().filter(|_| entry.kind != NameKind::Land).filter_map(without_rank);
        let others = translations().chain(short_names).chain(entry.aliases());
        for (text, weight) in [(entry.name, weight)]
            .into_iter()
            .chain(others.map(|text| (text, weight * ALIAS_WEIGHT)))
        {
            let namesakes = index.entry(fold(text)).or_default();
            if namesakes.last().is_none_or(|last| !std::ptr::eq(last.0, entry)) {
                namesakes.push((entry, weight));
            }
        }
    }
    index
});

/// A place that was found.
#[derive(Clone, Debug, PartialEq)]
pub struct Match {
    /// The place's name, with its region and its country.
    pub full_name: String,
    /// The place's coordinates.
    pub place: LatLon,
    /// A distance at which the place fills the wall.
    pub near_m: f64,
}

/// Why a name leads to no one place.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum GeocodeError {
    /// No place has the name.
    #[error("no country, and no town of over 15,000 people, is called `{0}`")]
    Unknown(String),
    /// Several places have the name. They are listed with the largest first.
    #[error("`{0}` could be {list}", list = alternatives(.1))]
    Ambiguous(String, Vec<Match>),
}

fn alternatives(matches: &[Match]) -> String {
    matches.iter().map(|found| format!("`{}`", found.full_name)).collect::<Vec<_>>().join(" or ")
}

impl GeocodeError {
    /// The known name that is most like an unknown one. It takes some milliseconds to find.
    pub fn likely_name(&self) -> Option<String> {
        let Self::Unknown(query) = self else { return None };
        let wanted = fold(query.split([',', '(']).next()?);
        let likeness = |entry: &'static Entry| {
            (strsim::normalized_damerau_levenshtein(&wanted, &fold(entry.name)), entry)
        };
        let of_like_length =
            ENTRIES.iter().filter(|entry| entry.name.len().abs_diff(wanted.len()) < 5);
        let (likeness, entry) = of_like_length
            .map(likeness)
            .max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.size.total_cmp(&b.1.size)))?;
        (likeness > 0.7).then(|| to_match(entry).full_name)
    }
}

/// A name without its case, accents, spaces and punctuation. Other alphabets stay as they are.
pub fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for letter in text.chars().filter(|c| c.is_alphanumeric()) {
        match letter {
            '\0'..='\u{7f}' => folded.push(letter.to_ascii_lowercase()),
            '\u{80}'..='\u{2ff}' | '\u{1e00}'..='\u{1eff}' => {
                let plain = deunicode::deunicode_char(letter).unwrap_or_default().chars();
                folded.extend(
                    plain.filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()),
                )
            }
            _ => folded.extend(letter.to_lowercase()),
        }
    }
    folded
}

/// Finds `Paris`, `München`, `Springfield, Illinois` or `Valencia (Spain)`.
pub fn geocode(query: &str) -> Result<Match, GeocodeError> {
    let named = |text: &str| INDEX.get(&fold(text)).into_iter().flatten().copied();
    let lies_in = |entry: &Entry, area: &str| {
        [entry.region, entry.region_code, ""].iter().any(|own| fold(own) == fold(area))
            || named(area).any(|(land, _)| {
                land.kind == NameKind::Land && land.country_code == entry.country_code
            })
    };
    // A name may itself hold a comma, so the longest one that is known is taken.
    let parts: Vec<&str> = query.split([',', '(']).take(8).collect();
    let with_name_of = |length: usize| {
        let (name, areas) = parts.split_at(length);
        let mut namesakes: Vec<_> = named(&name.concat()).collect();
        namesakes.retain(|(entry, _)| areas.iter().all(|area| lies_in(entry, area)));
        namesakes.sort_by(|a, b| b.1.total_cmp(&a.1));
        (!namesakes.is_empty()).then_some(namesakes)
    };
    match &(1..=parts.len()).rev().find_map(with_name_of).unwrap_or_default()[..] {
        [] => Err(GeocodeError::Unknown(query.to_owned())),
        [(first, weight), rest @ ..] if rest.iter().all(|other| other.1 * DOMINANCE <= *weight) => {
            Ok(to_match(first))
        }
        all => Err(GeocodeError::Ambiguous(
            query.to_owned(),
            all.iter().take(MAX_CANDIDATES).map(|(entry, _)| to_match(entry)).collect(),
        )),
    }
}

fn to_match(entry: &Entry) -> Match {
    let mut countries = ENTRIES.iter().take_while(|other| other.kind == NameKind::Land);
    let country = countries.find(|land| land.country_code == entry.country_code);
    let mut parts = vec![entry.name, entry.region, country.map_or("", |land| land.name)];
    parts.retain(|part| !part.is_empty());
    parts.dedup();
    let near_m = if entry.kind == NameKind::Land { 300.0 * entry.size.sqrt() } else { 0.0 };
    Match { full_name: parts.join(", "), place: entry.place, near_m: near_m.max(2000.0) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_lead_to_the_place_that_people_mean() {
        for (queries, lat_deg) in [
            (&["Paris", " PARIS, France", "Paris (FR)", "Париж"][..], 48.85),
            (&["Paris, TX", "paris, texas, usa"], 33.66),
            (&["München", "Munich", "Munchen", "Muenchen", "Mu\u{308}nchen", "慕尼黑"], 48.14),
            (&["서울특별시", "서울", "ソウル", "首尔"], 37.57),
            (&["Valencia, Spanien"], 39.47),
            (&["Washington, D.C."], 38.9),
            (&["Frankfurt (Oder)"], 52.35),
        ] {
            for query in queries {
                assert!((geocode(query).unwrap().place.lat_deg - lat_deg).abs() < 0.01, "{query}");
            }
        }
        assert_eq!(geocode("Deutschland").unwrap().full_name, "Germany");
    }

    #[test]
    fn an_ambiguous_name_lists_candidates_that_are_not() {
        let Err(GeocodeError::Ambiguous(_, candidates)) = geocode("Springfield") else { panic!() };
        assert!(candidates.len() > 5);
        assert!(
            candidates
                .iter()
                .all(|candidate| geocode(&candidate.full_name).as_ref() == Ok(candidate))
        );
        assert!(geocode("Hambrug").unwrap_err().likely_name().unwrap().starts_with("Hamburg"));
    }
}
