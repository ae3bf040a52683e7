//! The routes that change the store. Each needs `Authorization: Bearer TOKEN`.

use std::sync::Arc;

use axum::extract::{DefaultBodyLimit, Path, Request, State};
use axum::http::StatusCode;
use axum::middleware::{Next, from_fn_with_state};
use axum::response::Response;
use axum::routing::{post, put};
use axum::{Json, Router};
use bytes::Bytes;
use serde::{Deserialize, Serialize};

use super::{Daemon, Refused, Shared, TilePath, parse_tile};
use crate::decode::{MAX_TILE_BYTES, decode_as_it_is};
use crate::region::Region;
use crate::store::{Record, check_name};
use crate::{Coverage, Urgency};

#[derive(Serialize, Deserialize)]
pub(crate) struct Verified {
    pub checked: u64,
    /// As `NAME/Z/X/Y`. They have been removed.
    pub damaged: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Purged {
    pub removed: u64,
}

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
) -> Result<Response, Refused> {
    if !daemon.token.admits(request.headers()) {
        return Err(Refused(
            StatusCode::UNAUTHORIZED,
            "this needs the token in the store's folder, as `Authorization: Bearer TOKEN`"
                .to_owned(),
        ));
    }
    Ok(next.run(request).await)
}

/// A store that was closed meanwhile has done only a part of what was asked.
async fn require_open(
    State(daemon): Shared,
    request: Request,
    next: Next,
) -> Result<Response, Refused> {
    let response = next.run(request).await;
    if daemon.store.is_closed() {
        let cause = "the process that has the store is ending".to_owned();
        return Err(Refused(StatusCode::SERVICE_UNAVAILABLE, cause));
    }
    Ok(response)
}

/// Runs file work off the server's threads.
async fn on_disk<T: Send + 'static>(
    daemon: Arc<Daemon>,
    work: impl FnOnce(&Daemon) -> Result<T, Refused> + Send + 'static,
) -> Result<T, Refused> {
    tokio::task::spawn_blocking(move || work(&daemon)).await.map_err(anyhow::Error::from)?
}

impl Daemon {
    fn require_stored(&self, name: &str) -> Result<(), Refused> {
        let names: Vec<_> = self.store.usage().into_keys().collect();
        let missing = || {
            Refused(
                StatusCode::NOT_FOUND,
                format!("the store has no such source, only these: {}", names.join(", ")),
            )
        };
        names.iter().any(|known| known == name).then_some(()).ok_or_else(missing)
    }

    fn is_imported(&self, name: &str) -> bool {
        self.store.catalogue(name).is_some_and(|catalogue| catalogue.is_imported)
    }
}

async fn verify(State(daemon): Shared) -> Result<Json<Verified>, Refused> {
    let (checked, damaged) = on_disk(daemon, |daemon| Ok(daemon.store.verify())).await?;
    Ok(Json(Verified {
        checked,
        damaged: damaged.into_iter().map(|(name, tile)| format!("{name}/{tile}")).collect(),
    }))
}

async fn sync(State(daemon): Shared) -> Result<(), Refused> {
    on_disk(daemon, |daemon| Ok(daemon.store.sync()?)).await
}

async fn purge(
    State(daemon): Shared,
    Path(name): Path<String>,
    Json(region): Json<Option<Region>>,
) -> Result<Json<Purged>, Refused> {
    on_disk(daemon, move |daemon| {
        daemon.require_stored(&name)?;
        let was_imported = daemon.is_imported(&name);
        let removed = daemon.store.purge(&name, region.as_ref())?;
        if was_imported {
            daemon.cache.offer_stored(&name);
        }
        Ok(Json(Purged { removed }))
    })
    .await
}

async fn pin(
    State(daemon): Shared,
    Path(name): Path<String>,
    Json(region): Json<Region>,
) -> Result<(), Refused> {
    change_pins(daemon, name, move |pins| pins.extend((!pins.contains(&region)).then_some(region)))
        .await
}

async fn unpin(State(daemon): Shared, Path(name): Path<String>) -> Result<(), Refused> {
    change_pins(daemon, name, Vec::clear).await
}

async fn change_pins(
    daemon: Arc<Daemon>,
    name: String,
    change: impl FnOnce(&mut Vec<Region>) + Send + 'static,
) -> Result<(), Refused> {
    on_disk(daemon, move |daemon| {
        daemon.require_stored(&name)?;
        Ok(daemon.store.change_catalogue(&name, |catalogue| change(&mut catalogue.pins))?)
    })
    .await
}

/// Gives the tile's size, which is 0 if there is no such tile.
async fn seed(
    State(daemon): Shared,
    Path((name, level, x, y)): TilePath,
) -> Result<String, Refused> {
    let tile = parse_tile(&level, &x, &y)?;
    let Some(picture) = daemon.entry(&name)?.source.fetch(tile, Urgency::Seed).await? else {
        return Ok("0".to_owned());
    };
    on_disk(daemon, move |daemon| match daemon.store.refusal() {
        Some(refusal) if daemon.store.peek(&name, tile).is_none() => {
            Err(Refused(StatusCode::INSUFFICIENT_STORAGE, refusal.to_string()))
        }
        _ => Ok(picture.len().to_string()),
    })
    .await
}

async fn begin_import(
    State(daemon): Shared,
    Path(name): Path<String>,
    Json(coverage): Json<Coverage>,
) -> Result<(), Refused> {
    on_disk(daemon, move |daemon| {
        check_name(&name).map_err(|why| Refused(StatusCode::BAD_REQUEST, why))?;
        let has_tiles = daemon.store.usage().get(&name).is_some_and(|levels| !levels.is_empty());
        if !daemon.is_imported(&name) && (has_tiles || daemon.cache.entry(&name).is_some()) {
            return Err(Refused(
                StatusCode::CONFLICT,
                format!("`{name}` is another source's name"),
            ));
        }
        daemon.store.change_catalogue(&name, |catalogue| {
            (catalogue.coverage, catalogue.is_imported) = (coverage, true)
        })?;
        daemon.cache.offer_stored(&name);
        Ok(())
    })
    .await
}

async fn import(
    State(daemon): Shared,
    Path((name, level, x, y)): TilePath,
    picture: Bytes,
) -> Result<(), Refused> {
    on_disk(daemon, move |daemon| {
        let tile = parse_tile(&level, &x, &y)?;
        if !daemon.is_imported(&name) {
            return Err(Refused(
                StatusCode::CONFLICT,
                "tiles can be put only into a source that was imported".to_owned(),
            ));
        }
        decode_as_it_is(&picture)
            .map_err(|error| Refused(StatusCode::BAD_REQUEST, format!("the tile {error}")))?;
        let record =
            Record { picture: Some(picture.into()), fresh_until_s: u64::MAX, ..Record::default() };
        daemon
            .store
            .put(&name, tile, &record)
            .map_err(|refusal| Refused(StatusCode::INSUFFICIENT_STORAGE, refusal.to_string()))
    })
    .await
}
