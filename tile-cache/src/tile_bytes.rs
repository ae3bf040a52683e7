//! A tile as it is stored and sent.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use bytes::Bytes;

/// The largest encoded tile that is read from any source.
pub(crate) const MAX_TILE_BYTES: usize = 8 << 20;

/// An encoded picture. Clones share its bytes, and its checksum once that has been worked out.
#[derive(Clone, Debug)]
pub struct TileBytes {
    bytes: Bytes,
    checksum: Arc<OnceLock<u32>>,
}

impl TileBytes {
    pub(crate) fn checksum(&self) -> u32 {
        *self.checksum.get_or_init(|| crc32fast::hash(&self.bytes))
    }

    pub(crate) fn into_bytes(self) -> Bytes {
        self.bytes
    }
}

impl<T: Into<Bytes>> From<T> for TileBytes {
    fn from(bytes: T) -> Self {
        Self { bytes: bytes.into(), checksum: Arc::default() }
    }
}

impl Deref for TileBytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}

impl PartialEq for TileBytes {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}
