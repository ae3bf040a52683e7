//! The error of reading or writing another tool's file.

use std::path::PathBuf;

/// A file that cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", file.display())]
pub struct FormatError {
    pub(super) file: PathBuf,
    pub(super) cause: String,
}
