//! Where things lie in a store's folder.
//!
//! ```text
//! store.json                   the format's version, and the last quota
//! lock, address, token         who owns the folder, and how to talk to them
//! index/                       sled: what each bucket holds. It can be rebuilt from the buckets
//! incoming/                    files that are being written
//! tiles/NAME/source.json       a source's coverage and pins
//! tiles/NAME/LEVEL/BUCKET/X-Y     a tile
//! ```
//!
//! A tile's path follows from its numbers, so finding it takes no index. Squares of 16×16 tiles are
//! spread over 256 buckets a level, which keeps neighbours together and both the folders and the index
//! small, whether the tiles are dense or scattered.

use std::fs::DirEntry;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use perigon_geometry::TileId;
use perigon_service::{TooNew, from_versioned_json, save};
use serde::{Deserialize, Serialize};

pub(super) const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Marker {
    version: u32,
    quota_bytes: Option<u64>,
}

/// A store's folder. Nothing here needs its lock.
#[derive(Clone)]
pub(crate) struct Folder(pub PathBuf);

/// One folder of tiles.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Bucket {
    pub source: String,
    pub level: u8,
    number: u8,
}

impl Bucket {
    pub(super) fn of(source: &str, tile: TileId) -> Self {
        Self { source: source.to_owned(), level: tile.level(), number: bucket_number(tile) }
    }
}

fn bucket_number(tile: TileId) -> u8 {
    ((tile.x() >> 4 & 15) << 4 | tile.y() >> 4 & 15) as u8
}

/// Checks a source's name, which becomes a folder's and a part of addresses.
pub(crate) fn check_name(name: &str) -> Result<String, String> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    if (1..=80).contains(&name.len()) && name.chars().all(is_plain) && !name.starts_with('.') {
        Ok(name.to_owned())
    } else {
        Err("a source's name has up to 80 of the letters a to z, digits, `-`, `_` and `.`"
            .to_owned())
    }
}

impl Folder {
    /// Makes sure that this is a store which this program can read.
    pub(crate) fn check(&self) -> Result<()> {
        self.marker().map(drop)
    }

    pub(crate) fn last_quota_bytes(&self) -> Option<u64> {
        self.marker().ok()?.quota_bytes
    }

    fn marker(&self) -> Result<Marker> {
        let path = self.0.join("store.json");
        let text = std::fs::read(&path)
            .with_context(|| format!("there is no tile store in {}", self.0.display()))?;
        from_versioned_json(&text, VERSION).map_err(|error| {
            if error.is::<TooNew>() {
                anyhow!(
                    "cannot use the tile store in {}: {error}; upgrade Perigon",
                    self.0.display()
                )
            } else {
                anyhow!("{} is damaged; it should hold {{\"version\": {VERSION}}}", path.display())
            }
        })
    }

    /// Makes a store if there is none, and notes the quota.
    pub(super) fn create(&self, quota_bytes: u64) -> Result<()> {
        let path = self.0.join("store.json");
        let marker = Marker { version: VERSION, quota_bytes: Some(quota_bytes) };
        let write = || save(&path, serde_json::to_vec(&marker)?);
        if !path.exists() {
            let taken = ["index", "incoming", "tiles", "token", "address"]
                .into_iter()
                .find(|name| self.0.join(name).exists());
            ensure!(
                taken.is_none(),
                "{} is not a tile store, but holds `{}`; choose an empty folder",
                self.0.display(),
                taken.unwrap_or_default()
            );
            write()?;
        } else if self.marker()?.quota_bytes != marker.quota_bytes {
            // A smaller quota is how a full disk is put right, so this may fail.
            let _ = write();
        }
        Ok(())
    }

    pub(super) fn source(&self, name: &str) -> PathBuf {
        self.0.join("tiles").join(name)
    }

    pub(super) fn bucket(&self, bucket: &Bucket) -> PathBuf {
        self.source(&bucket.source).join(format!("{}/{:02x}", bucket.level, bucket.number))
    }

    /// A tile's path, relative to the store's folder.
    pub(super) fn tile(source: &str, tile: TileId) -> String {
        format!(
            "tiles/{source}/{}/{:02x}/{}-{}",
            tile.level(),
            bucket_number(tile),
            tile.x(),
            tile.y()
        )
    }

    pub(crate) fn sources(&self) -> Vec<String> {
        let mut names: Vec<_> =
            entries(&self.0.join("tiles")).filter_map(|(name, _)| check_name(&name).ok()).collect();
        names.sort();
        names
    }

    pub(crate) fn buckets(&self, source: &str) -> Vec<Bucket> {
        let levels = entries(&self.source(source))
            .filter_map(|(name, entry)| Some((name.parse().ok()?, entry.path())));
        let buckets = levels.flat_map(|(level, path)| {
            entries(&path).filter_map(move |(name, _)| {
                Some(Bucket {
                    source: source.to_owned(),
                    level,
                    number: u8::from_str_radix(&name, 16).ok()?,
                })
            })
        });
        buckets.collect()
    }

    /// The tiles in a bucket. Files with other names are passed over.
    pub(crate) fn tiles(&self, bucket: &Bucket) -> impl Iterator<Item = (TileId, DirEntry)> {
        entries(&self.bucket(bucket)).filter_map(|(name, entry)| {
            let (x, y) = name.split_once('-')?;
            let tile = TileId::new(bucket.level, x.parse().ok()?, y.parse().ok()?)?;
            (bucket_number(tile) == bucket.number).then_some((tile, entry))
        })
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = (String, DirEntry)> + use<> {
    std::fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry)))
}
