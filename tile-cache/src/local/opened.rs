//! What opening any local back end gives.

use std::sync::Arc;

use crate::{Backend, Coverage};

/// A back end, with what its own metadata says.
pub(super) type Opened = (Arc<dyn Backend>, Coverage);
