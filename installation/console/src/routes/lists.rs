//! The curators' lists as they are on disk, and edits to them.
//!
//! An edit names the version that it was made to. If the file has changed since, by anybody and by
//! any means, it is refused.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use perigon_config::{Change, Draft, Edit, ListedHotspot, Problem, SOURCE_NAMES};
use perigon_content::ListFile;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::context::{ConsoleContext, Shared, run_exclusively};
use crate::error::{ApiError, ApiResult};
use crate::summary::HotspotSummary;

const MAX_LISTED: usize = 5000;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct ListPath {
    /// The list's place in /api/lists, from 0.
    pub list: usize,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct HotspotPath {
    /// The list's place in /api/lists, from 0.
    list: usize,
    /// The line on which the hotspot begins, from 1.
    line: usize,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct BaseVersion {
    /// The version that the edit was made to. If the list has changed since, the answer is 409.
    version: String,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Lists {
    lists: Vec<List>,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct List {
    /// The file's name.
    name: String,
    /// A tag that differs whenever the file's bytes do. Null if the list cannot be edited.
    version: Option<String>,
    /// Why the list cannot be edited.
    read_only: Option<String>,
    /// A plane's west, south, east and north.
    bounds: Option<[f64; 4]>,
    /// How many hotspots the list has.
    count: usize,
    /// The list's first 5,000 hotspots.
    hotspots: Vec<ListEntry>,
    /// What keeps some of the list from the wall.
    mistakes: Vec<ProblemEntry>,
    /// What is shown, but may not be what was meant.
    doubts: Vec<ProblemEntry>,
}

#[derive(Serialize, JsonSchema)]
struct ListEntry {
    #[serde(flatten)]
    summary: HotspotSummary,
    /// The line on which the hotspot begins.
    line: usize,
    /// A picture in the list's folder. A webcam's address is never given back.
    source: String,
    caption: String,
    credit: String,
    /// The kind's own fields as they are written, without secrets.
    fields: BTreeMap<&'static str, String>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Problem")]
struct ProblemEntry {
    file: String,
    line: Option<usize>,
    cause: String,
    cure: Option<String>,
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

pub(crate) async fn all(State(context): Shared) -> ApiResult<Json<Lists>> {
    run_exclusively(context, |context| {
        Ok(Json(Lists { lists: context.watcher.overview().lists.iter().map(describe).collect() }))
    })
    .await
}

fn describe(file @ ListFile { path, plane, .. }: &ListFile) -> List {
    let draft = Draft::open(path);
    let list = file.read(path);
    let name_of = |path: &std::path::Path| {
        path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    };
    let entry = |ListedHotspot { hotspot, line, fields }: &ListedHotspot| {
        let fields = BTreeMap::from_iter(fields.iter().cloned());
        ListEntry {
            summary: hotspot.as_ref().into(),
            line: *line,
            source: fields.get(SOURCE_NAMES[0]).cloned().unwrap_or_default(),
            caption: hotspot.caption.clone(),
            credit: hotspot.credit.clone(),
            fields,
        }
    };
    let problem = |Problem { file, line, cause, cure, .. }: &Problem| ProblemEntry {
        file: name_of(file),
        line: *line,
        cause: cause.clone(),
        cure: cure.clone(),
    };
    List {
        name: name_of(path),
        version: draft.as_ref().ok().map(Draft::version),
        read_only: draft.err(),
        bounds: plane.map(|plane| plane.bounds().edges()),
        count: list.hotspots().len(),
        hotspots: list.hotspots().iter().take(MAX_LISTED).map(entry).collect(),
        mistakes: list.mistakes().iter().map(problem).collect(),
        doubts: list.doubts().iter().map(problem).collect(),
    }
}

pub(crate) async fn add(
    State(context): Shared,
    Path(ListPath { list }): Path<ListPath>,
    Query(base): Query<BaseVersion>,
    Json(change): Json<Change>,
) -> ApiResult<Json<List>> {
    save(context, list, base, Edit::Add(change)).await
}

pub(crate) async fn change(
    State(context): Shared,
    Path(HotspotPath { list, line }): Path<HotspotPath>,
    Query(base): Query<BaseVersion>,
    Json(change): Json<Change>,
) -> ApiResult<Json<List>> {
    save(context, list, base, Edit::Change(line, change)).await
}

pub(crate) async fn remove(
    State(context): Shared,
    Path(HotspotPath { list, line }): Path<HotspotPath>,
    Query(base): Query<BaseVersion>,
) -> ApiResult<Json<List>> {
    save(context, list, base, Edit::Remove(line)).await
}

async fn save(
    context: Arc<ConsoleContext>,
    number: usize,
    base: BaseVersion,
    edit: Edit,
) -> ApiResult<Json<List>> {
    run_exclusively(context, move |context| {
        let list = list_numbered(context, number)?;
        let unchanged = || match Draft::open(&list.path).map_err(ApiError::unusable)? {
            draft if draft.version() == base.version => Ok(draft),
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
            unchanged().map_err(|error| anyhow::anyhow!(error.1))
        });
        written.map_err(|error| unchanged().err().unwrap_or(error.into()))?;
        Ok(Json(describe(&list)))
    })
    .await
}
