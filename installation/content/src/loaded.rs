//! A site's content, read once and whole, for the commands that do not watch it.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail};
use perigon_config::Site;

use crate::art::Timing;
use crate::curation::{LoadedNames, Names, LoadedLists, Style};
use crate::imagery::Imagery;
use crate::overlay::{Overlay, Venue};
use perigon_show::Collection;
use crate::webcam::Webcams;

pub(crate) struct LoadedContent {
    pub collection: Arc<Collection>,
    pub style: Arc<Style>,
    pub names: Names,
    pub mistakes: Vec<String>,
    pub doubts: Vec<String>,
}

impl LoadedContent {
    pub(crate) fn read(site: &Site, site_file: Option<PathBuf>, lists: &[PathBuf]) -> Result<Self> {
        let (loaded, mut loaded_names) =
            (LoadedLists::new(site, site_file, lists.to_vec())?, LoadedNames::default());
        let (style, (collection, findings)) = (loaded.style(), loaded.collection());
        let names = loaded_names.refresh(&style).unwrap_or_else(Names::none);
        Ok(Self {
            collection,
            style,
            names,
            mistakes: [findings.mistakes, loaded_names.problems()].concat(),
            doubts: findings.doubts,
        })
    }

    /// Logs its doubts, and fails on its mistakes.
    pub(crate) fn without_mistakes(self) -> Result<Self> {
        self.doubts.iter().for_each(|doubt| tracing::warn!("{doubt}"));
        match &self.mistakes[..] {
            [] => Ok(self),
            [only] => bail!("{only}"),
            all => bail!("there are {} mistakes\n\n{}", all.len(), all.join("\n\n")),
        }
    }

    pub(crate) fn overlay(&self, site: &Site, imagery: &Imagery, timing: Timing) -> Overlay {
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
