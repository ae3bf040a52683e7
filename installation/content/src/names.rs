//! The names that labels are chosen from: the embedded ones, and the site's files.

use std::path::PathBuf;
use std::sync::Arc;

use perigon_config::read_names;
use perigon_geometry::EARTH_RADIUS_M;
use perigon_places::{Name, NameKind, PlaceTree, embedded_names, fold};
use rustc_hash::FxHashMap;

use crate::style::Style;
use crate::watched_file::WatchedFile;

/// Two towns of one name within this distance are one.
const SAME_TOWN_M: f64 = 25_000.0;

/// The names that labels are chosen from.
#[derive(Clone)]
pub struct Names {
    /// The names, searchable by view.
    pub tree: Arc<PlaceTree<Name>>,
    /// Whose names they are.
    pub credit: Option<String>,
}

impl Names {
    /// Indexes some names.
    pub fn new(names: Vec<Name>, credit: Option<String>) -> Self {
        Self { tree: Arc::new(PlaceTree::new(names, |name| (name.place, name.reach_m))), credit }
    }

    /// No names at all.
    pub fn none() -> Self {
        Self::new(Vec::new(), None)
    }
}

#[derive(Default)]
pub(crate) struct LoadedNames {
    /// What the names were last read for: the language, whether the embedded names are in, the
    /// files, and the credit.
    read_for: Option<(String, bool, Vec<PathBuf>, Option<String>)>,
    files: Vec<WatchedFile>,
    mistakes: Vec<String>,
}

impl LoadedNames {
    /// All the names, if they may have changed. A file with a mistake leaves the old ones up; at
    /// the start it is left out.
    pub(crate) fn refresh(
        &mut self,
        Style { content, labels, plane, .. }: &Style,
    ) -> Option<Names> {
        let wanted = (
            content.language.clone(),
            labels.embedded,
            labels.files.clone(),
            labels.credit.clone(),
        );
        let is_restyled = self.read_for.replace(wanted.clone()) != Some(wanted);
        if is_restyled {
            self.files = labels.files.iter().cloned().map(WatchedFile::new).collect();
        } else if !WatchedFile::was_any_saved(&mut self.files) {
            return None;
        }
        let mut names =
            if labels.embedded { embedded_names(&content.language) } else { Vec::new() };
        let embedded = EmbeddedIndex::new(labels.embedded && !labels.files.is_empty(), &names);
        self.mistakes.clear();
        for file in &labels.files {
            match read_names(file, &content.language, *plane) {
                Ok(from_file) => {
                    names.extend(from_file.into_iter().filter(|name| !embedded.contains(name)))
                }
                Err(problems) => self.mistakes.push(problems.to_string()),
            }
        }
        let mut credits = Vec::new();
        if let Some(credit) = &labels.credit {
            credits.push(credit.as_str());
        }
        if labels.embedded {
            credits.push(perigon_places::CREDIT);
        }
        (is_restyled || self.mistakes.is_empty())
            .then(|| Names::new(names, (!credits.is_empty()).then(|| credits.join("  ·  "))))
    }

    pub(crate) fn problems(&self) -> Vec<String> {
        self.mistakes.clone()
    }
}

/// The embedded names, in English and in the site's language, so that a file's do not double them.
struct EmbeddedIndex(FxHashMap<String, Vec<Name>>);

impl EmbeddedIndex {
    fn new(is_needed: bool, translated: &[Name]) -> Self {
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        if is_needed {
            for name in [&embedded_names("en"), translated].concat() {
                by_name.entry(fold(&name.text)).or_default().push(name);
            }
        }
        Self(by_name)
    }

    fn contains(&self, name: &Name) -> bool {
        let is_same = |other: &Name| {
            (other.kind == NameKind::Land) == (name.width_m > 0.0)
                && other.place.distance_rad(name.place) * EARTH_RADIUS_M
                    < SAME_TOWN_M + f64::from(other.width_m)
        };
        !self.0.is_empty()
            && self.0.get(&fold(&name.text)).is_some_and(|namesakes| namesakes.iter().any(is_same))
    }
}
