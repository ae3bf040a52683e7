//! The curators' files: read at the start, and again whenever one is saved.
//!
//! Each file stands alone. One with a mistake keeps its last good content on the wall; if it has
//! never been good, what is sound in it is shown.

mod names;
mod shelf;
mod vectors;
mod watched;

use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::time::Duration;

use anyhow::Result;
use parking_lot::Mutex;
use perigon_config::{ContentSettings, LabelSettings, Site, VectorLayer};

pub(crate) use self::names::{NameShelf, Names};
pub(crate) use self::shelf::{ListFile, Shelf};
pub(crate) use self::watched::{Watched, stamp};
use crate::art::Fonts;
use crate::show::Collection;

/// Files are looked at, and not listened for: that works on a network share too.
const LOOK_EVERY: Duration = Duration::from_millis(100);

/// How text is shown.
pub(crate) struct Style {
    pub content: ContentSettings,
    pub labels: LabelSettings,
    pub fonts: Fonts,
    pub plane: Option<perigon_geometry::Plane>,
}

impl Style {
    pub(crate) fn of(site: &Site) -> Result<Arc<Self>> {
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
pub(crate) struct News {
    pub collection: Option<Arc<Collection>>,
    pub style: Option<Arc<Style>>,
    pub names: Option<Names>,
}

/// Watches the files on threads of its own, for as long as it lives.
#[derive(Default)]
pub(crate) struct Keeper {
    news: Mutex<News>,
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
pub(crate) struct Overview {
    /// The newest version that had no mistake.
    pub site: Arc<Site>,
    pub lists: Vec<ListFile>,
    pub mistakes: Vec<String>,
}

impl Keeper {
    /// `lists` are files of hotspots besides the site's own. These are read before it returns, and
    /// the names, which may be millions, afterwards.
    pub(crate) fn start(
        site: &Site,
        site_file: Option<PathBuf>,
        lists: Vec<PathBuf>,
    ) -> Result<(Arc<Self>, Arc<Style>)> {
        let (keeper, mut shelf, mut names) =
            (Arc::<Self>::default(), Shelf::new(site, site_file, lists)?, NameShelf::default());
        let style = shelf.style();
        *keeper.style.lock() = Some(style.clone());
        keeper.publish(&shelf);
        keeper.every_look("lists", move |keeper| {
            if shelf.refresh() {
                keeper.publish(&shelf);
            }
        })?;
        keeper.every_look("names", move |keeper| {
            let style = keeper.style.lock().clone();
            if let Some(fresh) = style.and_then(|style| names.refresh(&style)) {
                keeper.news.lock().names = Some(fresh);
            }
            keeper.report(Subject::Names, names.problems());
        })?;
        Ok((keeper, style))
    }

    /// Keeps `drawing` up to date with the site's vector layers, and some `extra` ones above them.
    pub(crate) fn watch_vectors(
        self: &Arc<Self>,
        extra: Vec<VectorLayer>,
        drawing: crate::imagery::SharedDrawing,
    ) -> Result<()> {
        let mut shelf = vectors::VectorShelf::default();
        self.every_look("vectors", move |keeper| {
            let style = keeper.style.lock().clone();
            style
                .and_then(|style| {
                    shelf.refresh(&[&style.content.vectors[..], &extra].concat(), style.plane)
                })
                .into_iter()
                .for_each(|fresh| drawing.set(fresh));
            keeper.report(Subject::Vectors, shelf.problems());
        })
    }

    pub(crate) fn news(&self) -> News {
        std::mem::take(&mut self.news.lock())
    }

    pub(crate) fn overview(&self) -> Overview {
        let mut overview = self.overview.lock().clone();
        for subject in [Subject::Names, Subject::Vectors] {
            overview.mistakes.extend_from_slice(&self.problems.lock()[subject as usize]);
        }
        overview
    }

    pub(crate) fn problems(&self) -> Vec<String> {
        self.problems.lock().concat()
    }

    fn every_look(
        self: &Arc<Self>,
        name: &str,
        mut look: impl FnMut(&Self) + Send + 'static,
    ) -> Result<()> {
        let keeper = Arc::downgrade(self);
        std::thread::Builder::new().name(name.to_owned()).spawn(move || {
            while Weak::upgrade(&keeper).map(|keeper| look(&keeper)).is_some() {
                std::thread::sleep(LOOK_EVERY);
            }
        })?;
        Ok(())
    }

    fn publish(&self, shelf: &Shelf) {
        let (collection, problems) = shelf.collection();
        let is_restyled = self
            .style
            .lock()
            .replace(shelf.style())
            .is_some_and(|old| !Arc::ptr_eq(&old, &shelf.style()));
        let mut news = self.news.lock();
        news.collection = Some(collection);
        if is_restyled {
            news.style = Some(shelf.style());
        }
        drop(news);
        *self.overview.lock() = Overview {
            site: shelf.settings.clone(),
            lists: shelf.files(),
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
