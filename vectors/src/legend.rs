//! Colouring by a property: numbers in classes of about equal count, and anything else by its name.

use std::collections::BTreeMap;

use perigon_config::{Colour, Feature, VectorLayer, parse_decimal};

const DEFAULT_CLASSES: usize = 6;
/// The default colours for numbers. They run from dark to light, so that they read in order without
/// colour vision too.
const RAMP: [Colour; 5] = [
    [44, 32, 92, 255],
    [122, 44, 134, 255],
    [208, 70, 104, 255],
    [248, 150, 72, 255],
    [252, 238, 164, 255],
];
const CATEGORY_COLOURS: [Colour; 8] = [
    [236, 168, 52, 255],
    [86, 170, 232, 255],
    [56, 176, 132, 255],
    [226, 104, 84, 255],
    [176, 128, 220, 255],
    [236, 224, 110, 255],
    [232, 140, 186, 255],
    [72, 104, 196, 255],
];
/// The colour for the rarest names, when the colours have run out.
const OTHERS: Colour = [150, 154, 160, 255];
const MAX_CHARS: usize = 40;

/// What the colours of a layer mean.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Legend {
    /// The legend's heading.
    pub title: String,
    /// Each colour and its label, from the top.
    pub entries: Vec<(Colour, String)>,
}

pub(crate) struct Classes {
    pub legend: Legend,
    rule: Rule,
}

enum Rule {
    /// Rising class limits, with a colour for what lies below each and one for the rest.
    Breaks(Vec<f64>, Vec<Colour>),
    Names(BTreeMap<String, Colour>),
}

impl Classes {
    pub(crate) fn new(layer: &VectorLayer, property: &str, features: &[Feature]) -> Self {
        let values = || features.iter().filter_map(|feature| feature.value.as_deref());
        let mut numbers: Vec<_> = values().filter_map(|value| parse_decimal(value).ok()).collect();
        // A table of numbers has its `n/a` here and there.
        let (rule, entries) = if 2 * numbers.len() > values().count() {
            numbers.sort_by(f64::total_cmp);
            by_breaks(layer, &numbers)
        } else {
            by_names(layer, values())
        };
        Self {
            legend: Legend {
                title: shortened(layer.title.as_deref().unwrap_or(property)),
                entries,
            },
            rule,
        }
    }

    /// The colour of a feature's class. A feature without a value is transparent.
    pub(crate) fn colour_of(&self, feature: &Feature) -> Colour {
        let colour = |value: &str| match &self.rule {
            Rule::Breaks(breaks, colours) => parse_decimal(value)
                .ok()
                .map(|number| colours[breaks.partition_point(|&from| from <= number)]),
            Rule::Names(colours) => Some(colours.get(value).copied().unwrap_or(OTHERS)),
        };
        feature.value.as_deref().and_then(colour).unwrap_or_default()
    }
}

fn by_breaks(layer: &VectorLayer, sorted: &[f64]) -> (Rule, Vec<(Colour, String)>) {
    let classes = if layer.colours.len() > 2 { layer.colours.len() } else { DEFAULT_CLASSES };
    let mut breaks = layer.breaks.clone();
    if breaks.is_empty() {
        let rounded = |number: f64| format!("{number:.1e}").parse().unwrap_or(number);
        breaks.extend(
            (1..classes)
                .map(|class| rounded(sorted[class * sorted.len() / classes]))
                .filter(|&from| from > sorted[0]),
        );
    }
    breaks.dedup();
    let ramp = if layer.colours.is_empty() { &RAMP[..] } else { &layer.colours };
    let colour = |class: usize| {
        let at = (class * (ramp.len() - 1)) as f64 / breaks.len().max(1) as f64;
        let (from, to) = (ramp[at as usize], ramp[at.ceil() as usize]);
        [0, 1, 2, 3].map(|part| {
            (f64::from(from[part]) + (f64::from(to[part]) - f64::from(from[part])) * at.fract())
                .round() as u8
        })
    };
    let range = |class: usize| match (breaks.get(class.wrapping_sub(1)), breaks.get(class)) {
        (Some(&from), Some(&to)) => format!("{} – {}", format_number(from), format_number(to)),
        (None, Some(&to)) => format!("< {}", format_number(to)),
        (from, None) => format!("{} +", format_number(*from.unwrap_or(&sorted[0]))),
    };
    let colours = (0..=breaks.len()).map(colour).collect();
    let entries = (0..=breaks.len()).rev().map(|class| (colour(class), range(class))).collect();
    (Rule::Breaks(breaks, colours), entries)
}

fn by_names<'a>(
    layer: &VectorLayer,
    values: impl Iterator<Item = &'a str>,
) -> (Rule, Vec<(Colour, String)>) {
    let mut counts = BTreeMap::<_, usize>::new();
    values.for_each(|value| *counts.entry(value).or_default() += 1);
    let mut names = Vec::from_iter(counts);
    let colours = if layer.colours.is_empty() { &CATEGORY_COLOURS[..] } else { &layer.colours };
    names.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let others = (names.len() > colours.len()).then(|| (OTHERS, "…".to_owned()));
    names.truncate(colours.len());
    names.sort_unstable();
    let named = || colours.iter().copied().zip(names.iter().map(|name| name.0));
    (
        Rule::Names(named().map(|(colour, name)| (name.to_owned(), colour)).collect()),
        named().map(|(colour, name)| (colour, shortened(name))).chain(others).collect(),
    )
}

fn shortened(text: &str) -> String {
    text.chars().take(MAX_CHARS).collect()
}

/// A number with its thousands set apart by thin spaces, which reads the same in any language.
fn format_number(number: f64) -> String {
    if number.abs() < 10_000.0 || number.abs() >= 1e15 {
        return if number == 0.0 || (1e-6..1e15).contains(&number.abs()) {
            number.to_string()
        } else {
            format!("{number:e}")
        };
    }
    let digits = format!("{:.0}", number.abs());
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{}", if number < 0.0 { "−" } else { "" }, groups.join("\u{2009}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn legend(values: &[&str]) -> Vec<String> {
        let feature = |value: &&str| {
            let mut feature = Feature::default();
            feature.value = Some((*value).to_owned());
            feature
        };
        let features: Vec<_> = values.iter().map(feature).collect();
        Classes::new(&VectorLayer::default(), "p", &features)
            .legend
            .entries
            .into_iter()
            .map(|entry| entry.1)
            .collect()
    }

    #[test]
    fn numbers_get_round_classes_and_names_their_own() {
        assert_eq!(
            legend(&["0,5", "12.34", "n/a", "1234567"]),
            ["1\u{2009}200\u{2009}000 +", "12 – 1\u{2009}200\u{2009}000", "< 12"]
        );
        assert_eq!(legend(&["7", "7"]), ["7 +"]);
        assert_eq!(legend(&["sea", "land", "sea"]), ["land", "sea"]);
    }
}
