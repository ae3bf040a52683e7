//! Reading JSON that carries the version of its format.

use anyhow::{Result, ensure};
use serde::Deserialize;

/// A file that a later Perigon has written.
#[derive(Debug)]
pub struct TooNew {
    found: u32,
    newest: u32,
}

impl std::fmt::Display for TooNew {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { found, newest } = self;
        write!(formatter, "it has version {found}, and this Perigon reads up to {newest}")
    }
}

impl std::error::Error for TooNew {}

/// Reads an object whose `version` is `newest` or earlier, or else fails with [`TooNew`]. The
/// version is read first and alone, since a later one may have changed all the rest.
pub fn from_versioned_json<'a, T: Deserialize<'a>>(json: &'a [u8], newest: u32) -> Result<T> {
    #[derive(Deserialize)]
    struct Head {
        version: u32,
    }
    let Head { version: found } = serde_json::from_slice(json)?;
    ensure!(found <= newest, TooNew { found, newest });
    Ok(serde_json::from_slice(json)?)
}
