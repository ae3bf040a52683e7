//! One list of hotspots: a file, or a folder of photos.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use perigon_geometry::Plane;
use perigon_model::Hotspot;
use serde_json::{Map, Value};

use super::columns::TOUR;
use super::common_fields::{NEAR, OF_REGION, PAUSE, SOUND, STOP_HOTSPOT};
use super::field::Field;
use super::hotspot::{ListedHotspot, RecordReader};
use super::kind::{KindTable, REGION};
use super::media::Media;
use super::sound::Sound;
use super::tags::Tags;
use crate::problem::MAX_PROBLEMS;
use crate::records::{self, ColumnNames, ListSpec, Record, RecordError};
use crate::rules::name;
use crate::section::{Section, read_file};
use crate::text::{has_ending, one_line};
use crate::{Problem, Problems};

/// The tables that hold content, in a list or in the site file.
pub(crate) const TOML_KEYS: [&str; 3] = ["hotspot", "tour", "region"];
const MAX_RECORDS: usize = 100_000;
const MAX_STOPS: usize = 2000;
const MAX_SOUNDS: usize = 2000;
const MAX_PHOTOS: usize = 10_000;

/// What a table of hotspots is expected to hold.
pub(super) fn spec(columns: &[ColumnNames]) -> ListSpec<'_> {
    ListSpec {
        fields: columns,
        example: "name,lat,lon,kind,source",
        max_bytes: 128 << 20,
        max_records: MAX_RECORDS,
    }
}

/// The names of each field, once for each proper name.
pub(super) fn columns_of<'a>(fields: impl IntoIterator<Item = &'a Field>) -> Vec<ColumnNames> {
    let mut columns = Vec::new();
    for field in fields {
        if !columns.contains(&field.names) {
            columns.push(field.names);
        }
    }
    columns
}

/// The JSON Schema of each field, by its proper name.
fn schemas_of(fields: &[Field]) -> Map<String, Value> {
    fields.iter().map(|field| (field.name().to_owned(), field.schema())).collect()
}

/// What was read from one list: all that is free of mistakes, and the mistakes.
#[derive(Clone, Debug)]
pub struct HotspotList {
    /// The list's own file or folder.
    path: PathBuf,
    hotspots: Vec<ListedHotspot>,
    pub(super) kinds: KindTable,
    pub(super) stops: Vec<PlannedStop>,
    pub(super) sounds: Vec<Sound>,
    /// What the list's positions are on, if not the Earth.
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

impl HotspotList {
    /// A list that holds nothing.
    pub fn empty(plane: Option<Plane>, kinds: &KindTable) -> Self {
        Self {
            path: PathBuf::new(),
            hotspots: Vec::new(),
            kinds: kinds.clone(),
            stops: Vec::new(),
            sounds: Vec::new(),
            plane,
            mistakes: Vec::new(),
            doubts: Vec::new(),
        }
    }

    /// Reads a list of hotspots in any format, or a folder of photos.
    pub fn read(path: &Path, plane: Option<Plane>, kinds: &KindTable) -> Self {
        let mut list = Self { path: path.to_owned(), ..Self::empty(plane, kinds) };
        let read = if path.is_dir() {
            list.read_folder(path).map_err(Problems::from)
        } else if has_ending(path, "toml") {
            read_file(path, |root| list.read_toml(path, root))
        } else {
            let add = |record: Result<Record, RecordError>| match record {
                Ok(record) => list.add(path, record, None),
                Err(error) => list.mistakes.push(error.in_file(path)),
            };
            records::read(path, &spec(&columns_of(kinds.fields())), plane, add)
                .map_err(Problems::from)
        };
        let is_empty = read.is_ok()
            && list.hotspots.len() + list.stops.len() + list.sounds.len() + list.mistakes.len()
                == 0;
        if is_empty {
            list.doubts.push(Problem::in_file(path, "holds no hotspots"));
        }
        list.finished(path, read)
    }

    /// Reads the hotspots, tours and regions that stand in a site file.
    pub fn of_site(file: &Path, plane: Option<Plane>, kinds: &KindTable) -> Self {
        let mut list = Self { path: file.to_owned(), ..Self::empty(plane, kinds) };
        let read = read_file(file, |root| {
            root.leave_the_rest();
            list.read_toml(file, root)
        });
        list.finished(file, read)
    }

    /// The hotspots that have markers, in the file's order.
    pub fn hotspots(&self) -> &[ListedHotspot] {
        &self.hotspots
    }

    /// What keeps some of the file from the wall.
    pub fn mistakes(&self) -> &[Problem] {
        &self.mistakes
    }

