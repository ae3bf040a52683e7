//! The curators' files: read at the start, and again whenever one is saved.
//!
//! Each file stands alone. One with a mistake keeps its last good content on the wall; if it has
//! never been good, what is sound in it is shown.

mod names;
mod loaded;
mod vectors;
mod watched;

use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::time::Duration;

use anyhow::Result;
use parking_lot::Mutex;
use perigon_config::{ContentSettings, LabelSettings, Site, VectorLayer};

pub use self::names::{LoadedNames, Names};
pub use self::loaded::{ListFile, LoadedLists};
pub use self::watched::{WatchedFile, stamp};
use crate::art::Fonts;
use perigon_show::Collection;

/// Files are looked at, and not listened for: that works on a network share too.
const POLL_EVERY: Duration = Duration::from_millis(100);

/// How text is shown.
pub struct Style {
    pub content: ContentSettings,
    pub labels: LabelSettings,
    pub fonts: Fonts,
    pub plane: Option<perigon_geometry::Plane>,
}

impl Style {
    pub fn of(site: &Site) -> Result<Arc<Self>> {
        Ok(Arc::new(Self {
            content: site.content.clone(),
            labels: site.labels.clone(),
            plane: site.plane(),
            fonts: Fonts::with(&site.content.fonts)?,
        }))
    }
}

/// What has changed since it was last taken.
#[derive(Default)]
pub struct ContentUpdate {
    pub collection: Option<Arc<Collection>>,
    pub style: Option<Arc<Style>>,
    pub names: Option<Names>,
}

/// Watches the files on threads of its own, for as long as it lives.
#[derive(Default)]
pub struct ContentWatcher {
    update: Mutex<ContentUpdate>,
    /// What is wrong now, for each [`Subject`].
    problems: Mutex<[Vec<String>; 3]>,
    style: Mutex<Option<Arc<Style>>>,
    overview: Mutex<Overview>,
}

#[derive(Clone, Copy)]
enum Subject {
    Lists,
    Names,
    Vectors,
}

/// How the files stand.
#[derive(Clone, Default)]
pub struct Overview {
    /// The newest version that had no mistake.
    pub site: Arc<Site>,
    pub lists: Vec<ListFile>,
    pub mistakes: Vec<String>,
}

impl ContentWatcher {
    /// `lists` are files of hotspots besides the site's own. These are read before it returns, and
    /// the names, which may be millions, afterwards.
    pub fn start(
        site: &Site,
        site_file: Option<PathBuf>,
        lists: Vec<PathBuf>,
    ) -> Result<(Arc<Self>, Arc<Style>)> {
        let (watcher, mut loaded, mut names) =
            (Arc::<Self>::default(), LoadedLists::new(site, site_file, lists)?, LoadedNames::default());
        let style = loaded.style();
        *watcher.style.lock() = Some(style.clone());
        watcher.publish(&loaded);
        watcher.poll("lists", move |watcher| {
            if loaded.refresh() {
                watcher.publish(&loaded);
            }
        })?;
        watcher.poll("names", move |watcher| {
            let style = watcher.style.lock().clone();
            if let Some(fresh) = style.and_then(|style| names.refresh(&style)) {
                watcher.update.lock().names = Some(fresh);
            }
            watcher.report(Subject::Names, names.problems());
        })?;
        Ok((watcher, style))
    }

    /// Keeps `drawing` up to date with the site's vector layers, and some `extra` ones above them.
    pub fn watch_vectors(
        self: &Arc<Self>,
        extra: Vec<VectorLayer>,
        drawing: crate::imagery::SharedDrawing,
    ) -> Result<()> {
        let mut loaded = vectors::LoadedVectors::default();
        self.poll("vectors", move |watcher| {
            let style = watcher.style.lock().clone();
            style
                .and_then(|style| {
                    loaded.refresh(&[&style.content.vectors[..], &extra].concat(), style.plane)
                })
                .into_iter()
                .for_each(|fresh| drawing.set(fresh));
            watcher.report(Subject::Vectors, loaded.problems());
        })
    }

    pub fn update(&self) -> ContentUpdate {
        std::mem::take(&mut self.update.lock())
    }

    pub fn overview(&self) -> Overview {
        let mut overview = self.overview.lock().clone();
        for subject in [Subject::Names, Subject::Vectors] {
            overview.mistakes.extend_from_slice(&self.problems.lock()[subject as usize]);
        }
        overview
    }

    pub fn problems(&self) -> Vec<String> {
        self.problems.lock().concat()
    }

    fn poll(
        self: &Arc<Self>,
        name: &str,
        mut look: impl FnMut(&Self) + Send + 'static,
    ) -> Result<()> {
        let watcher = Arc::downgrade(self);
        std::thread::Builder::new().name(name.to_owned()).spawn(move || {
            while Weak::upgrade(&watcher).map(|watcher| look(&watcher)).is_some() {
                std::thread::sleep(POLL_EVERY);
            }
        })?;
        Ok(())
    }

    fn publish(&self, loaded: &LoadedLists) {
        let (collection, problems) = loaded.collection();
        let is_restyled = self
            .style
            .lock()
            .replace(loaded.style())
            .is_some_and(|old| !Arc::ptr_eq(&old, &loaded.style()));
        let mut update = self.update.lock();
        update.collection = Some(collection);
        if is_restyled {
            update.style = Some(loaded.style());
        }
        drop(update);
        *self.overview.lock() = Overview {
            site: loaded.settings.clone(),
            lists: loaded.files(),
            mistakes: problems.mistakes.clone(),
        };
        self.report(Subject::Lists, [problems.mistakes, problems.doubts].concat());
    }

    /// Each problem is logged when it first appears.
    fn report(&self, subject: Subject, problems: Vec<String>) {
        let before =
            std::mem::replace(&mut self.problems.lock()[subject as usize], problems.clone());
        problems
            .iter()
            .filter(|problem| !before.contains(problem))
            .for_each(|problem| tracing::warn!("{problem}"));
        if problems.is_empty() && !before.is_empty() {
            tracing::info!(target: perigon_service::MENDED, "the files have been mended");
        }
    }
}
