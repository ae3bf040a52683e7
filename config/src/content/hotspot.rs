//! What one record of a list means.

use std::path::Path;
use std::sync::Arc;

use perigon_geometry::LatLon;
use perigon_model::Hotspot;

use super::columns::{self, CAPTION, CREDIT, KIND, LOOSE_KIND, NAME, PLACE};
use super::common_fields::{NEAR, RADIUS, REACH, SOUND, VOLUME};
use super::field::{Field, FieldType};
use super::field_reader::FieldReader;
use super::kind::{KindDefinition, KindTable};
use super::position;
use super::sound::Sound;
use crate::records::{ColumnNames, Record, RecordError};
use crate::text::one_line;

const DEFAULT_REACH_M: f64 = 100_000.0;
const MAX_NAME_CHARS: usize = 200;
const MAX_CAPTION_CHARS: usize = 2000;

/// A hotspot, and how its list writes it.
#[derive(Clone, Debug)]
pub struct ListedHotspot {
    /// The hotspot.
    pub hotspot: Arc<Hotspot>,
    /// The line on which its record begins.
    pub line: usize,
    /// The text of its kind's own fields, by name. Secrets are left out, and so are files that were
    /// not used or lie outside the list's folder.
    pub fields: Vec<(&'static str, String)>,
}

/// Reads one record, and notes every mistake in it.
pub(super) struct RecordReader<'a> {
    list: &'a Path,
    pub fields: FieldReader<'a>,
    pub mistakes: Vec<RecordError>,
    /// Whether to search the gazetteer for what a misspelt place may be, which is slow.
    suggests_places: bool,
}

impl<'a> RecordReader<'a> {
    /// The record's paths are relative to `file`, which is `list` itself or a photo in that folder.
    pub(super) fn new(
        list: &'a Path,
        file: &'a Path,
        record: &'a Record,
        suggests_places: bool,
    ) -> Self {
        Self { list, fields: FieldReader::new(file, record), mistakes: Vec::new(), suggests_places }
    }

    /// Notes a mistake, and goes on without the value.
    fn or_note<T>(&mut self, value: Result<T, RecordError>) -> Option<T> {
        value.map_err(|error| self.mistakes.push(error)).ok()
    }

    pub(super) fn number(&mut self, field: &Field) -> Option<f64> {
        self.or_note(self.fields.number(field)).flatten()
    }

    pub(super) fn caption(&mut self) -> Option<String> {
        let text = self.fields.record.text(CAPTION)?;
        let lines: Vec<_> = text.lines().map(one_line).filter(|line| !line.is_empty()).collect();
        Some(self.shortened(CAPTION, lines.join("\n"), MAX_CAPTION_CHARS))
    }

    fn shortened(&mut self, column: ColumnNames, text: String, max_chars: usize) -> String {
        let Some((end, _)) = text.char_indices().nth(max_chars) else { return text };
        let cause = format!("the `{}` is cut off after {max_chars} characters", column[0]);
        self.fields.warn(self.fields.record.error(column, cause));
        format!("{}…", &text[..end])
    }

