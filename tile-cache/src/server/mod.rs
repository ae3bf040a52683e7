//! The cache behind HTTP. Anyone who can reach it may read; changing the store takes its token.

mod admin;
mod status;
mod tiles;

use std::net::TcpListener;
use std::sync::Arc;

use anyhow::{Context, Result};
use axum::Router;
use axum::http::StatusCode;
use axum::http::header::{CONTENT_TYPE, SERVER, X_CONTENT_TYPE_OPTIONS};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use perigon_geometry::TileId;

pub(crate) use self::admin::{Purged, Verified};
pub(crate) use self::status::Stats;
use crate::cache::Entry;
use crate::store::{Doorplate, Store, Tenure};
use crate::{Cache, TileError};

/// In the `Server` header of refusals, so that another Perigon can tell whose they are.
pub(crate) const SERVER_NAME: &str = "perigon-tiles";

struct Daemon {
    cache: Cache,
    store: Arc<Store>,
    token: perigon_service::Token,
}

type Shared = axum::extract::State<Arc<Daemon>>;

/// Notes the address in the store's folder, for commands to find. Gives that address, and the
/// server to be run.
pub(crate) fn start(
    cache: &Cache,
    listener: TcpListener,
    tenure: Tenure,
) -> Result<(String, impl Future<Output = Result<()>> + use<>)> {
    let store = cache.store.clone().context("there is no store to serve")?;
    let url = format!("http://{}", perigon_service::from_here(listener.local_addr()?));
    let token = perigon_service::Token::kept_in(&store.folder.0)?;
    let doorplate = Doorplate { url, tenure };
    // A full disk must not keep the stored tiles from being served, or purged.
    if let Err(error) = doorplate.put_up(&store.folder) {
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
    Ok((doorplate.url, perigon_service::serve(listener, routes.with_state(daemon))))
}

/// The same on a free port of loopback, for as long as the current tokio runtime lives.
pub(crate) fn spawn(cache: &Cache, tenure: Tenure) -> Result<String> {
    let (url, server) = start(cache, perigon_service::listen(([127, 0, 0, 1], 0).into())?, tenure)?;
    tokio::spawn(server);
    Ok(url)
}

/// A status, and its cause in plain text.
struct Refused(StatusCode, String);

impl IntoResponse for Refused {
    fn into_response(self) -> Response {
        let headers = [
            (SERVER, SERVER_NAME),
            (CONTENT_TYPE, "text/plain; charset=utf-8"),
            (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        ];
        (self.0, headers, self.1 + "\n").into_response()
    }
}

impl From<TileError> for Refused {
    fn from(error: TileError) -> Self {
        let status = if matches!(error, TileError::Withheld(_)) {
            StatusCode::GATEWAY_TIMEOUT
        } else {
            StatusCode::BAD_GATEWAY
        };
        Self(status, format!("the tile {error}"))
    }
}

impl From<anyhow::Error> for Refused {
    fn from(error: anyhow::Error) -> Self {
        Self(StatusCode::INTERNAL_SERVER_ERROR, format!("{error:#}"))
    }
}

/// The parts of `NAME/Z/X/Y`.
type TilePath = axum::extract::Path<(String, String, String, String)>;

/// The row may have an ending such as `.jpg`, which means nothing.
fn parse_tile(level: &str, x: &str, y: &str) -> Result<TileId, Refused> {
    let tile =
        || TileId::new(level.parse().ok()?, x.parse().ok()?, y.split('.').next()?.parse().ok()?);
    tile().ok_or_else(|| Refused(StatusCode::NOT_FOUND, "no tile has these numbers".to_owned()))
}

impl Daemon {
    fn entry(&self, name: &str) -> Result<Entry, Refused> {
        self.cache.entry(name).ok_or_else(|| {
            let names: Vec<_> = self.cache.entries().into_keys().collect();
            Refused(
                StatusCode::NOT_FOUND,
                format!("there is no such source, only these: {}", names.join(", ")),
            )
        })
    }
}
