//! What the readers of warps share: the site's switches, and the direction of an axis.

use perigon_config::{Projector, WarpFile};

/// What the reader of a warp may need to know.
pub(super) struct Context<'a> {
    pub(super) projector: &'a Projector,
    pub(super) switches: &'a WarpFile,
    /// The wall's height over its radius.
    pub(super) height: f64,
}

/// y or v, counted from the top.
pub(super) fn from_top(value: f64, counts_up: bool) -> f64 {
    if counts_up { 1.0 - value } else { value }
}
