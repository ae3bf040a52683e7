//! What a TOML value may be. A [`Rule`] both reads a value and describes it in JSON Schema, so
//! that the two cannot part.
//!
//! A schema gives the plain way to write a value. Reading also forgives others, such as a number in
//! quotation marks or a word in capitals.

use std::net::SocketAddr;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::{Value, json};
use toml::de::DeValue;

use crate::values::{beside, choice, parse_address, parse_number, within};

type Reader<'r, T> = dyn FnMut(&DeValue<'_>) -> Result<T, String> + 'r;

/// How to read a TOML value as a `T`, and the JSON Schema of such values.
pub(crate) struct Rule<'r, T> {
    read: Box<Reader<'r, T>>,
    pub schema: Value,
}

impl<'r, T: 'r> Rule<'r, T> {
    pub(crate) fn new(
        schema: Value,
        read: impl FnMut(&DeValue<'_>) -> Result<T, String> + 'r,
    ) -> Self {
        Self { read: Box::new(read), schema }
    }

    /// Gives the value, or says what was expected.
    pub(crate) fn read(&mut self, value: &DeValue<'_>) -> Result<T, String> {
        (self.read)(value)
    }

    /// This rule, followed by a step that may refuse what it has read.
    pub(crate) fn and_then<U: 'r>(
        self,
        mut step: impl FnMut(T) -> Result<U, String> + 'r,
    ) -> Rule<'r, U> {
        let Self { mut read, schema } = self;
        Rule::new(schema, move |value| step(read(value)?))
    }

    /// This rule, followed by a conversion of what it has read.
    pub(crate) fn map<U: 'r>(self, mut convert: impl FnMut(T) -> U + 'r) -> Rule<'r, U> {
        self.and_then(move |value| Ok(convert(value)))
    }

    /// Adds a keyword to the schema, for what a later step checks.
    pub(crate) fn with(mut self, keyword: &str, value: impl Serialize) -> Self {
        self.schema[keyword] = json!(value);
        self
    }

    /// Gives the schema a range that a later step checks.
    pub(crate) fn with_range<N: Serialize>(self, range: &RangeInclusive<N>) -> Self {
        self.with("minimum", range.start()).with("maximum", range.end())
    }
}

/// Text in quotation marks, without the spaces around it.
pub(crate) fn string<'r>() -> Rule<'r, String> {
    untrimmed_string().map(|text| text.trim().to_owned())
}

/// Text in quotation marks, exactly as it is written.
pub(crate) fn untrimmed_string<'r>() -> Rule<'r, String> {
    Rule::new(json!({ "type": "string" }), |value| read_string(value).map(str::to_owned))
}

/// Any value, as it would be written in a flag. `schema` says which values the next step takes.
pub(crate) fn flag_text<'r>(schema: Value) -> Rule<'r, String> {
    Rule::new(schema, as_text)
}

/// One text or a list of them, as it would be written in a flag: with commas between the items.
pub(crate) fn comma_separated<'r>() -> Rule<'r, String> {
    flag_text(json!({ "type": ["string", "array"], "items": { "type": "string" } }))
}

/// A name that is not empty, which may also be written as a bare number.
pub(crate) fn name<'r>() -> Rule<'r, String> {
    Rule::new(json!({ "type": ["string", "integer"], "minLength": 1 }), |value| {
        let name = match value.as_integer() {
            Some(number) => number.to_string(),
            None => read_string(value)?.trim().to_owned(),
        };
        if name.is_empty() { Err("must not be empty".to_owned()) } else { Ok(name) }
    })
}

/// A name that is safe as a file's name.
pub(crate) fn id<'r>() -> Rule<'r, String> {
    const MAX_BYTES: usize = 64;
    name().with("maxLength", MAX_BYTES).and_then(|id| {
        if id.len() <= MAX_BYTES && id.chars().all(|c| c.is_alphanumeric() || "-_".contains(c)) {
            Ok(id)
        } else {
            Err(format!("use up to {MAX_BYTES} letters, digits, `-` and `_`"))
        }
    })
}

/// A path, relative to `folder`.
pub(crate) fn path(folder: &Path) -> Rule<'_, PathBuf> {
    string().map(|written| beside(folder, &written))
}

