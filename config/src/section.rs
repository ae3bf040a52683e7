//! Reading TOML key by key, so that one pass finds every mistake.
//!
//! A [`Section`] remembers which keys were asked for. Whatever else it holds is a mistake, and the
//! nearest of those keys is probably what was meant. A reader that finds a bad value notes it and
//! goes on as if the key were absent.
//!
//! The same readers make the JSON Schema: [`describe`] runs them on empty tables, and each key that
//! they ask for adds its rule, default and help. So a reader must ask for all its keys even when
//! none is there, and use [`Section::branch`] where the keys depend on other values.

use std::ops::Range;
use std::path::Path;

use serde::Serialize;
use serde_json::{Map, Value, json};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::document::Document;
use crate::records::{ColumnNames, Record, is_name_of};
use crate::rules::{Rule, as_text, integer};
use crate::values::nearest;
use crate::{Problems, text};

const MAX_BYTES: u64 = 16 << 20;
/// The newest version of the TOML formats.
const VERSION: i64 = 1;

/// Reads a TOML file through `read`.
pub(crate) fn read_file<T>(
    file: &Path,
    read: impl FnOnce(&mut Section<'_>) -> T,
) -> Result<T, Problems> {
    read_text(file, &text::decode(&text::read_bytes(file, MAX_BYTES)?), read)
}

/// Reads TOML through `read`, as if `file` held this text.
pub(crate) fn read_text<T>(
    file: &Path,
    text: &str,
    read: impl FnOnce(&mut Section<'_>) -> T,
) -> Result<T, Problems> {
    let document = Document::new(file, text);
    let value = match DeTable::parse(text) {
        Ok(table) => {
            let title = "the top of the file".to_owned();
            Some(Section::new(&document, title, table.get_ref(), 0..0).read(|root| {
                check_version(root);
                read(root)
            }))
        }
        Err(error) => {
            document.note_syntax_error(&error);
            None
        }
    };
    document.finish(value)
}

/// The JSON Schema of the files that `read` reads.
pub(crate) fn describe(read: impl FnOnce(&mut Section<'_>)) -> Value {
    let ((), schema) = describe_table(|root| {
        check_version(root);
        read(root);
    });
    schema
}

/// Runs `read` on an empty table, and gives its result and the schema of the keys that it asked for.
fn describe_table<T>(read: impl FnOnce(&mut Section<'_>) -> T) -> (T, Value) {
    let document = Document::new(Path::new(""), "");
    let table = DeTable::new();
    let mut section = Section::new(&document, String::new(), &table, 0..0);
    section.properties = Some(Map::new());
    let value = read(&mut section);
    let mut schema = json!({ "type": "object", "additionalProperties": false, "properties": section.properties });
    if !section.required.is_empty() {
        schema["required"] = json!(section.required);
    }
    (value, schema)
}

fn check_version(root: &mut Section<'_>) {
    let rule = integer::<i64>(1..=i64::MAX).with("maximum", VERSION);
    let version = root.get("version", rule, "The format's version");
    if let Some(version) = version.filter(|&version| version > VERSION) {
        let cause =
            format!("this file has version {version}, and this Perigon reads up to {VERSION}");
        root.complain("version", cause, "upgrade Perigon");
    }
}

/// One table of a file, which is being read or described.
pub(crate) struct Section<'a> {
    document: &'a Document<'a>,
    /// What messages call the table.
    title: String,
    table: &'a DeTable<'a>,
    span: Range<usize>,
    /// The keys that have been asked for, in that order.
    known: Vec<&'static str>,
    /// Keys that are no mistake, though nobody asked for them by that name.
    excused: Vec<&'a str>,
    /// The schema of each key that has been asked for. `None` unless the table is being described.
    properties: Option<Map<String, Value>>,
    /// The keys that the schema requires.
    required: Vec<&'static str>,
}

impl<'a> Section<'a> {
    fn new(
        document: &'a Document<'a>,
        title: String,
        table: &'a DeTable<'a>,
        span: Range<usize>,
    ) -> Self {
        Self {
            document,
            title,
            table,
            span,
            known: Vec::new(),
            excused: Vec::new(),
            properties: None,
            required: Vec::new(),
        }
    }

    /// Runs `read`, and notes each key that it has not asked for.
    fn read<T>(mut self, read: impl FnOnce(&mut Section<'_>) -> T) -> T {
        let value = read(&mut self);
        let is_known = |key: &str| self.known.contains(&key) || self.excused.contains(&key);
        for key in self.table.keys().filter(|key| !is_known(key.get_ref())) {
            let cure = nearest(key.get_ref(), self.known.iter().copied()).map(|nearest| {
                format!("did you mean `{nearest}`? The keys here are {}", self.known.join(", "))
            });
            let cause = format!("`{}` is not a key of {}", key.get_ref(), self.title);
            self.document.note(key.span(), cause, cure);
        }
        value
    }

    fn value(&mut self, key: &'static str) -> Option<&'a Spanned<DeValue<'a>>> {
        self.known.push(key);
        self.table.get(key)
    }

    fn is_describing(&self) -> bool {
        self.properties.is_some()
    }

    fn add_property(&mut self, key: &str, mut schema: Value, help: &str) {
        if let Some(properties) = &mut self.properties {
            schema["description"] = help.into();
            properties.insert(key.to_owned(), schema);
        }
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    /// The value of a key, if it is there and `rule` accepts it. `help` describes it in the schema.
    pub(crate) fn get<'r, T: 'r>(
        &mut self,
        key: &'static str,
        mut rule: Rule<'r, T>,
        help: &str,
    ) -> Option<T> {
        self.add_property(key, rule.schema.take(), help);
        let value = self.value(key)?;
        rule.read(value.get_ref())
            .map_err(|cause| self.document.note(value.span(), format!("`{key}`: {cause}"), None))
            .ok()
    }

    /// Like [`Self::get`], for a key whose default is always the same, and so is in the schema.
    pub(crate) fn get_or<'r, T: Serialize + 'r>(
        &mut self,
        key: &'static str,
        rule: Rule<'r, T>,
        default: T,
        help: &str,
    ) -> T {
        self.get(key, rule.with("default", &default), help).unwrap_or(default)
    }

    /// Like [`Self::get`], for a key that must be there.
    pub(crate) fn require<'r, T: 'r>(
        &mut self,
        key: &'static str,
        rule: Rule<'r, T>,
        help: &str,
    ) -> Option<T> {
        if !self.has(key) {
            self.document.note(self.span.clone(), format!("{} lacks `{key}`", self.title), None);
        }
        self.describe_as_required(key);
        self.get(key, rule, help)
    }

    /// Makes the schema require a key. Reporting its absence is left to the caller.
    pub(crate) fn describe_as_required(&mut self, key: &'static str) {
        self.required.push(key);
    }

    /// Reads through `with` if there is a `case`, and else through `without`. The schema has the
    /// keys of both and requires none of them; for it, `with` is given `widest_case`.
    pub(crate) fn branch<C, T>(
        &mut self,
        case: Option<C>,
        widest_case: C,
        with: impl FnOnce(&mut Self, C) -> T,
        without: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if self.is_describing() {
            let required = self.required.len();
            with(self, widest_case);
            let value = without(self);
            self.required.truncate(required);
            return value;
        }
        match case {
            Some(case) => with(self, case),
            None => without(self),
        }
    }

    /// The table as a record, whose keys may have any of their fields' names. `schemas` gives the
    /// schema of each field, by its proper name.
    pub(crate) fn record(
        &mut self,
        fields: &[ColumnNames],
        schemas: impl FnOnce() -> Map<String, Value>,
    ) -> Record {
        if let Some(properties) = &mut self.properties {
            properties.extend(schemas());
        }
        self.known.extend(fields.iter().map(|field| field[0]));
        let mut record = Record::on_line(self.document.line_at(self.span.start));
        for (key, value) in self.table {
            let key = key.get_ref().as_ref();
            let folded = perigon_places::fold(key);
            if fields.iter().any(|field| is_name_of(&folded, field)) {
                self.excused.push(key);
                match as_text(value.get_ref()) {
                    Ok(text) => record.add(key, &text, self.document.line_at(value.span().start)),
                    Err(cause) => {
                        self.document.note(value.span(), format!("`{key}`: {cause}"), None)
                    }
                }
            }
        }
        record
    }

    /// Leaves some keys to another reader of the same file.
    pub(crate) fn leave(&mut self, keys: &[&'static str]) {
        self.known.extend(keys);
    }

    /// Leaves all the keys that are not asked for to another reader of the same file.
    pub(crate) fn leave_the_rest(&mut self) {
        self.excused.extend(self.table.keys().map(|key| key.get_ref().as_ref()));
    }

    /// Notes as a mistake each of some keys that have their use, but not in this file.
    pub(crate) fn refuse(&mut self, keys: &[&'static str], why: &str) {
        self.leave(keys);
        for key in keys.iter().filter(|key| self.has(key)) {
            self.complain(key, format!("`{key}` {why}"), "");
        }
    }

    /// Reads `[key]`, or an empty table if there is none.
    pub(crate) fn section<T>(
        &mut self,
        key: &'static str,
        help: &str,
        read: impl FnOnce(&mut Section<'_>) -> T,
    ) -> T {
        if self.is_describing() {
            let (value, schema) = describe_table(read);
            self.add_property(key, schema, help);
            return value;
        }
        let empty = DeTable::new();
        let value = self.value(key);
        let table = value.and_then(|value| value.get_ref().as_table());
        if let (Some(value), None) = (value, table) {
            self.document.note(
                value.span(),
                format!("`{key}` must be one table"),
                Some(format!("write [{key}] on a line of its own")),
            );
        }
        let span = value.map_or(0..0, Spanned::span);
        Section::new(self.document, format!("[{key}]"), table.unwrap_or(&empty), span).read(read)
    }

    /// Reads each `[[key]]`, of which there may be `max`. A lone `[key]` counts as one.
    pub(crate) fn sections<T>(
        &mut self,
        key: &'static str,
        max: usize,
        help: &str,
        mut read: impl FnMut(&mut Section<'_>) -> Option<T>,
    ) -> Vec<T> {
        if self.is_describing() {
            let (_, mut item) = describe_table(read);
            item["description"] = help.into();
            let schema = json!({ "type": "array", "items": item, "maxItems": max });
            self.add_property(key, schema, help);
            return Vec::new();
        }
        let Some(value) = self.value(key) else { return Vec::new() };
        let items = value.get_ref().as_array().map_or(std::slice::from_ref(value), |array| array);
        if let Some(extra) = items.get(max) {
            self.document.note(
                extra.span(),
                format!("there are {} of [[{key}]], and the limit is {max}", items.len()),
                None,
            );
        }
        let read_item = |item: &'a Spanned<DeValue<'a>>| match item.get_ref().as_table() {
            Some(table) => Section::new(self.document, format!("[[{key}]]"), table, item.span())
                .read(&mut read),
            None => {
                self.document.note(
                    item.span(),
                    format!("`{key}` must be a table"),
                    Some(format!("write [[{key}]] on a line of its own")),
                );
                None
            }
        };
        items.iter().take(max).filter_map(read_item).collect()
    }

    /// Notes a mistake that no single value shows, at a key or else at the table's header.
    pub(crate) fn complain(&self, key: &str, cause: impl Into<String>, cure: &str) {
        let span = self.table.get(key).map_or(self.span.clone(), Spanned::span);
        self.document.note(span, cause, (!cure.is_empty()).then(|| cure.to_owned()));
    }

    /// The folder that the file's paths are relative to.
    pub(crate) fn folder(&self) -> &'a Path {
        self.document.file.parent().unwrap_or(Path::new(""))
    }
}