    /// What is shown, but may not be what was meant.
    pub fn doubts(&self) -> &[Problem] {
        &self.doubts
    }

    fn finished(mut self, path: &Path, read: Result<(), Problems>) -> Self {
        if let Err(problems) = read {
            self.mistakes.extend(problems.0);
        }
        for (count, limit, what) in [
            (self.stops.len(), MAX_STOPS, "stops of tours"),
            (self.sounds.len(), MAX_SOUNDS, "sounds"),
        ] {
            if count > limit {
                self.mistakes.push(Problem::in_file(
                    path,
                    format!("has {count} {what}, and the limit is {limit}"),
                ));
            }
        }
        self.stops.truncate(MAX_STOPS);
        self.sounds.truncate(MAX_SOUNDS);
        for problems in [&mut self.mistakes, &mut self.doubts] {
            problems.sort_by_key(|problem| problem.line);
            let left_out = problems.drain(problems.len().min(MAX_PROBLEMS)..).count();
            if left_out > 0 {
                problems.push(Problem::in_file(path, format!("has {left_out} more like these")));
            }
        }
        self
    }

    /// Adds a record. One that stands in a tour is only a stop. Any other is a hotspot, and may be
    /// a stop too.
    fn add(&mut self, file: &Path, mut record: Record, within_tour: Option<&str>) {
        record.plane = self.plane;
        let record = &record;
        let mut reader = RecordReader::new(&self.path, file, record, self.mistakes.len() < 10);
        let tour = within_tour.or(record.text(TOUR)).map(one_line);
        let pause_s = reader.number(&PAUSE).unwrap_or_default();
        let at = match record.text(STOP_HOTSPOT.names).filter(|_| within_tour.is_some()) {
            Some(name) => {
                let unknown = record
                    .error(STOP_HOTSPOT.names, format!("no hotspot is called `{name}`"))
                    .in_file(file);
                Some(StopAt::Named {
                    name: name.to_owned(),
                    caption: reader.caption(),
                    near_m: reader.number(&NEAR),
                    unknown,
                })
            }
            None => {
                let (listed, sound) = reader.read(&self.kinds);
                let at = listed.as_ref().map(|listed| StopAt::Own(listed.hotspot.clone()));
                if let Some(sound) = sound {
                    self.sounds.push(sound);
                }
                if let Some(listed) = listed
                    && within_tour.is_none()
                {
                    self.hotspots.push(listed);
                }
                at
            }
        };
        if let (Some(tour), Some(at)) = (tour, at) {
            self.stops.push(PlannedStop { tour, at, pause_s });
        }
        self.mistakes.extend(reader.mistakes.into_iter().map(|error| error.in_file(file)));
        self.doubts.extend(reader.fields.warnings.into_iter().map(|error| error.in_file(file)));
    }

    /// Reads the `[[hotspot]]`, `[[tour]]` and `[[region]]` tables of a file.
    pub(crate) fn read_toml(&mut self, file: &Path, root: &mut Section<'_>) {
        let [hotspot, tour, region] = TOML_KEYS;
        let kinds = self.kinds.clone();
        let columns = columns_of(kinds.fields());
        let hotspots = root.sections(hotspot, MAX_RECORDS, "A marked place", |section| {
            Some(section.record(&columns, || kinds.schema_properties()))
        });
        for record in hotspots {
            self.add(file, record, None);
        }

        let stop_schemas = || {
            let mut schemas = kinds.schema_properties();
            schemas.extend(schemas_of(&[STOP_HOTSPOT]));
            schemas
        };
        root.sections(tour, MAX_STOPS, "A flight from stop to stop", |section| {
            let name = section
                .require("name", name(), "What visitors read on the world menu")
                .unwrap_or_default();
            let help = "A hotspot by its name, or a place of its own";
            let stops = section.sections("stop", MAX_STOPS, help, |stop| {
                Some(stop.record(&columns, stop_schemas))
            });
            section.describe_as_required("stop");
            if stops.is_empty() {
                section.complain("name", "this tour has no stops", "add a [[tour.stop]] under it");
            }
            for record in stops {
                self.add(file, record, Some(&name));
            }
            Some(())
        });

        let regions = root.sections(region, MAX_SOUNDS, "A sound all over an area", |section| {
            section.describe_as_required(SOUND.name());
            Some(section.record(&columns_of(OF_REGION), || schemas_of(OF_REGION)))
        });
        for mut record in regions {
            record.add("kind", REGION, record.line);
            self.add(file, record, None);
        }
    }

    /// Reads a folder of photos. Each photo that knows where it was taken is a panorama.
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