/// One path or a list of them, relative to `folder`.
pub(crate) fn paths(folder: &Path) -> Rule<'_, Vec<PathBuf>> {
    let mut one = path(folder);
    let mut many = list(path(folder));
    Rule::new(json!({ "type": ["string", "array"], "items": one.schema }), move |value| {
        if value.is_array() { many.read(value) } else { Ok(vec![one.read(value)?]) }
    })
}

pub(crate) fn boolean<'r>() -> Rule<'r, bool> {
    Rule::new(json!({ "type": "boolean" }), |value| {
        value.as_bool().ok_or_else(|| expected("true or false", value))
    })
}

/// One of some words, each with its meaning.
pub(crate) fn one_of<'r, T: Copy>(choices: &'r [(&str, T)]) -> Rule<'r, T> {
    let words: Vec<_> = choices.iter().map(|(word, _)| word).collect();
    string().with("enum", words).and_then(|word| choice(&word, choices))
}

/// An address, or a port alone, which needs no quotation marks.
pub(crate) fn socket_address<'r>() -> Rule<'r, SocketAddr> {
    flag_text(json!({ "type": ["string", "integer"] }))
        .with_range(&(0..=u16::MAX))
        .and_then(|text| parse_address(&text))
}

/// Any finite number.
pub(crate) fn any_number<'r>() -> Rule<'r, f64> {
    Rule::new(json!({ "type": "number" }), read_number)
}

/// A number within a range.
pub(crate) fn number<'r>(range: RangeInclusive<f64>) -> Rule<'r, f64> {
    any_number().with_range(&range).and_then(move |number| within(number, range.clone()))
}

/// A whole number within a range.
pub(crate) fn integer<'r, T: TryFrom<i64> + 'r>(range: RangeInclusive<i64>) -> Rule<'r, T> {
    any_number().with("type", "integer").with_range(&range).and_then(move |number| {
        if number.fract() != 0.0 {
            return Err(format!("{number} is not a whole number"));
        }
        T::try_from(within(number as i64, range.clone())?)
            .map_err(|_| format!("{number} is too large"))
    })
}

/// A list of any length.
pub(crate) fn list<'r, T: 'r>(mut item: Rule<'r, T>) -> Rule<'r, Vec<T>> {
    Rule::new(json!({ "type": "array", "items": item.schema }), move |value| {
        let items = value.as_array().ok_or_else(|| expected("a list in square brackets", value))?;
        items.iter().map(|value| item.read(value.get_ref())).collect()
    })
}

/// A list of exactly N values.
pub(crate) fn array<'r, T: 'r, const N: usize>(item: Rule<'r, T>) -> Rule<'r, [T; N]> {
    list(item).with("minItems", N).with("maxItems", N).and_then(|items| {
        items
            .try_into()
            .map_err(|items: Vec<T>| format!("expected {N} values, not {}", items.len()))
    })
}

/// A value as it would be written in a flag: a list has commas between its items.
pub(crate) fn as_text(value: &DeValue<'_>) -> Result<String, String> {
    match value {
        DeValue::Array(items) => {
            let texts = items.iter().map(|item| as_text(item.get_ref()));
            Ok(texts.collect::<Result<Vec<_>, _>>()?.join(","))
        }
        DeValue::Boolean(truth) => Ok(truth.to_string()),
        DeValue::Datetime(date) => Ok(date.to_string()),
        DeValue::Integer(_) | DeValue::Float(_) => Ok(read_number(value)?.to_string()),
        _ => Ok(read_string(value)?.trim().to_owned()),
    }
}

fn read_string<'v>(value: &'v DeValue<'_>) -> Result<&'v str, String> {
    value.as_str().ok_or_else(|| expected("text in quotation marks", value))
}

/// Reads any finite number, even one in quotation marks.
fn read_number(value: &DeValue<'_>) -> Result<f64, String> {
    match value {
        DeValue::Integer(whole) => i64::from_str_radix(whole.as_str(), whole.radix())
            .map(|n| n as f64)
            .map_err(|error| error.to_string()),
        DeValue::Float(number) => parse_number(number.as_str()),
        DeValue::String(text) => parse_number(text),
        _ => Err(expected("a number", value)),
    }
}

fn expected(what: &str, value: &DeValue<'_>) -> String {
    let kind = value.type_str();
    format!("expected {what}, not {} {kind}", if kind.starts_with(['a', 'i']) { "an" } else { "a" })
}
