//! The state that all routes share.

use std::sync::Arc;

use axum::http::StatusCode;

use super::error::HttpError;
use crate::Cache;
use crate::cache::Entry;
use crate::store::Store;

/// A cache that is being served, with its store and the token that guards it.
pub(super) struct Daemon {
    pub cache: Cache,
    pub store: Arc<Store>,
    pub token: perigon_service::Token,
}

pub(super) type Shared = axum::extract::State<Arc<Daemon>>;

impl Daemon {
    pub(super) fn entry(&self, name: &str) -> Result<Entry, HttpError> {
        self.cache.entry(name).ok_or_else(|| {
            let names: Vec<_> = self.cache.entries().into_keys().collect();
            HttpError(
                StatusCode::NOT_FOUND,
                format!("there is no such source, only these: {}", names.join(", ")),
            )
        })
    }
}
