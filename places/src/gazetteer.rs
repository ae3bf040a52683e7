//! The embedded towns and countries. `data/README.md` says where they come from.

use std::io::Read;
use std::sync::LazyLock;

use perigon_geometry::LatLon;
use rustc_hash::FxHashSet;

use crate::{Name, NameKind};

/// The attribution that the wall must show with the embedded names.
pub const CREDIT: &str = "GeoNames";

/// What the official names of cities end in, in Korean, Japanese and Chinese. The longer come first.
const CITY_RANKS: [&str; 8] =
    ["특별시", "광역시", "시", "特別市", "特别市", "広域市", "广域市", "市"];

static TEXT: LazyLock<String> = LazyLock::new(|| {
    let mut text = String::new();
    flate2::read::GzDecoder::new(&include_bytes!("../data/places.tsv.gz")[..])
        .read_to_string(&mut text)
        .expect("the embedded gazetteer is gzipped UTF-8");
    text
});

pub(crate) static ENTRIES: LazyLock<Vec<Entry>> =
    LazyLock::new(|| TEXT.lines().filter_map(Entry::parse).collect());

/// One line of the gazetteer, with its columns in order.
pub(crate) struct Entry {
    pub kind: NameKind,
    /// The place's name in English.
    pub name: &'static str,
    pub place: LatLon,
    /// A town's people, or a country's square kilometres.
    pub size: f64,
    pub country_code: &'static str,
    pub region: &'static str,
    pub region_code: &'static str,
    /// The name in other languages, as `language=name` with `|` between them.
    translations: &'static str,
    /// Other spellings, with `|` between them.
    aliases: &'static str,
}

impl Entry {
    fn parse(line: &'static str) -> Option<Self> {
        let mut columns = line.split('\t');
        Some(Self {
            kind: match columns.next()? {
                "country" => NameKind::Land,
                "capital" => NameKind::Capital,
                _ => NameKind::Town,
            },
            name: columns.next()?,
            place: LatLon::new(columns.next()?.parse().ok()?, columns.next()?.parse().ok()?),
            size: columns.next()?.parse().ok()?,
            country_code: columns.next()?,
            region: columns.next()?,
            region_code: columns.next()?,
            translations: columns.next()?,
            aliases: columns.next()?,
        })
    }

    pub(crate) fn translations(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.translations.split('|').filter_map(|pair| pair.split_once('='))
    }

    pub(crate) fn aliases(&self) -> impl Iterator<Item = &'static str> {
        self.aliases.split_terminator('|')
    }

    pub(crate) fn to_name(&self, language: &str) -> Name {
        let translation =
            (language != "en").then(|| self.translations().find(|pair| pair.0 == language));
        let text = translation.flatten().map_or(self.name, |pair| pair.1);
        match self.kind {
            NameKind::Land => Name::area(text, self.place, self.kind, 1000.0 * self.size.sqrt()),
            NameKind::Capital => Name::capital(text, self.place, self.size),
            _ => Name::town(text, self.place, self.size),
        }
    }
}

/// A city's name as people write it, if the official one ends in its rank: 서울 for 서울특별시.
pub(crate) fn without_rank(name: &str) -> Option<&str> {
    let short = CITY_RANKS.iter().find_map(|rank| name.strip_suffix(rank));
    short.filter(|short| short.chars().count() > 1)
}

/// Every embedded name in a language, such as `de`; in English where it has no other.
pub fn embedded_names(language: &str) -> Vec<Name> {
    ENTRIES.iter().map(|entry| entry.to_name(language)).collect()
}

/// How many of a text's words occur, letter for letter, in the names of places. Words in ASCII do not
/// count, nor those that are so short that they might by chance.
pub fn count_known_words(text: &str) -> usize {
    fn words(text: &str) -> impl Iterator<Item = &str> {
        text.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic())
            .filter(|word| word.len() > 3 && !word.is_ascii())
    }
    static KNOWN: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        words(&TEXT).flat_map(|word| [word].into_iter().chain(without_rank(word))).collect()
    });
    words(text).filter(|word| KNOWN.contains(word)).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_is_read_and_munich_has_its_name_in_each_language() {
        assert_eq!(ENTRIES.len(), TEXT.lines().count());
        let index = ENTRIES.iter().position(|entry| entry.name == "Munich").unwrap();
        assert_eq!(
            ["de", "ar", "hi", "zh", "xx"]
                .map(|language| ENTRIES[index].to_name(language).text.into_string()),
            ["München", "ميونخ", "म्यूनिख", "慕尼黑", "Munich"]
        );
    }
}
