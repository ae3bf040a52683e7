//! The routes that change the store. Each needs `Authorization: Bearer TOKEN`.

use std::sync::Arc;

use axum::extract::{DefaultBodyLimit, Path, Request, State};
use axum::http::StatusCode;
use axum::middleware::{Next, from_fn_with_state};
use axum::response::Response;
use axum::routing::{post, put};
use axum::{Json, Router};
use bytes::Bytes;

use super::daemon::{Daemon, Shared};
use super::error::HttpError;
use super::tile_path::{TilePath, parse_tile};
use crate::decode::decode_unresized;
use crate::protocol::{Purged, Verified};
use crate::region::Region;
use crate::store::{TileRecord, check_name};
use crate::tile_bytes::MAX_TILE_BYTES;
use crate::{Coverage, Urgency};

pub(super) fn routes(daemon: &Arc<Daemon>) -> Router<Arc<Daemon>> {
    Router::new()
        .route("/verify", post(verify))
        .route("/sync", post(sync))
        .route("/sources/{name}", put(begin_import))
        .route("/sources/{name}/purge", post(purge))
        .route("/sources/{name}/pins", post(pin).delete(unpin))
        .route("/tiles/{name}/{level}/{x}/{y}", post(seed).put(import))
        .layer(DefaultBodyLimit::max(MAX_TILE_BYTES))
        .layer(from_fn_with_state(daemon.clone(), require_open))
        .layer(from_fn_with_state(daemon.clone(), require_token))
}

async fn require_token(
    State(daemon): Shared,
    request: Request,
    next: Next,
) -> Result<Response, HttpError> {
    if !daemon.token.admits(request.headers()) {
        return Err(HttpError(
            StatusCode::UNAUTHORIZED,
            "this needs the token in the store's folder, as `Authorization: Bearer TOKEN`"
                .to_owned(),
        ));
    }
    Ok(next.run(request).await)
}

/// Fails a request during which the store was closed. Such a store has done only a part of what was
/// asked.
async fn require_open(
    State(daemon): Shared,
    request: Request,
    next: Next,
) -> Result<Response, HttpError> {
    let response = next.run(request).await;
    if daemon.store.is_closed() {
        let cause = "the process that has the store is ending".to_owned();
        return Err(HttpError(StatusCode::SERVICE_UNAVAILABLE, cause));
    }
    Ok(response)
}

/// Runs file work off the server's threads.
async fn on_disk<T: Send + 'static>(
    daemon: Arc<Daemon>,
    work: impl FnOnce(&Daemon) -> Result<T, HttpError> + Send + 'static,
) -> Result<T, HttpError> {
    tokio::task::spawn_blocking(move || work(&daemon)).await.map_err(anyhow::Error::from)?
}

impl Daemon {
    fn require_stored(&self, name: &str) -> Result<(), HttpError> {
        let names: Vec<_> = self.store.usage().into_keys().collect();
        if names.iter().any(|known| known == name) {
            Ok(())
        } else {
            Err(HttpError(
                StatusCode::NOT_FOUND,
                format!("the store has no such source, only these: {}", names.join(", ")),
            ))
        }
    }

    fn is_imported(&self, name: &str) -> bool {
        self.store.catalogue(name).is_some_and(|catalogue| catalogue.is_imported)
    }
}

async fn verify(State(daemon): Shared) -> Result<Json<Verified>, HttpError> {
    let (checked, damaged) = on_disk(daemon, |daemon| Ok(daemon.store.verify())).await?;
    Ok(Json(Verified {
        checked,
        damaged: damaged.into_iter().map(|(name, tile)| format!("{name}/{tile}")).collect(),
    }))
}

async fn sync(State(daemon): Shared) -> Result<(), HttpError> {
    on_disk(daemon, |daemon| Ok(daemon.store.sync()?)).await
}

