//! What the daemon's routes and their clients agree on: the JSON of answers, and the server's name.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Coverage;
use crate::store::Usage;

/// The `Server` header of the daemon's errors, so that another Perigon can tell whose they are.
pub(crate) const SERVER_NAME: &str = "perigon-tiles";

#[derive(Serialize, Deserialize)]
pub(crate) struct Verified {
    pub checked: u64,
    /// The damaged tiles, as `NAME/Z/X/Y`. They have been removed.
    pub damaged: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Purged {
    pub removed: u64,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Stats {
    pub tiles: u64,
    pub bytes: u64,
    pub quota_bytes: u64,
    /// False while the index is being rebuilt.
    pub counted: bool,
    /// Why new tiles are not kept, if they are not.
    pub problem: Option<String>,
    pub sources: BTreeMap<String, SourceStats>,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct SourceStats {
    #[serde(flatten)]
    pub usage: Usage,
    pub levels: BTreeMap<String, Usage>,
    pub coverage: Coverage,
    pub pins: usize,
    pub imported: bool,
    /// Whether the source has a server that tiles are fetched from.
    pub remote: bool,
    /// Whether the source's server is failing.
    pub down: bool,
    /// Why the source cannot be seeded, if it cannot.
    pub no_seeding: Option<String>,
}
