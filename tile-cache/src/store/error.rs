//! Why a store cannot be opened, or cannot keep a tile.

use std::io::ErrorKind;

/// Why a tile was not stored.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum WriteError {
    #[error("the disk is full")]
    DiskFull,
    #[error("the quota is taken up by pinned, imported and coarse tiles")]
    Quota,
    #[error("the store cannot be written to: {0}")]
    Other(String),
}

impl From<std::io::Error> for WriteError {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Self::DiskFull,
            kind => Self::Other(kind.to_string()),
        }
    }
}

/// Another process has the folder.
#[derive(Debug, thiserror::Error)]
#[error("another process is using the tile store in {0}; stop it, or choose another folder")]
pub(crate) struct InUse(pub(super) String);
