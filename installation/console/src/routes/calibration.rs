//! Reading and changing the calibration. Each change answers with the state that it leads to.

use std::time::Duration;

use anyhow::{Context, Result};
use axum::Json;
use axum::extract::{Path, State};
use axum::http::HeaderMap;
use clap::ValueEnum;
use perigon_calibration::{Adjustment, Version, patterns};
use perigon_rig::{CalibrationEditor, RigPattern, TestCard};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::context::{Shared, run_blocking};
use crate::error::{ApiError, ApiResult};
use crate::tokens::Role;

/// The console draws each span of a grid's lines in about so many steps across the picture.
const DRAWN_STEPS: usize = 32;
const MAX_WAIT: Duration = Duration::from_secs(20);

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Calibration")]
pub(crate) struct CalibrationState {
    projectors: Vec<ProjectorState>,
    /// The test card that is up.
    pattern: Option<TestCard>,
    can_undo: bool,
    can_redo: bool,
    is_unsaved: bool,
    /// The saved calibrations, the newest first.
    history: Vec<Version>,
    /// Whether the token that was sent may change the calibration.
    is_operator: bool,
}

#[derive(Serialize, JsonSchema)]
struct ProjectorState {
    id: String,
    pixels: [u32; 2],
    /// What the corrections are applied to.
    #[schemars(extend("enum" = ["even", "camera", "file"]))]
    origin: &'static str,
    /// The gamma as it was measured, or else the default.
    gamma: f64,
    /// The black level as it was measured, or else the site's.
    black_level: f64,
    lattice: Lattice,
    #[serde(rename = "hand")]
    adjustment: Adjustment,
}

/// An even grid over the picture, as the corrections move it.
#[derive(Serialize, JsonSchema)]
struct Lattice {
    /// The number of columns and of rows.
    size: [usize; 2],
    /// The points row by row, as fractions of the picture from its top left corner.
    points: Vec<[f64; 2]>,
}

pub(crate) async fn read(context: Shared, headers: HeaderMap) -> ApiResult<Json<CalibrationState>> {
    let is_operator = context.tokens.role_of(&headers) == Some(Role::Operator);
    let Json(mut state) = edit(context, |_| Ok(())).await?;
    state.is_operator = is_operator;
    Ok(Json(state))
}

pub(crate) async fn undo(context: Shared) -> ApiResult<Json<CalibrationState>> {
    edit(context, CalibrationEditor::undo).await
}

pub(crate) async fn redo(context: Shared) -> ApiResult<Json<CalibrationState>> {
    edit(context, CalibrationEditor::redo).await
}

pub(crate) async fn save(context: Shared) -> ApiResult<Json<CalibrationState>> {
    edit(context, |editor| editor.save("by hand")).await
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct VersionPath {
    /// The number of a saved calibration, from 1.
    number: u32,
}

pub(crate) async fn restore(
    context: Shared,
    Path(VersionPath { number }): Path<VersionPath>,
) -> ApiResult<Json<CalibrationState>> {
    edit(context, move |editor| editor.restore(number)).await
}

async fn edit(
    State(context): Shared,
    change: impl FnOnce(&mut CalibrationEditor) -> Result<()> + Send + 'static,
) -> ApiResult<Json<CalibrationState>> {
    run_blocking(move || {
        Ok(Json(context.calibrator.edit(|editor| change(editor).map(|()| describe(editor)))?))
    })
    .await
}

fn describe(editor: &CalibrationEditor) -> CalibrationState {
    let projector = |(index, projector): (usize, &perigon_config::Projector)| {
        let adjustment = editor.draft.adjustment(&projector.id);
        let [gamma, black_level] = editor
            .draft
            .measured_levels(&projector.id)
            .unwrap_or([2.2, editor.site.wall.black_level]);
        let drawn = adjustment.grid().map(|points| DRAWN_STEPS.next_multiple_of(points - 1) + 1);
        ProjectorState {
            id: projector.id.clone(),
            pixels: projector.pixels,
            origin: editor.rig.origin(index, &editor.draft),
            gamma,
            black_level,
            lattice: Lattice { size: drawn, points: adjustment.moved_lattice(drawn) },
            adjustment,
        }
    };
    CalibrationState {
        projectors: editor.site.projectors.iter().enumerate().map(projector).collect(),
        pattern: if let Some(RigPattern::Card(card)) = editor.pattern { Some(card) } else { None },
        can_undo: editor.can_undo(),
        can_redo: editor.can_redo(),
        is_unsaved: editor.is_unsaved(),
        history: editor.history(),
        is_operator: true,
    }
}

fn index_of(editor: &CalibrationEditor, id: &str) -> Result<usize> {
    editor
        .site
        .projectors
        .iter()
        .position(|projector| projector.id.eq_ignore_ascii_case(id))
        .with_context(|| format!("there is no projector `{id}`"))
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct ProjectorPath {
    id: String,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct AdjustmentChange {
    #[serde(rename = "hand")]
    adjustment: Adjustment,
    /// Changes with the same number are undone together.
    gesture: Option<u64>,
}

pub(crate) async fn adjust(
    context: Shared,
    Path(ProjectorPath { id }): Path<ProjectorPath>,
    Json(AdjustmentChange { adjustment, gesture }): Json<AdjustmentChange>,
) -> ApiResult<Json<CalibrationState>> {
    edit(context, move |editor| {
        index_of(editor, &id)?;
        editor.adjust(&id, adjustment, gesture)
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Axis {
    Columns,
    Rows,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct AxisPath {
    id: String,
    axis: Axis,
}

pub(crate) async fn refine(
    context: Shared,
    Path(AxisPath { id, axis }): Path<AxisPath>,
) -> ApiResult<Json<CalibrationState>> {
    edit(context, move |editor| {
        index_of(editor, &id)?;
        editor.adjust(&id, editor.draft.adjustment(&id).refined(axis as usize), None)
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct PatternChange {
    name: Option<String>,
    projector: Option<String>,
}

/// Answers when the pattern has been drawn, so that a camera can take it.
pub(crate) async fn set_pattern(
    context: Shared,
    Json(PatternChange { name, projector }): Json<PatternChange>,
) -> ApiResult<Json<CalibrationState>> {
    let pattern = move |editor: &CalibrationEditor, name: String| match &projector {
        None => TestCard::from_str(&name, true)
            .ok()
            .map(RigPattern::Card)
            .with_context(|| format!("there is no test pattern `{name}`")),
        Some(id) => {
            let index = index_of(editor, id)?;
            let found = patterns(editor.site.projectors[index].pixels)
                .into_iter()
                .find(|found| found.0 == name);
            found.map(|found| RigPattern::Structured(index, found.1)).with_context(|| {
                format!("{id} has no pattern `{name}`; is this show running the same site?")
            })
        }
    };
    let state = edit(context.clone(), move |editor| {
        let pattern = name.map(|name| pattern(editor, name)).transpose()?;
        editor.show(pattern);
        Ok(())
    })
    .await?;
    // The frame that is under way may have begun before the change.
    let wanted = context.status.lock().frame + 2;
    let drawn = async {
        while context.status.lock().gpus.iter().map(|gpu| gpu.frame).min() < Some(wanted) {
            tokio::time::sleep(Duration::from_millis(3)).await;
        }
    };
    tokio::time::timeout(MAX_WAIT, drawn)
        .await
        .map_err(|_| ApiError::unavailable("no frames are being drawn"))?;
    Ok(state)
}
