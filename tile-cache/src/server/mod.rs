//! The cache behind HTTP. Anyone who can reach it may read; changing the store takes its token.

mod admin;
mod daemon;
mod error;
mod status;
mod tile_path;
mod tiles;

use std::net::TcpListener;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use axum::Router;
use axum::routing::get;

use self::daemon::Daemon;
use crate::Cache;
use crate::store::{AddressFile, OwnerKind};

impl Cache {
    /// Keeps tiles in a folder, which no other process may be using. Offline, it fetches nothing.
    /// `perigon-tiles` commands reach it through a port on loopback, for as long as the current
    /// tokio runtime lives.
    pub fn in_folder(folder: &Path, quota_bytes: u64, is_offline: bool) -> Result<Self> {
        let cache = Self::open(folder, quota_bytes, is_offline)?;
        spawn(&cache, OwnerKind::Service)?;
        Ok(cache)
    }
}

/// Notes the address in the store's folder, for commands to find. Gives that address, and the
/// server to be run.
pub(crate) fn start(
    cache: &Cache,
    listener: TcpListener,
    owner_kind: OwnerKind,
) -> Result<(String, impl Future<Output = Result<()>> + use<>)> {
    let store = cache.store.clone().context("there is no store to serve")?;
    let url = format!("http://{}", perigon_service::from_here(listener.local_addr()?));
    let token = perigon_service::Token::kept_in(&store.folder.0)?;
    let address_file = AddressFile { url, owner_kind };
    // A full disk must not keep the stored tiles from being served, or purged.
    if let Err(error) = address_file.write(&store.folder) {
        tracing::warn!(
            "commands will not find this process, since it cannot note its address: {error}"
        );
    }
    let daemon = Arc::new(Daemon { cache: cache.clone(), store, token });
    let routes = Router::new()
        .route("/tiles/{name}/{level}/{x}/{y}", get(tiles::tile))
        .route("/tiles/{name}", get(tiles::tile_json))
        .route("/", get(status::stats))
        .route("/healthz", get(status::health))
        .route("/metrics", get(status::metrics))
        .nest("/admin", admin::routes(&daemon));
    Ok((address_file.url, perigon_service::serve(listener, routes.with_state(daemon))))
}

/// Serves the cache on a free port of loopback, for as long as the current tokio runtime lives.
pub(crate) fn spawn(cache: &Cache, owner_kind: OwnerKind) -> Result<String> {
    let (url, server) =
        start(cache, perigon_service::listen(([127, 0, 0, 1], 0).into())?, owner_kind)?;
    tokio::spawn(server);
    Ok(url)
}
