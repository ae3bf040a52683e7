//! One file's share of the content, or one folder's.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use perigon_geometry::Plane;

use super::fields::{self, PAUSE, TOUR};
use super::hotspot::{Entry, one_line};
use super::tags::Tags;
use super::{Hotspot, Media, Sound};
use crate::problem::MAX_PROBLEMS;
use crate::records::{self, Flaw, Form, Record};
use crate::rules::name;
use crate::section::{Section, read_file};
use crate::text::has_ending;
use crate::values::{parse_decimal, within};
use crate::{Problem, Problems};

/// The tables that hold content, in a list or in the site file.
pub(crate) const TOML_KEYS: [&str; 3] = ["hotspot", "tour", "region"];
pub(super) const FORM: Form = Form {
    fields: fields::OF_HOTSPOT,
    example: "name,lat,lon,kind,source",
    max_bytes: 128 << 20,
    max_records: 100_000,
};
const MAX_STOPS: usize = 2000;
const MAX_SOUNDS: usize = 2000;
const MAX_PHOTOS: usize = 10_000;
const USUAL_PAUSE_S: f64 = 10.0;

/// What was read from a file: all that is sound in it, and what is not.
#[derive(Clone, Debug, Default)]
pub struct Part {
    pub(super) hotspots: Vec<Arc<Hotspot>>,
    /// The line on which each of them begins.
    lines: Vec<usize>,
    pub(super) stops: Vec<PlannedStop>,
    pub(super) sounds: Vec<Sound>,
    /// What its positions are on, if not the Earth.
    pub(super) plane: Option<Plane>,
    mistakes: Vec<Problem>,
    doubts: Vec<Problem>,
}

#[derive(Clone, Debug)]
pub(super) struct PlannedStop {
    pub tour: String,
    pub at: StopAt,
    pub pause_s: f64,
}

#[derive(Clone, Debug)]
pub(super) enum StopAt {
    Own(Arc<Hotspot>),
    /// A hotspot of any file, and the mistake to report if there is none.
    Named {
        name: String,
        caption: Option<String>,
        near_m: Option<f64>,
        unknown: Problem,
    },
}

impl Part {
    /// Reads a list of hotspots in any format, or a folder of photos.
    pub fn read(path: &Path, plane: Option<Plane>) -> Self {
        let mut part = Self { plane, ..Self::default() };
        let read = if path.is_dir() {
            part.read_folder(path).map_err(Problems::from)
        } else if has_ending(path, "toml") {
            read_file(path, |root| part.read_toml(path, root))
        } else {
            let add = |record: Result<Record, Flaw>| match record {
                Ok(record) => part.add(path, record, None),
                Err(flaw) => part.mistakes.push(flaw.in_file(path)),
            };
            records::read(path, &FORM, plane, add).map_err(Problems::from)
        };
        let is_empty = read.is_ok()
            && part.hotspots.len() + part.stops.len() + part.sounds.len() + part.mistakes.len()
                == 0;
        part.doubts.extend(is_empty.then(|| Problem::in_file(path, "holds no hotspots")));
        part.finished(path, read)
    }

    /// Reads the hotspots, tours and regions that stand in a site file.
    pub fn of_site(file: &Path, plane: Option<Plane>) -> Self {
        let mut part = Self { plane, ..Self::default() };
        let read = read_file(file, |root| {
            root.leave_the_rest();
            part.read_toml(file, root)
        });
        part.finished(file, read)
    }

    /// Its hotspots, each with the line on which it begins.
    pub fn hotspots(&self) -> impl ExactSizeIterator<Item = (usize, &Hotspot)> {
        self.lines.iter().copied().zip(self.hotspots.iter().map(Arc::as_ref))
    }

    /// What keeps a part of the file from the wall.
    pub fn mistakes(&self) -> &[Problem] {
        &self.mistakes
    }

    /// What is shown, but may not be what was meant.
    pub fn doubts(&self) -> &[Problem] {
        &self.doubts
    }

    fn finished(mut self, path: &Path, read: Result<(), Problems>) -> Self {
        self.mistakes.extend(read.err().into_iter().flat_map(|problems| problems.0));
        for (count, most, what) in [
            (self.stops.len(), MAX_STOPS, "stops of tours"),
            (self.sounds.len(), MAX_SOUNDS, "sounds"),
        ] {
            self.mistakes.extend((count > most).then(|| {
                Problem::in_file(path, format!("has {count} {what}, and the limit is {most}"))
            }));
        }
        self.stops.truncate(MAX_STOPS);
        self.sounds.truncate(MAX_SOUNDS);
        for problems in [&mut self.mistakes, &mut self.doubts] {
            problems.sort_by_key(|problem| problem.line);
            let left_out = problems.drain(problems.len().min(MAX_PROBLEMS)..).count();
            problems.extend(
                (left_out > 0)
                    .then(|| Problem::in_file(path, format!("has {left_out} more like these"))),
            );
        }
        self
    }

