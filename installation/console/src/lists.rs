//! The curators' lists as they are on disk, and edits to them.
//!
//! An edit names the version that it was made to. If the file has changed since, by anybody and by
//! any means, it is refused.

use std::io::Write;
use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use perigon_config::{Change, Draft, Edit, Hotspot, Offer, Problem};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{ApiResult, ApiError, Shared, ConsoleContext, at_the_desk, brief};
use crate::curation::ListFile;

const MAX_LISTED: usize = 5000;

#[derive(Deserialize)]
pub(crate) struct Basis {
    version: String,
}

pub(crate) fn list_numbered(context: &ConsoleContext, number: usize) -> ApiResult<ListFile> {
    context
        .watcher
        .overview()
        .lists
        .get(number)
        .cloned()
        .ok_or_else(|| ApiError::missing(format!("there is no list {number}")))
}

pub(crate) async fn all(State(context): Shared) -> ApiResult {
    at_the_desk(context, |context| {
        let lists = Value::from_iter(context.watcher.overview().lists.iter().map(describe));
        Ok(Json(json!({ "lists": lists })))
    })
    .await
}

/// A webcam's address is left out, since it may hold a password.
fn describe(list @ ListFile { path, plane, .. }: &ListFile) -> Value {
    let (draft, part) = (Draft::open(path), list.read(path));
    let hotspot = |(line, hotspot): (usize, &Hotspot)| {
        let media = match &hotspot.offer {
            Offer::Place(media) => media.as_ref(),
            Offer::Panorama(photo) => Some(&photo.media),
            Offer::Webcam(_) => None,
        };
        let mut fields = brief(hotspot);
        fields["line"] = json!(line);
        fields["source"] =
            json!(media.and_then(|media| media.as_named_in(path)).unwrap_or_default());
        fields["caption"] = json!(hotspot.caption);
        fields["credit"] = json!(hotspot.credit);
        fields
    };
    let problem = |Problem { file, line, cause, cure, .. }: &Problem| {
        let file = file.file_name().unwrap_or_default().to_string_lossy();
        json!({ "file": file, "line": line, "cause": cause, "cure": cure })
    };
    json!({
        "name": path.file_name().unwrap_or_default().to_string_lossy(),
        "version": draft.as_ref().ok().map(Draft::version),
        "read_only": draft.err(),
        "bounds": plane.map(|plane| plane.bounds().edges()),
        "count": part.hotspots().len(),
        "hotspots": part.hotspots().take(MAX_LISTED).map(hotspot).collect::<Vec<_>>(),
        "mistakes": part.mistakes().iter().map(problem).collect::<Vec<_>>(),
        "doubts": part.doubts().iter().map(problem).collect::<Vec<_>>(),
    })
}

pub(crate) async fn add(
    State(context): Shared,
    Path(list): Path<usize>,
    Query(basis): Query<Basis>,
    Json(change): Json<Change>,
) -> ApiResult {
    save(context, list, basis, Edit::Add(change)).await
}

pub(crate) async fn change(
    State(context): Shared,
    Path((list, line)): Path<(usize, usize)>,
    Query(basis): Query<Basis>,
    Json(change): Json<Change>,
) -> ApiResult {
    save(context, list, basis, Edit::Change(line, change)).await
}

pub(crate) async fn remove(
    State(context): Shared,
    Path((list, line)): Path<(usize, usize)>,
    Query(basis): Query<Basis>,
) -> ApiResult {
    save(context, list, basis, Edit::Remove(line)).await
}

async fn save(context: Arc<ConsoleContext>, number: usize, basis: Basis, edit: Edit) -> ApiResult {
    at_the_desk(context, move |context| {
        let list = list_numbered(context, number)?;
        let unchanged = || match Draft::open(&list.path).map_err(ApiError::unusable)? {
            draft if draft.version() == basis.version => Ok(draft),
            _ => Err(ApiError(
                StatusCode::CONFLICT,
                "somebody else has saved this list meanwhile, so nothing was changed".to_owned(),
            )),
        };
        let bytes =
            unchanged()?.edited(&edit, |path| list.read(path)).map_err(ApiError::unusable)?;
        // The edit and the disk take their time, so the file is looked at again at the last moment.
        let written = perigon_service::write_atomically(&list.path, |file, _| {
            file.write_all(&bytes).and_then(|()| file.sync_all())?;
            unchanged().map_err(|refused| anyhow::anyhow!(refused.1))
        });
        written.map_err(|error| unchanged().err().unwrap_or(error.into()))?;
        Ok(Json(describe(&list)))
    })
    .await
}