async fn purge(
    State(daemon): Shared,
    Path(name): Path<String>,
    Json(region): Json<Option<Region>>,
) -> Result<Json<Purged>, HttpError> {
    on_disk(daemon, move |daemon| {
        daemon.require_stored(&name)?;
        let was_imported = daemon.is_imported(&name);
        let removed = daemon.store.purge(&name, region.as_ref())?;
        if was_imported {
            daemon.cache.serve_stored(&name);
        }
        Ok(Json(Purged { removed }))
    })
    .await
}

async fn pin(
    State(daemon): Shared,
    Path(name): Path<String>,
    Json(region): Json<Region>,
) -> Result<(), HttpError> {
    change_pins(daemon, name, move |pins| {
        if !pins.contains(&region) {
            pins.push(region);
        }
    })
    .await
}

async fn unpin(State(daemon): Shared, Path(name): Path<String>) -> Result<(), HttpError> {
    change_pins(daemon, name, Vec::clear).await
}

async fn change_pins(
    daemon: Arc<Daemon>,
    name: String,
    change: impl FnOnce(&mut Vec<Region>) + Send + 'static,
) -> Result<(), HttpError> {
    on_disk(daemon, move |daemon| {
        daemon.require_stored(&name)?;
        Ok(daemon.store.change_catalogue(&name, |catalogue| change(&mut catalogue.pins))?)
    })
    .await
}

/// Fetches and stores one tile, and gives its size, which is 0 if there is no such tile.
async fn seed(
    State(daemon): Shared,
    Path((name, level, x, y)): TilePath,
) -> Result<String, HttpError> {
    let tile = parse_tile(&level, &x, &y)?;
    let Some(picture) = daemon.entry(&name)?.source.fetch(tile, Urgency::Seed).await? else {
        return Ok("0".to_owned());
    };
    on_disk(daemon, move |daemon| match daemon.store.write_error() {
        Some(write_error) if daemon.store.peek(&name, tile).is_none() => {
            Err(HttpError(StatusCode::INSUFFICIENT_STORAGE, write_error.to_string()))
        }
        _ => Ok(picture.len().to_string()),
    })
    .await
}

async fn begin_import(
    State(daemon): Shared,
    Path(name): Path<String>,
    Json(coverage): Json<Coverage>,
) -> Result<(), HttpError> {
    on_disk(daemon, move |daemon| {
        check_name(&name).map_err(|why| HttpError(StatusCode::BAD_REQUEST, why))?;
        let has_tiles = daemon.store.usage().get(&name).is_some_and(|levels| !levels.is_empty());
        if !daemon.is_imported(&name) && (has_tiles || daemon.cache.entry(&name).is_some()) {
            return Err(HttpError(
                StatusCode::CONFLICT,
                format!("`{name}` is another source's name"),
            ));
        }
        daemon.store.change_catalogue(&name, |catalogue| {
            catalogue.coverage = coverage;
            catalogue.is_imported = true;
        })?;
        daemon.cache.serve_stored(&name);
        Ok(())
    })
    .await
}

async fn import(
    State(daemon): Shared,
    Path((name, level, x, y)): TilePath,
    picture: Bytes,
) -> Result<(), HttpError> {
    on_disk(daemon, move |daemon| {
        let tile = parse_tile(&level, &x, &y)?;
        if !daemon.is_imported(&name) {
            return Err(HttpError(
                StatusCode::CONFLICT,
                "tiles can be put only into a source that was imported".to_owned(),
            ));
        }
        decode_unresized(&picture)
            .map_err(|error| HttpError(StatusCode::BAD_REQUEST, format!("the tile {error}")))?;
        let record = TileRecord {
            picture: Some(picture.into()),
            fresh_until_s: u64::MAX,
            ..TileRecord::default()
        };
        daemon.store.put(&name, tile, &record).map_err(|write_error| {
            HttpError(StatusCode::INSUFFICIENT_STORAGE, write_error.to_string())
        })
    })
    .await
}
