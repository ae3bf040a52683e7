//! How a layer's server is to be treated: its key, its limits and its terms.

use std::path::PathBuf;
use std::time::Duration;

/// How a tile server is to be treated.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RequestPolicy {
    /// What stands for `{key}` in the address.
    pub key: Option<Key>,
    /// Requests at a time.
    pub connections: Option<usize>,
    /// Requests a second.
    pub rate: Option<f64>,
    /// The time-out for one request.
    pub timeout: Option<Duration>,
    /// How long a tile is fresh, whatever the server says.
    pub max_age: Option<Duration>,
    /// A proxy to use instead of those in the environment.
    pub proxy: Option<String>,
    /// The venue's name, which is added to Perigon's own name in requests.
    pub user_agent: Option<String>,
    /// Regions must not be downloaded in bulk.
    pub forbids_seeding: bool,
    /// Tiles must not be fetched before they are in view.
    pub forbids_prefetch: bool,
    /// What the server sends where it has no tile.
    pub placeholders: Vec<Placeholder>,
}

/// Where a secret is kept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key {
    /// The secret is in the environment variable of this name.
    Variable(String),
    /// The secret is in this file.
    File(PathBuf),
}

/// How to know a picture that only says "no data".
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Placeholder {
    /// The placeholder has the bytes of this file.
    Sample(PathBuf),
    /// The placeholder comes with this ETag.
    ETag(String),
    /// All the placeholder's pixels have this colour.
    Colour([u8; 3]),
}
