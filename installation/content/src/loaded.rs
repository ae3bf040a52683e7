//! A site's content, read once and whole, for the commands that do not watch it.

use std::sync::Arc;

use anyhow::{Result, bail};
use perigon_config::{Site, Sound};
use perigon_show::Collection;

use crate::lists::{ContentFiles, LoadedLists, SiteContent};
use crate::names::{LoadedNames, Names};
use crate::style::Style;

/// A site's content as it was read once.
pub struct LoadedContent {
    /// The hotspots and tours.
    pub collection: Arc<Collection>,
    /// The sounds of hotspots and regions.
    pub sounds: Arc<[Sound]>,
    /// How text is shown.
    pub style: Arc<Style>,
    /// The names for labels.
    pub names: Names,
    /// What keeps some of the files from the wall.
    pub mistakes: Vec<String>,
    /// What is shown, but may not be what was meant.
    pub doubts: Vec<String>,
}

impl LoadedContent {
    /// Reads every list and every file of names. Their mistakes are kept, and are no error.
    pub fn read(site: &Site, files: ContentFiles) -> Result<Self> {
        let lists = LoadedLists::new(site, files)?;
        let style = lists.style();
        let (SiteContent { collection, sounds }, findings) = lists.content();
        let mut loaded_names = LoadedNames::default();
        let names = loaded_names.refresh(&style).unwrap_or_else(Names::none);
        Ok(Self {
            collection,
            sounds,
            style,
            names,
            mistakes: [findings.mistakes, loaded_names.problems()].concat(),
            doubts: findings.doubts,
        })
    }

    /// Logs the doubts, and fails if there is a mistake.
    pub fn without_mistakes(self) -> Result<Self> {
        for doubt in &self.doubts {
            tracing::warn!("{doubt}");
        }
        match &self.mistakes[..] {
            [] => Ok(self),
            [only] => bail!("{only}"),
            all => bail!("there are {} mistakes\n\n{}", all.len(), all.join("\n\n")),
        }
    }
}