    /// A record that stands in a tour is only a stop. Any other is a hotspot, and may be a stop too.
    fn add(&mut self, file: &Path, mut record: Record, within_tour: Option<&str>) {
        record.plane = self.plane;
        let record = &record;
        let mut entry = Entry {
            file,
            record,
            mistakes: Vec::new(),
            doubts: Vec::new(),
            suggests: self.mistakes.len() < 10,
        };
        let tour = within_tour.or(record.text(TOUR)).map(one_line);
        let pause = |text: &str| within(parse_decimal(text.trim_end_matches('s'))?, 0.0..=3600.0);
        let pause_s = entry.get(PAUSE, pause).unwrap_or(USUAL_PAUSE_S);
        let at = match record.text(&["hotspot"]).filter(|_| within_tour.is_some()) {
            Some(name) => {
                let unknown = record
                    .flaw(&["hotspot"], format!("no hotspot is called `{name}`"))
                    .in_file(file);
                Some(StopAt::Named {
                    name: name.to_owned(),
                    caption: entry.caption(),
                    near_m: entry.near_m(),
                    unknown,
                })
            }
            None => {
                let (hotspot, sound) = entry.read();
                let hotspot = hotspot.map(Arc::new);
                self.sounds.extend(sound);
                self.hotspots.extend(hotspot.clone().filter(|_| within_tour.is_none()));
                self.lines.resize(self.hotspots.len(), record.line);
                hotspot.map(StopAt::Own)
            }
        };
        self.stops.extend(tour.zip(at).map(|(tour, at)| PlannedStop { tour, at, pause_s }));
        self.mistakes.extend(entry.mistakes.into_iter().map(|flaw| flaw.in_file(file)));
        self.doubts.extend(entry.doubts.into_iter().map(|flaw| flaw.in_file(file)));
    }

    fn read_toml(&mut self, file: &Path, root: &mut Section<'_>) {
        let [hotspot, tour, region] = TOML_KEYS;
        for record in root
            .sections(hotspot, FORM.max_records, |section| Some(section.record(fields::OF_HOTSPOT)))
        {
            self.add(file, record, None);
        }
        root.sections(tour, MAX_STOPS, |section| {
            let name = section.require("name", name).unwrap_or_default();
            let stops =
                section.sections("stop", MAX_STOPS, |stop| Some(stop.record(fields::OF_HOTSPOT)));
            if stops.is_empty() {
                section.complain("name", "this tour has no stops", "add a [[tour.stop]] under it");
            }
            stops.into_iter().for_each(|record| self.add(file, record, Some(&name)));
            Some(())
        });
        for mut record in
            root.sections(region, MAX_SOUNDS, |section| Some(section.record(fields::OF_REGION)))
        {
            record.add("kind", "region", record.line);
            self.add(file, record, None);
        }
    }

    /// Each photo that knows where it was taken is a panorama.
    fn read_folder(&mut self, folder: &Path) -> Result<(), Problem> {
        let entries = std::fs::read_dir(folder)
            .map_err(|error| Problem::in_file(folder, format!("cannot be read: {error}")))?;
        let is_photo = |file: &PathBuf| {
            let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            !name.starts_with('.')
                && [".jpg", ".jpeg", ".png", ".webp"].iter().any(|ending| name.ends_with(ending))
        };
        let mut photos: Vec<_> =
            entries.flatten().map(|entry| entry.path()).filter(is_photo).collect();
        if photos.len() > MAX_PHOTOS {
            return Err(Problem::in_file(
                folder,
                format!("holds {} photos, and the limit is {MAX_PHOTOS}", photos.len()),
            ));
        }
        photos.sort();
        for file in photos {
            let left_out =
                |cause: &str| Problem::in_file(&file, format!("is left out: it {cause}"));
            match Tags::read(&Media { file: file.clone(), member: None })
                .map(|tags| tags.position())
            {
                Ok(Some(_)) => {
                    let mut record = Record::on_line(1);
                    record.add("kind", "panorama", 1);
                    record.add(
                        "source",
                        &file.file_name().unwrap_or_default().to_string_lossy(),
                        1,
                    );
                    self.add(&file, record, None);
                }
                Ok(None) => self.doubts.push(
                    left_out("has no position")
                        .with_cure("name it in a list, with `lat` and `lon`".to_owned()),
                ),
                Err(cause) => self.doubts.push(left_out(&cause)),
            }
        }
        Ok(())
    }
}
