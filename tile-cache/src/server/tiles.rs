//! The routes that installations use.

use axum::Json;
use axum::extract::{Path, State};
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE, ETAG, HOST, IF_NONE_MATCH};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};

use super::daemon::Shared;
use super::error::HttpError;
use super::tile_path::{TilePath, parse_tile};
use crate::Urgency;
use crate::blocking::blocking;
use crate::decode::{decode_unresized, format_of};

pub(super) async fn tile(
    State(daemon): Shared,
    Path((name, level, x, y)): TilePath,
    headers: HeaderMap,
) -> Result<Response, HttpError> {
    let entry = daemon.entry(&name)?;
    let tile = parse_tile(&level, &x, &y)?;
    let header = |name| headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let purpose = header("sec-purpose");
    let known_tags = header(IF_NONE_MATCH.as_str());
    let urgency = match purpose.strip_prefix("prefetch") {
        Some(";seed") => Urgency::Seed,
        Some(_) => Urgency::Prefetch,
        None => Urgency::InView,
    };
    let Some(mut bytes) = entry.source.fetch(tile, urgency).await? else {
        return Err(HttpError(StatusCode::NOT_FOUND, "the source has no such tile".to_owned()));
    };
    if entry.remote.is_none() && daemon.store.catalogue(&name).is_none() {
        // What is in the store was checked on its way in; a local file has not been.
        bytes = blocking(move || decode_unresized(&bytes).map(|_| bytes)).await?;
    }
    let etag = format!("\"{:08x}-{:x}\"", bytes.checksum(), bytes.len());
    let is_known = known_tags == "*" || known_tags.contains(&etag);
    let kind = format_of(&bytes).map_or("application/octet-stream", |format| format.to_mime_type());
    let headers = ([(ETAG, etag)], [(CONTENT_TYPE, kind), (CACHE_CONTROL, "max-age=3600")]);
    Ok(if is_known {
        (StatusCode::NOT_MODIFIED, headers, ()).into_response()
    } else {
        (headers, bytes.into_bytes()).into_response()
    })
}

/// A source's TileJSON, at `/tiles/NAME`, and at `/tiles/NAME.json` for the clients that go by the
/// ending.
pub(super) async fn tile_json(
    State(daemon): Shared,
    Path(name): Path<String>,
    headers: HeaderMap,
) -> Result<Json<Value>, HttpError> {
    let name =
        name.strip_suffix(".json").filter(|_| daemon.cache.entry(&name).is_none()).unwrap_or(&name);
    let source = daemon.entry(name)?.source;
    source.describe().await;
    let mut json = source.coverage().get().published(name);
    let host = headers
        .get(HOST)
        .and_then(|host| host.to_str().ok())
        .map(|host| format!("http://{host}"))
        .unwrap_or_default();
    json["tilejson"] = json!("3.0.0");
    json["tiles"] = json!([format!("{host}/tiles/{name}/{{z}}/{{x}}/{{y}}")]);
    Ok(Json(json))
}
