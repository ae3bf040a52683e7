//! A field of a hotspot: a key in TOML, or a column in a table.

use serde::Serialize;
use serde_json::{Value, json};

/// A field of a hotspot. Reading lists, the JSON Schema and the HTTP API all follow from these.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field {
    /// The proper name, and then the other names that people give it. Write them in lower case;
    /// in a list, case, accents and punctuation do not count.
    pub names: &'static [&'static str],
    /// What the field holds, and within which limits.
    pub value_type: FieldType,
    /// What an empty field is read as, written as in a list.
    pub default: Option<&'static str>,
    /// A phrase for curators, without a full stop.
    pub help: &'static str,
}

/// What a field holds. Ranges include both ends.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, schemars::JsonSchema)]
#[serde(tag = "type", content = "allowed", rename_all = "lowercase")]
pub enum FieldType {
    /// Any text.
    Text,
    /// Text that may hold a password, such as an address. The API never gives it back.
    Secret,
    /// The path of a file, relative to the list.
    File,
    /// The path of a JPEG, PNG or WebP file, whose tags may give the hotspot its name and position.
    Picture,
    /// A number within a range.
    Number([f64; 2]),
    /// A part of a whole, from 0 to 1, which may be written as a percentage.
    Fraction,
    /// Seconds within a range, which may end in `s`.
    Seconds([f64; 2]),
    /// Degrees within a range, which may have minutes and seconds.
    Degrees([f64; 2]),
    /// A latitude or a longitude in any usual spelling, or on a plane an x or a y.
    Coordinate,
    /// Metres within a range, which may have a unit. On a plane, lists give the plane's units.
    Metres([f64; 2]),
    /// One of some words.
    Choice(&'static [&'static str]),
}

impl Field {
    /// A field that has no default.
    pub const fn new(
        names: &'static [&'static str],
        value_type: FieldType,
        help: &'static str,
    ) -> Self {
        Self { names, value_type, default: None, help }
    }

    /// The same field with a default, written as in a list.
    pub const fn with_default(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }

    /// The field's proper name.
    pub const fn name(&self) -> &'static str {
        self.names[0]
    }

    /// The JSON Schema of the field's value in TOML.
    pub fn schema(&self) -> Value {
        let mut schema = match self.value_type {
            FieldType::Text | FieldType::Secret | FieldType::File | FieldType::Picture => {
                json!({ "type": "string" })
            }
            FieldType::Number([min, max])
            | FieldType::Seconds([min, max])
            | FieldType::Degrees([min, max]) => {
                json!({ "type": ["number", "string"], "minimum": min, "maximum": max })
            }
            FieldType::Fraction => {
                json!({ "type": ["number", "string"], "minimum": 0, "maximum": 1 })
            }
            // A list for a plane has other units, so no one range fits.
            FieldType::Coordinate | FieldType::Metres(_) => json!({ "type": ["number", "string"] }),
            FieldType::Choice(words) => json!({ "enum": words }),
        };
        schema["description"] = self.help.into();
        if let Some(default) = self.default {
            schema["default"] = default.parse::<f64>().map_or(default.into(), Value::from);
        }
        schema
    }
}
