//! The site file and its lists, each with its last good content.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use perigon_config::{HotspotList, Joined, KindTable, Site, Sound};
use perigon_geometry::Plane;
use perigon_show::Collection;

use crate::style::Style;
use crate::watched_file::WatchedFile;

/// A list with a mistake is read again now and then, since a missing photo may have come.
const RETRY_AFTER: Duration = Duration::from_millis(500);

/// Where hotspots are read from, besides the lists that the site names.
#[derive(Clone)]
pub struct ContentFiles {
    /// The site's own file, which may hold hotspots too.
    pub site_file: Option<PathBuf>,
    /// Lists from the command line.
    pub extra_lists: Vec<PathBuf>,
    /// The kinds of hotspot that the lists may name.
    pub kinds: KindTable,
}

/// What all of a site's lists hold.
#[derive(Clone)]
pub struct SiteContent {
    /// The hotspots and tours, for the show.
    pub collection: Arc<Collection>,
    /// The sounds, for the player.
    pub sounds: Arc<[Sound]>,
}

pub(crate) struct LoadedLists {
    /// The site as it was when it was last free of mistakes.
    pub settings: Arc<Site>,
    site: Option<List>,
    site_mistake: Option<String>,
    style: Arc<Style>,
    /// The lists from the command line.
    extra_paths: Vec<PathBuf>,
    kinds: KindTable,
    lists: Vec<List>,
}

#[derive(Default)]
pub(crate) struct Findings {
    pub mistakes: Vec<String>,
    pub doubts: Vec<String>,
}

/// A file or a folder that holds hotspots, and how it is read.
#[derive(Clone)]
pub struct ListFile {
    /// The file or the folder.
    pub path: PathBuf,
    reader: fn(&Path, Option<Plane>, &KindTable) -> HotspotList,
    kinds: KindTable,
    /// What the list's positions are on, if not the Earth.
    pub plane: Option<Plane>,
}

impl ListFile {
    /// Reads the list from `path`, which is the list's own path or that of a changed copy.
    pub fn read(&self, path: &Path) -> HotspotList {
        (self.reader)(path, self.plane, &self.kinds)
    }
}

struct List {
    watched: WatchedFile,
    file: ListFile,
    shown: HotspotList,
    has_been_good: bool,
    /// The mistakes in the file as it is now.
    mistakes: Vec<String>,
    retry_at: Instant,
}

impl List {
    fn new(file: ListFile) -> Self {
        let mut list = Self {
            watched: WatchedFile::new(file.path.clone()),
            shown: HotspotList::empty(file.plane, &file.kinds),
            file,
            has_been_good: false,
            mistakes: Vec::new(),
            retry_at: Instant::now(),
        };
        list.load();
        list
    }

    /// Reads the list again if it was saved or a retry is due. Returns whether anything may have
    /// changed.
    fn refresh(&mut self, was_saved: bool) -> bool {
        let is_due = !self.mistakes.is_empty()
            && Instant::now() >= self.retry_at
            && self.watched.is_unchanged();
        let before = self.mistakes.clone();
        if was_saved || is_due {
            self.load();
        }
        was_saved || self.mistakes != before
    }

    fn load(&mut self) {
        let began = Instant::now();
        let list = self.file.read(&self.file.path);
        self.retry_at = Instant::now() + RETRY_AFTER.max(10 * began.elapsed());
        // If it was written to meanwhile, it will be read again.
        if self.has_been_good && !self.watched.is_unchanged() {
            return;
        }
        self.mistakes = list.mistakes().iter().map(ToString::to_string).collect();
        if self.watched.is_truncated() && self.mistakes.is_empty() {
            self.mistakes.push(format!(
                "{}: breaks off in the middle of a line; save it again",
                self.watched.path.display()
            ));
        }
        if self.mistakes.is_empty() || !self.has_been_good {
            self.shown = list;
            self.has_been_good = self.mistakes.is_empty();
        }
    }
}

