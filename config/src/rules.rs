//! What a TOML value may be. A rule gives the value, or says what was expected.

use std::fmt::Display;
use std::net::SocketAddr;
use std::ops::RangeInclusive;

use toml::de::DeValue;

use crate::values::{parse_address, parse_number, within};

fn expected(what: &str, value: &DeValue<'_>) -> String {
    let kind = value.type_str();
    format!("expected {what}, not {} {kind}", if kind.starts_with(['a', 'i']) { "an" } else { "a" })
}

pub(crate) fn string(value: &DeValue<'_>) -> Result<String, String> {
    value
        .as_str()
        .map(|text| text.trim().to_owned())
        .ok_or_else(|| expected("text in quotation marks", value))
}

/// A value as it would be written in a flag: a list has commas between its items.
pub(crate) fn as_text(value: &DeValue<'_>) -> Result<String, String> {
    match value {
        DeValue::Array(_) => Ok(list(value, as_text)?.join(",")),
        DeValue::Boolean(truth) => Ok(truth.to_string()),
        DeValue::Datetime(date) => Ok(date.to_string()),
        DeValue::Integer(_) | DeValue::Float(_) => Ok(any_number(value)?.to_string()),
        _ => string(value),
    }
}

/// A name, which may also be written as a bare number.
pub(crate) fn name(value: &DeValue<'_>) -> Result<String, String> {
    let name = value.as_integer().map_or_else(|| string(value), |number| Ok(number.to_string()))?;
    if name.is_empty() { Err("must not be empty".to_owned()) } else { Ok(name) }
}

pub(crate) fn boolean(value: &DeValue<'_>) -> Result<bool, String> {
    value.as_bool().ok_or_else(|| expected("true or false", value))
}

/// An address, or a port alone, which needs no quotation marks.
pub(crate) fn socket_address(value: &DeValue<'_>) -> Result<SocketAddr, String> {
    parse_address(&as_text(value)?)
}

/// Text that names a `T`.
pub(crate) fn parsed<T: std::str::FromStr<Err: Display>>(value: &DeValue<'_>) -> Result<T, String> {
    string(value)?.parse().map_err(|error: T::Err| error.to_string())
}

/// Any finite number, even one in quotation marks.
pub(crate) fn any_number(value: &DeValue<'_>) -> Result<f64, String> {
    match value {
        DeValue::Integer(whole) => i64::from_str_radix(whole.as_str(), whole.radix())
            .map(|n| n as f64)
            .map_err(|error| error.to_string()),
        DeValue::Float(number) => parse_number(number.as_str()),
        DeValue::String(text) => parse_number(text),
        _ => Err(expected("a number", value)),
    }
}

pub(crate) fn number(value: &DeValue<'_>, range: RangeInclusive<f64>) -> Result<f64, String> {
    within(any_number(value)?, range)
}

pub(crate) fn integer<T: TryFrom<i64>>(
    value: &DeValue<'_>,
    range: RangeInclusive<i64>,
) -> Result<T, String> {
    let number = any_number(value)?;
    if number.fract() != 0.0 {
        return Err(format!("{number} is not a whole number"));
    }
    T::try_from(within(number as i64, range)?).map_err(|_| format!("{number} is too large"))
}

pub(crate) fn list<T>(
    value: &DeValue<'_>,
    rule: impl Fn(&DeValue<'_>) -> Result<T, String>,
) -> Result<Vec<T>, String> {
    let items = value.as_array().ok_or_else(|| expected("a list in square brackets", value))?;
    items.iter().map(|item| rule(item.get_ref())).collect()
}

/// A list of exactly N values.
pub(crate) fn array<T, const N: usize>(
    value: &DeValue<'_>,
    rule: impl Fn(&DeValue<'_>) -> Result<T, String>,
) -> Result<[T; N], String> {
    list(value, rule)?
        .try_into()
        .map_err(|items: Vec<T>| format!("expected {N} values, not {}", items.len()))
}
