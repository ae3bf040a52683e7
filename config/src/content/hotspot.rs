//! What one record means.

use std::path::Path;

use perigon_geometry::LatLon;

use super::fields::*;
use super::tags::Tags;
use super::{Hotspot, Media, Offer, Photo, Sound, Webcam, position};
use crate::records::{Field, Flaw, Record};
use crate::values::{choice, parse_decimal, within};

pub(super) const USUAL_NEAR_M: f64 = 2000.0;
const USUAL_REACH_M: f64 = 100_000.0;
const MAX_NAME: usize = 200;
const MAX_CAPTION: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Place,
    Panorama,
    Webcam,
    /// No marker: only a sound.
    Region,
}

const KINDS: [(&str, Kind); 4] = [
    ("place", Kind::Place),
    ("panorama", Kind::Panorama),
    ("webcam", Kind::Webcam),
    ("region", Kind::Region),
];

/// A record, and the file that its paths are relative to.
pub(super) struct Entry<'a> {
    pub file: &'a Path,
    pub record: &'a Record,
    /// Every mistake in it, and what may be one.
    pub mistakes: Vec<Flaw>,
    pub doubts: Vec<Flaw>,
    /// Whether to search for what a misspelt place may be.
    pub suggests: bool,
}

impl Entry<'_> {
    /// Notes a mistake, and goes on without the value.
    fn or_note<T>(&mut self, value: Result<T, Flaw>) -> Option<T> {
        value.map_err(|flaw| self.mistakes.push(flaw)).ok()
    }

    pub(super) fn get<T>(
        &mut self,
        field: Field,
        rule: impl FnOnce(&str) -> Result<T, String>,
    ) -> Option<T> {
        self.or_note(self.record.get(field, rule)).flatten()
    }

    pub(super) fn near_m(&mut self) -> Option<f64> {
        let record = self.record;
        self.get(NEAR, |text| within(record.length_m(text)?, 1.0..=18e6))
    }

    pub(super) fn caption(&mut self) -> Option<String> {
        let lines =
            self.record.text(CAPTION)?.lines().map(one_line).filter(|line| !line.is_empty());
        Some(self.shortened(CAPTION, lines.collect::<Vec<_>>().join("\n"), MAX_CAPTION))
    }

    fn shortened(&mut self, field: Field, text: String, most: usize) -> String {
        let Some((end, _)) = text.char_indices().nth(most) else { return text };
        self.doubts.push(
            self.record
                .flaw(field, format!("the `{}` is cut off after {most} characters", field[0])),
        );
        format!("{}…", &text[..end])
    }

    fn kind(&mut self) -> Option<Kind> {
        let rule = |word: &str| match word.to_lowercase().as_str() {
            "photo" | "pano" | "360" => Ok(Kind::Panorama),
            "camera" | "cam" => Ok(Kind::Webcam),
            _ => choice(word, &KINDS),
        };
        let loose = self.record.text(LOOSE_KIND).and_then(|word| choice(word, &KINDS[..3]).ok());
        Some(self.or_note(self.record.get(KIND, rule))?.or(loose).unwrap_or(Kind::Place))
    }

    fn media(&self, field: Field, what: &str) -> Result<Media, Flaw> {
        let flaw = |cause: String| self.record.flaw(field, cause);
        match self.record.text(field) {
            None => Err(flaw(format!("there is no `{}`", field[0]))
                .cure(format!("give the {what}'s file there"))),
            Some(address) if address.contains("://") && !address.starts_with("file:") => {
                Err(flaw(format!("the {what} is on the web"))
                    .cure("save it beside this file, and give its name"))
            }
            Some(path) => Media::find(self.file, path)
                .map_err(|cure| flaw(format!("the {what} `{path}` is missing")).cure(cure)),
        }
    }

    fn picture(&self, what: &str) -> Result<(Media, Tags), Flaw> {
        let media = self.media(SOURCE, what)?;
        let tags = Tags::read(&media)
            .map_err(|cause| self.record.flaw(SOURCE, format!("the {what} {media} {cause}")))?;
        Ok((media, tags))
    }

    /// A place's `source` or `url` is often just a note of where the facts came from.
    fn has_picture(&mut self) -> bool {
        let Some(source) = self.record.text(SOURCE).map(str::to_lowercase) else { return false };
        let is_picture = [".jpg", ".jpeg", ".png", ".webp", ".tif", ".tiff", ".gif", ".heic"]
            .iter()
            .any(|ending| source.trim_matches('"').ends_with(ending));
        if is_picture && source.contains("://") && !source.starts_with("file:") {
            let doubt = self.record.flaw(SOURCE, "a picture on the web is not shown");
            self.doubts.push(doubt.cure("save it beside this file, or make the `kind` webcam"));
            return false;
        }
        is_picture
    }

    fn offer(&mut self, kind: Kind) -> Result<(Offer, Option<Tags>), Flaw> {
        Ok(match kind {
            Kind::Place if self.has_picture() => self
                .picture("picture")
                .map(|(media, tags)| (Offer::Place(Some(media)), Some(tags)))?,
            Kind::Place | Kind::Region => (Offer::Place(None), None),
            Kind::Panorama => {
                let (media, tags) = self.picture("photo")?;
                (Offer::Panorama(Photo::new(media, &tags, self.record)?), Some(tags))
            }
            Kind::Webcam => (Offer::Webcam(Webcam::new(self.record)?), None),
        })
    }

    /// Coordinates come first, then a `place`, then the photo's tags, then the name.
    fn position(&mut self, tagged: Option<LatLon>, may_lack: bool) -> Option<(LatLon, f64)> {
        let given = self.or_note(position::coordinates(self.record))?;
        self.doubts.extend(given.and_then(|place| position::doubt(self.record, place)));
        match given.or(tagged.filter(|_| self.record.text(PLACE).is_none())) {
            Some(place) => Some((place, USUAL_NEAR_M)),
            None if may_lack && self.record.text(PLACE).is_none() => None,
            None => self
                .or_note(position::look_up(self.record, self.suggests))
                .map(|found| (found.place, found.near_m)),
        }
    }

    /// The hotspot and its sound, as far as they are free of mistakes. A region is only a sound.
    pub(super) fn read(&mut self) -> (Option<Hotspot>, Option<Sound>) {
        let (record, kind) = (self.record, self.kind());
        let (offer, tags) = kind
            .and_then(|kind| {
                let offer = self.offer(kind);
                self.or_note(offer)
            })
            .unzip();
        let tags = tags.flatten();
        // A photo that is missing may well have had the position and the name.
        let may_lack = offer.is_none() && kind != Some(Kind::Webcam);
        let position = self.position(tags.as_ref().and_then(Tags::position), may_lack);
        let of_photo = || {
            let stem = Path::new(record.text(SOURCE)?).file_stem()?.to_str()?;
            Some(tags.as_ref()?.text("title").map_or_else(|| stem.replace('_', " "), str::to_owned))
        };
        let name = record.text(NAME).or(record.text(PLACE)).map(str::to_owned).or_else(of_photo);
        if name.is_none() && !may_lack && kind != Some(Kind::Region) {
            self.mistakes.push(
                record.flaw(&[], "there is no `name`").cure("give one, for visitors to read"),
            );
        }
        let name = name.map(|name| self.shortened(NAME, one_line(&name), MAX_NAME));
        let (caption, near_m) = (self.caption().unwrap_or_default(), self.near_m());
        let credit =
            self.shortened(CREDIT, one_line(record.text(CREDIT).unwrap_or_default()), MAX_NAME);
        let sound = self.sound(kind == Some(Kind::Region), position.map(|found| found.0));
        let hotspot = name.zip(position).zip(offer).filter(|_| kind != Some(Kind::Region));
        let hotspot = hotspot.map(|((name, (place, usual_near_m)), offer)| Hotspot {
            name,
            place,
            near_m: near_m.unwrap_or(usual_near_m),
            caption,
            credit,
            offer,
        });
        (hotspot, sound)
    }

    fn sound(&mut self, is_region: bool, place: Option<LatLon>) -> Option<Sound> {
        if !is_region && self.record.text(SOUND).is_none() {
            return None;
        }
        let record = self.record;
        let length = |text: &str| within(record.length_m(text)?, 1.0..=4e7);
        let radius_m =
            if is_region { self.get(RADIUS, length).unwrap_or(USUAL_REACH_M) } else { 0.0 };
        let reach_m = self.get(REACH, length).unwrap_or(if is_region {
            2.0 * radius_m
        } else {
            USUAL_REACH_M
        });
        let volume = self.get(VOLUME, |text| match text.strip_suffix('%') {
            Some(percent) => Ok(within(parse_decimal(percent)?, 0.0..=100.0)? / 100.0),
            None => within(parse_decimal(text)?, 0.0..=1.0),
        });
        let media = self.or_note(self.media(SOUND, "sound"))?;
        Some(Sound { media, place: place?, radius_m, reach_m, volume: volume.unwrap_or(1.0) })
    }
}

/// Without line ends and control characters, and with single spaces.
pub(crate) fn one_line(text: &str) -> String {
    text.split(|c: char| c.is_whitespace() || c.is_control())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}
