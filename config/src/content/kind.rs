//! The kinds of hotspot that lists may name.

use std::sync::Arc;

use perigon_model::HotspotKind;
use serde_json::{Map, Value, json};

use super::common_fields;
use super::field::{Field, FieldType};
use super::field_reader::FieldReader;
use crate::records::RecordError;
use crate::values::choice;

/// The `kind` of a record that is only a sound, and has no marker.
pub(super) const REGION: &str = "region";

/// How lists write one kind of hotspot.
#[derive(Debug)]
pub struct KindDefinition {
    /// The `kind` in lists, in lower case.
    pub name: &'static str,
    /// Other words that a `kind` column may have for it.
    pub aliases: &'static [&'static str],
    /// What curators choose in the console, such as "A webcam".
    pub title: &'static str,
    /// The kind's own fields, besides those that every hotspot has.
    pub fields: &'static [Field],
    /// Reads those fields into the kind's settings.
    pub read: fn(&mut FieldReader<'_>) -> Result<HotspotKind, RecordError>,
}

/// The kinds of hotspot that lists may name.
#[derive(Clone, Debug)]
pub struct KindTable(Arc<[&'static KindDefinition]>);

impl KindDefinition {
    /// Whether a picture's tags may give such a hotspot its name and its position.
    pub(super) fn has_picture(&self) -> bool {
        self.fields.iter().any(|field| field.value_type == FieldType::Picture)
    }

    /// The kind's own field of this proper name.
    pub fn field(&self, name: &str) -> Option<&'static Field> {
        self.fields.iter().find(|field| field.name() == name)
    }
}

impl KindTable {
    /// `default` is the kind of a hotspot that names none.
    pub fn new(
        default: &'static KindDefinition,
        others: impl IntoIterator<Item = &'static KindDefinition>,
    ) -> Self {
        Self([default].into_iter().chain(others).collect())
    }

    /// All the kinds, the default first.
    pub fn all(&self) -> &[&'static KindDefinition] {
        &self.0
    }

    /// The kind of a hotspot that names none.
    pub fn default_kind(&self) -> &'static KindDefinition {
        self.0[0]
    }

    /// The kind that a `kind` column means by a word, or `None` for a region. The error lists the
    /// words that are allowed.
    pub(super) fn by_word(&self, word: &str) -> Result<Option<&'static KindDefinition>, String> {
        let lowercase = word.to_lowercase();
        if let Some(&kind) = self.0.iter().find(|kind| kind.aliases.contains(&lowercase.as_str())) {
            return Ok(Some(kind));
        }
        let named = self.0.iter().map(|&kind| (kind.name, Some(kind)));
        choice(word, &named.chain([(REGION, None)]).collect::<Vec<_>>())
    }

    /// The kind whose proper name a word is, in any case.
    pub(super) fn by_name(&self, word: &str) -> Option<&'static KindDefinition> {
        choice(word, &self.0.iter().map(|&kind| (kind.name, kind)).collect::<Vec<_>>()).ok()
    }

    /// Every field that a hotspot of any kind may have. Kinds that share a name each list it.
    pub fn fields(&self) -> impl Iterator<Item = &'static Field> {
        common_fields::OF_HOTSPOT.iter().chain(self.0.iter().flat_map(|kind| kind.fields))
    }

    /// The `properties` of a `[[hotspot]]` in a JSON Schema. Where kinds disagree about a field,
    /// each one's meaning is allowed.
    pub fn schema_properties(&self) -> Map<String, Value> {
        let schema_of = |name: &str| {
            let mut meanings = Vec::new();
            for schema in self.fields().filter(|field| field.name() == name).map(Field::schema) {
                if !meanings.contains(&schema) {
                    meanings.push(schema);
                }
            }
            if meanings.len() == 1 {
                return meanings.remove(0);
            }
            let helps: Vec<_> =
                meanings.iter().filter_map(|schema| schema["description"].as_str()).collect();
            json!({ "description": helps.join(". "), "anyOf": meanings })
        };
        let mut properties: Map<_, _> =
            self.fields().map(|field| (field.name().to_owned(), schema_of(field.name()))).collect();
        let names: Vec<_> = self.0.iter().map(|kind| kind.name).collect();
        let kind = common_fields::KIND;
        properties[kind.name()] =
            json!({ "description": kind.help, "enum": names, "default": names[0] });
        properties
    }
}
