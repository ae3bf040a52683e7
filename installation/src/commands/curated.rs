//! A site's content, read once and whole, for the commands that do not watch it.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail};
use perigon_config::Site;

use crate::art::Timing;
use crate::curation::{NameShelf, Names, Shelf, Style};
use crate::imagery::Imagery;
use crate::overlay::{Overlay, Venue};
use crate::show::Collection;
use crate::webcam::Webcams;

pub(super) struct Curated {
    pub collection: Arc<Collection>,
    pub style: Arc<Style>,
    pub names: Names,
    pub mistakes: Vec<String>,
    pub doubts: Vec<String>,
}

impl Curated {
    pub(super) fn read(site: &Site, site_file: Option<PathBuf>, lists: &[PathBuf]) -> Result<Self> {
        let (shelf, mut name_shelf) =
            (Shelf::new(site, site_file, lists.to_vec())?, NameShelf::default());
        let (style, (collection, findings)) = (shelf.style(), shelf.collection());
        let names = name_shelf.refresh(&style).unwrap_or_else(Names::none);
        Ok(Self {
            collection,
            style,
            names,
            mistakes: [findings.mistakes, name_shelf.problems()].concat(),
            doubts: findings.doubts,
        })
    }

    /// Logs its doubts, and fails on its mistakes.
    pub(super) fn without_mistakes(self) -> Result<Self> {
        self.doubts.iter().for_each(|doubt| tracing::warn!("{doubt}"));
        match &self.mistakes[..] {
            [] => Ok(self),
            [only] => bail!("{only}"),
            all => bail!("there are {} mistakes\n\n{}", all.len(), all.join("\n\n")),
        }
    }

    pub(super) fn overlay(&self, site: &Site, imagery: &Imagery, timing: Timing) -> Overlay {
        let venue = Venue {
            site: site.clone(),
            coverages: imagery.coverages(),
            drawing: imagery.drawing(),
            webcams: Webcams::default(),
            timing,
        };
        let mut overlay = Overlay::new(venue, self.style.clone());
        overlay.set_names(self.names.clone());
        overlay
    }
}