    /// The record's kind, or `None` for a region.
    fn kind(&self, kinds: &KindTable) -> Result<Option<&'static KindDefinition>, RecordError> {
        let record = self.fields.record;
        let loose = || record.text(LOOSE_KIND).and_then(|word| kinds.by_name(word));
        let stated = record.get(KIND, |word| kinds.by_word(word))?;
        Ok(stated.unwrap_or_else(|| Some(loose().unwrap_or(kinds.default_kind()))))
    }

    /// The position and the `near` to arrive at. Coordinates come first, then a `place`, then the
    /// picture's tags, then the name.
    fn position(&mut self, may_lack: bool) -> Option<(LatLon, f64)> {
        let record = self.fields.record;
        let given = self.or_note(position::coordinates(record))?;
        if let Some(warning) = given.and_then(|place| position::warning_about(record, place)) {
            self.fields.warn(warning);
        }
        let tagged = self.fields.picture.as_ref().and_then(|picture| picture.tags.position());
        match given.or(tagged.filter(|_| record.text(PLACE).is_none())) {
            Some(place) => Some((place, Hotspot::DEFAULT_NEAR_M)),
            None if may_lack && record.text(PLACE).is_none() => None,
            None => self
                .or_note(position::look_up(record, self.suggests_places))
                .map(|found| (found.place, found.near_m)),
        }
    }

    /// The `name`, or else the `place`, or else the picture's title or the name of its file.
    fn name(&mut self) -> Option<String> {
        let record = self.fields.record;
        let of_picture = || {
            let stem = Path::new(record.text(columns::SOURCE)?).file_stem()?.to_str()?;
            let title = self.fields.picture.as_ref()?.tags.text("title");
            Some(title.map_or_else(|| stem.replace('_', " "), str::to_owned))
        };
        let name =
            record.text(NAME).or(record.text(PLACE)).map(str::to_owned).or_else(of_picture)?;
        Some(self.shortened(NAME, one_line(&name), MAX_NAME_CHARS))
    }

    /// The hotspot and its sound, as far as they are free of mistakes. A region is only a sound.
    pub(super) fn read(&mut self, kinds: &KindTable) -> (Option<ListedHotspot>, Option<Sound>) {
        let record = self.fields.record;
        let stated = self.or_note(self.kind(kinds));
        let is_region = matches!(stated, Some(None));
        let definition = stated.flatten();
        let kind = definition.and_then(|definition| {
            let kind = (definition.read)(&mut self.fields);
            self.or_note(kind)
        });
        // A picture that is missing may well have had the position and the name.
        let may_lack =
            !is_region && kind.is_none() && definition.is_none_or(KindDefinition::has_picture);
        let position = self.position(may_lack);
        let name = self.name();
        if name.is_none() && !may_lack && !is_region {
            let error = record.error(&[], "there is no `name`");
            self.mistakes.push(error.cure("give one, for visitors to read"));
        }
        let caption = self.caption().unwrap_or_default();
        let near_m = self.number(&NEAR);
        let credit = one_line(record.text(CREDIT).unwrap_or_default());
        let credit = self.shortened(CREDIT, credit, MAX_NAME_CHARS);
        let sound = self.sound(is_region, position.map(|(place, _)| place));

        let (Some(name), Some((place, default_near_m)), Some(kind), Some(definition)) =
            (name, position, kind, definition)
        else {
            return (None, sound);
        };
        let near_m = near_m.unwrap_or(default_near_m);
        let hotspot = Arc::new(Hotspot { name, place, near_m, caption, credit, kind });
        let fields = definition.fields.iter().filter_map(|field| self.shown_text(field)).collect();
        (Some(ListedHotspot { hotspot, line: record.line, fields }), sound)
    }

    /// A field's name and what an editor may show of it.
    fn shown_text(&self, field: &Field) -> Option<(&'static str, String)> {
        let text = match field.value_type {
            FieldType::Secret => return None,
            FieldType::File | FieldType::Picture => {
                let (_, media) =
                    self.fields.files.iter().find(|(name, _)| *name == field.name())?;
                media.as_named_in(self.list)?
            }
            _ => self.fields.record.text(field.names)?.to_owned(),
        };
        Some((field.name(), text))
    }

    fn sound(&mut self, is_region: bool, place: Option<LatLon>) -> Option<Sound> {
        if !is_region && self.fields.text(&SOUND).is_none() {
            return None;
        }
        let radius_m =
            if is_region { self.number(&RADIUS).unwrap_or(DEFAULT_REACH_M) } else { 0.0 };
        let default_reach_m = if is_region { 2.0 * radius_m } else { DEFAULT_REACH_M };
        let reach_m = self.number(&REACH).unwrap_or(default_reach_m);
        let volume = self.number(&VOLUME).unwrap_or(1.0);
        let media = self.fields.file(&SOUND, "sound");
        Some(Sound { media: self.or_note(media)?, place: place?, radius_m, reach_m, volume })
    }
}
