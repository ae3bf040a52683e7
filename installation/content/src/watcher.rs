//! The threads that poll the curators' files, and what they have found.

use std::sync::{Arc, Weak};
use std::time::Duration;

use anyhow::Result;
use parking_lot::Mutex;
use perigon_config::{Site, VectorLayer};
use perigon_vectors::Drawing;

use crate::lists::{ContentFiles, ListFile, LoadedLists, SiteContent};
use crate::names::{LoadedNames, Names};
use crate::style::Style;
use crate::vectors::LoadedVectors;

/// Files are polled, and not listened for, since that works on a network share too.
const POLL_EVERY: Duration = Duration::from_millis(100);

/// What has changed since it was last taken.
#[derive(Default)]
pub struct ContentUpdate {
    /// The hotspots, tours and sounds.
    pub content: Option<SiteContent>,
    /// How text is shown.
    pub style: Option<Arc<Style>>,
    /// The names for labels.
    pub names: Option<Names>,
}

/// Watches the files on threads of its own, for as long as it lives.
#[derive(Default)]
pub struct ContentWatcher {
    update: Mutex<ContentUpdate>,
    /// What is wrong now, for each [`FileGroup`].
    problems: Mutex<[Vec<String>; 3]>,
    style: Mutex<Option<Arc<Style>>>,
    overview: Mutex<Overview>,
}

#[derive(Clone, Copy)]
enum FileGroup {
    Lists,
    Names,
    Vectors,
}

/// How the files stand.
#[derive(Clone, Default)]
pub struct Overview {
    /// The newest version of the site that had no mistake.
    pub site: Arc<Site>,
    /// The lists, and then the site file.
    pub lists: Vec<ListFile>,
    /// What keeps some of the files from the wall.
    pub mistakes: Vec<String>,
}

impl ContentWatcher {
    /// Starts watching. It reads the lists before it returns, and the names, which may be millions,
    /// afterwards.
    pub fn start(site: &Site, files: ContentFiles) -> Result<(Arc<Self>, Arc<Style>)> {
        let watcher = Arc::<Self>::default();
        let mut loaded = LoadedLists::new(site, files)?;
        let mut names = LoadedNames::default();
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
            watcher.report(FileGroup::Names, names.problems());
        })?;
        Ok((watcher, style))
    }

    /// Calls `on_change` with the site's vector layers, and some `extra` ones above them, now and
    /// whenever they change.
    pub fn watch_vectors(
        self: &Arc<Self>,
        extra: Vec<VectorLayer>,
        on_change: impl Fn(Drawing) + Send + 'static,
    ) -> Result<()> {
        let mut loaded = LoadedVectors::default();
        self.poll("vectors", move |watcher| {
            let style = watcher.style.lock().clone();
            let drawing = style.and_then(|style| {
                loaded.refresh(&[&style.content.vectors[..], &extra].concat(), style.plane)
            });
            if let Some(drawing) = drawing {
                on_change(drawing);
            }
            watcher.report(FileGroup::Vectors, loaded.problems());
        })
    }

    /// What has changed since the last call.
    pub fn take_update(&self) -> ContentUpdate {
        std::mem::take(&mut self.update.lock())
    }

    /// How the files stand now.
    pub fn overview(&self) -> Overview {
        let mut overview = self.overview.lock().clone();
        for group in [FileGroup::Names, FileGroup::Vectors] {
            overview.mistakes.extend_from_slice(&self.problems.lock()[group as usize]);
        }
        overview
    }

    /// Every mistake and every doubt in the files as they are now.
    pub fn problems(&self) -> Vec<String> {
        self.problems.lock().concat()
    }

    fn poll(
        self: &Arc<Self>,
        name: &str,
        mut poll_once: impl FnMut(&Self) + Send + 'static,
    ) -> Result<()> {
        let watcher = Arc::downgrade(self);
        std::thread::Builder::new().name(name.to_owned()).spawn(move || {
            while let Some(watcher) = Weak::upgrade(&watcher) {
                poll_once(&watcher);
                drop(watcher);
                std::thread::sleep(POLL_EVERY);
            }
        })?;
        Ok(())
    }

    fn publish(&self, loaded: &LoadedLists) {
        let (content, problems) = loaded.content();
        let is_restyled = self
            .style
            .lock()
            .replace(loaded.style())
            .is_some_and(|old| !Arc::ptr_eq(&old, &loaded.style()));
        let mut update = self.update.lock();
        update.content = Some(content);
        if is_restyled {
            update.style = Some(loaded.style());
        }
        drop(update);
        *self.overview.lock() = Overview {
            site: loaded.settings.clone(),
            lists: loaded.files(),
            mistakes: problems.mistakes.clone(),
        };
        self.report(FileGroup::Lists, [problems.mistakes, problems.doubts].concat());
    }

    /// Replaces a group's problems. Each problem is logged when it first appears.
    fn report(&self, group: FileGroup, problems: Vec<String>) {
        let before = std::mem::replace(&mut self.problems.lock()[group as usize], problems.clone());
        for problem in problems.iter().filter(|problem| !before.contains(problem)) {
            tracing::warn!("{problem}");
        }
        if problems.is_empty() && !before.is_empty() {
            tracing::info!(target: perigon_service::MENDED, "the files have been mended");
        }
    }
}
