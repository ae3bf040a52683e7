//! A copy of the last site file that was free of mistakes, so that a broken one cannot keep an
//! unattended show from starting.

use std::path::{Path, PathBuf};

use anyhow::Result;
use perigon_config::{Site, decode_text};
use perigon_service::save_privately;

/// A site file, and its last good copy in the state folder.
pub struct LastGoodSite {
    site_file: PathBuf,
    copy: PathBuf,
}

impl LastGoodSite {
    /// The copy lies in `state_dir`.
    pub fn new(site_file: &Path, state_dir: &Path) -> Self {
        Self { site_file: site_file.to_owned(), copy: state_dir.join("last-good-site.toml") }
    }

    /// The site as it is, or else as it last was.
    pub fn load(&self) -> Result<Site> {
        let last_good =
            || Site::from_text(&self.site_file, &std::fs::read_to_string(&self.copy).ok()?).ok();
        Ok(Site::load(&self.site_file).or_else(|mistakes| last_good().ok_or(mistakes))?)
    }

    /// Copies the site file, if it has no mistake. The copy is private, since a site may hold
    /// passwords.
    pub(crate) fn update(&self) -> Result<()> {
        let text = std::fs::read(&self.site_file).map(|bytes| decode_text(&bytes));
        let is_new_and_valid = |text: &String| {
            std::fs::read_to_string(&self.copy).ok().as_ref() != Some(text)
                && Site::from_text(&self.site_file, text).is_ok()
        };
        match text {
            Ok(text) if is_new_and_valid(&text) => save_privately(&self.copy, text),
            _ => Ok(()),
        }
    }
}
