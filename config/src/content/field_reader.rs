//! Reading one record's fields by their types.

use std::path::Path;

use super::field::{Field, FieldType};
use super::media::Media;
use super::tags::Tags;
use crate::coordinates::parse_angle;
use crate::records::{Record, RecordError};
use crate::values::{choice, parse_decimal, within};

/// Reads the fields of one hotspot. Its errors name the field, and get the file and the line later.
pub struct FieldReader<'a> {
    /// The list, which the record's paths are relative to.
    list: &'a Path,
    pub(super) record: &'a Record,
    /// What is shown, but may not be what was meant.
    pub(super) warnings: Vec<RecordError>,
    /// The files that have been found, by their fields' names.
    pub(super) files: Vec<(&'static str, Media)>,
    /// The last picture that was read.
    pub(super) picture: Option<TaggedPicture>,
}

/// A picture's file, with its size and its Exif and XMP tags.
pub struct TaggedPicture {
    /// The file.
    pub media: Media,
    pub(super) tags: Tags,
}

impl<'a> FieldReader<'a> {
    pub(super) fn new(list: &'a Path, record: &'a Record) -> Self {
        Self { list, record, warnings: Vec::new(), files: Vec::new(), picture: None }
    }

    /// The field's text as it is written, or else its default.
    pub fn text(&self, field: &Field) -> Option<&'a str> {
        self.record.text(field.names).or(field.default)
    }

    /// The value of a field of any numeric type, checked against its range.
    pub fn number(&self, field: &Field) -> Result<Option<f64>, RecordError> {
        self.parse(field, |text| match field.value_type {
            FieldType::Number([min, max]) => within(parse_decimal(text)?, min..=max),
            FieldType::Fraction => match text.strip_suffix('%') {
                Some(percent) => Ok(within(parse_decimal(percent)?, 0.0..=100.0)? / 100.0),
                None => within(parse_decimal(text)?, 0.0..=1.0),
            },
            FieldType::Seconds([min, max]) => {
                within(parse_decimal(text.trim_end_matches('s'))?, min..=max)
            }
            FieldType::Degrees([min, max]) => within(parse_angle(text)?.0, min..=max),
            FieldType::Metres([min, max]) => within(self.record.length_m(text)?, min..=max),
            other => Err(format!("is declared as {other:?}, and cannot be read as a number")),
        })
    }

    /// The chosen word of a [`FieldType::Choice`], as the field spells it.
    pub fn choice(&self, field: &Field) -> Result<Option<&'static str>, RecordError> {
        self.parse(field, |text| match field.value_type {
            FieldType::Choice(words) => {
                choice(text, &words.iter().map(|&word| (word, word)).collect::<Vec<_>>())
            }
            other => Err(format!("is declared as {other:?}, and cannot be read as a choice")),
        })
    }

    /// The value of a field by a rule of the kind's own. The rule's error is the cause.
    pub fn parse<T>(
        &self,
        field: &Field,
        rule: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<Option<T>, RecordError> {
        let value = self.text(field).map(rule).transpose();
        value.map_err(|cause| self.error(field, format!("`{}`: {cause}", field.name())))
    }

    /// The file that a field must name. `what` is its name in messages, such as "sound".
    pub fn file(&mut self, field: &Field, what: &str) -> Result<Media, RecordError> {
        let media = match self.text(field) {
            None => Err(self
                .error(field, format!("there is no `{}`", field.name()))
                .cure(format!("give the {what}'s file there"))),
            Some(address) if address.contains("://") && !address.starts_with("file:") => Err(self
                .error(field, format!("the {what} is on the web"))
                .cure("save it beside this file, and give its name")),
            Some(path) => Media::find(self.list, path).map_err(|cure| {
                self.error(field, format!("the {what} `{path}` is missing")).cure(cure)
            }),
        }?;
        self.files.push((field.name(), media.clone()));
        Ok(media)
    }

    /// The picture that a field must name. Its tags stand in for a missing name or position.
    pub fn picture(&mut self, field: &Field, what: &str) -> Result<&TaggedPicture, RecordError> {
        let media = self.file(field, what)?;
        let tags = Tags::read(&media)
            .map_err(|cause| self.error(field, format!("the {what} {media} {cause}")))?;
        Ok(self.picture.insert(TaggedPicture { media, tags }))
    }

    /// A mistake on the field's line. Leave secrets out of `cause`.
    pub fn error(&self, field: &Field, cause: impl Into<String>) -> RecordError {
        self.record.error(field.names, cause)
    }

    /// Reports something that may be a mistake, though the hotspot is shown.
    pub fn warn(&mut self, warning: RecordError) {
        self.warnings.push(warning);
    }
}