impl LoadedLists {
    pub(crate) fn new(site: &Site, files: ContentFiles) -> Result<Self> {
        let ContentFiles { site_file, extra_lists: extra_paths, kinds } = files;
        for path in &extra_paths {
            ensure!(path.exists(), "--hotspots: there is no file or folder {}", path.display());
        }
        let site_list = site_file.map(|path| {
            List::new(ListFile {
                path,
                reader: HotspotList::of_site,
                kinds: kinds.clone(),
                plane: site.plane(),
            })
        });
        let mut loaded = Self {
            settings: Arc::new(site.clone()),
            site_mistake: site_list
                .as_ref()
                .and_then(|list| Site::load(&list.watched.path).err())
                .map(|problems| problems.to_string()),
            site: site_list,
            style: Style::of(site)?,
            extra_paths,
            kinds,
            lists: Vec::new(),
        };
        loaded.sync_lists_with_site();
        Ok(loaded)
    }

    pub(crate) fn style(&self) -> Arc<Style> {
        self.style.clone()
    }

    /// The lists, and then the site file.
    pub(crate) fn files(&self) -> Vec<ListFile> {
        self.lists.iter().chain(&self.site).map(|list| list.file.clone()).collect()
    }

    /// All that is to be shown, and what is wrong with the files as they are now.
    pub(crate) fn content(&self) -> (SiteContent, Findings) {
        let lists = self.site.iter().chain(&self.lists);
        let (Joined { content, sounds }, unknown_stops) =
            Joined::of(lists.clone().map(|list| &list.shown));
        // A mistake in the site file stands for those of the hotspots in it.
        let mut mistakes = Vec::new();
        if let Some(mistake) = &self.site_mistake {
            mistakes.push(mistake.clone());
        }
        mistakes.extend(
            lists
                .clone()
                .skip(self.site_mistake.is_some().into())
                .flat_map(|list| list.mistakes.clone()),
        );
        mistakes.extend(unknown_stops.iter().map(ToString::to_string));
        let findings = Findings {
            mistakes,
            doubts: lists.flat_map(|list| list.shown.doubts()).map(ToString::to_string).collect(),
        };
        let collection =
            Collection::new(content, self.style.labels.size, self.style.content.edge_markers);
        (SiteContent { collection, sounds: sounds.into() }, findings)
    }

    /// Reads what has been saved, and says whether anything may have changed.
    pub(crate) fn refresh(&mut self) -> bool {
        let mut has_changed = self.refresh_site();
        for list in &mut self.lists {
            let was_saved = list.watched.was_saved();
            has_changed |= list.refresh(was_saved);
        }
        has_changed
    }

    fn refresh_site(&mut self) -> bool {
        let Some(list) = &mut self.site else { return false };
        if !list.watched.was_saved() {
            return self.site_mistake.is_none() && list.refresh(false);
        }
        let restyle = |site: Site| {
            ensure!(
                site.plane() == self.style.plane,
                "{}: another [plane] takes a restart",
                list.watched.path.display()
            );
            let is_same =
                (&site.content, &site.labels) == (&self.style.content, &self.style.labels);
            Ok((if is_same { self.style.clone() } else { Style::of(&site)? }, site))
        };
        // An empty site is a valid one, but a site that was not empty is about to be written.
        let is_emptied = list.watched.path.metadata().is_ok_and(|found| found.len() == 0);
        match Site::load(&list.watched.path).map_err(anyhow::Error::from).and_then(restyle) {
            Ok(_) if is_emptied => return false,
            Ok((style, site)) => {
                list.load();
                self.style = style;
                self.settings = Arc::new(site);
                self.site_mistake = None;
                self.sync_lists_with_site();
            }
            Err(error) => self.site_mistake = Some(format!("{error:#}")),
        }
        true
    }

    fn sync_lists_with_site(&mut self) {
        let mut old = std::mem::take(&mut self.lists);
        for path in self.style.content.hotspots.iter().chain(&self.extra_paths) {
            if self.lists.iter().all(|list| list.watched.path != *path) {
                let kept = old.extract_if(.., |list| list.watched.path == *path).next();
                self.lists.push(kept.unwrap_or_else(|| {
                    List::new(ListFile {
                        path: path.clone(),
                        reader: HotspotList::read,
                        kinds: self.kinds.clone(),
                        plane: self.style.plane,
                    })
                }));
            }
        }
    }
}
