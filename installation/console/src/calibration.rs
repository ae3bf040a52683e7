//! Reading and changing the calibration. Each change answers with the state that it leads to.

use std::time::Duration;

use anyhow::{Context, Result};
use axum::Json;
use axum::extract::{Path, State};
use clap::ValueEnum;
use perigon_calibration::{Adjustment, patterns};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{ApiResult, ApiError, Role, Shared, aside};
use crate::rig::{CalibrationEditor, Pattern, TestCard};

/// The console draws each span of a grid's lines in about so many steps across the picture.
const DRAWN_STEPS: usize = 32;
const MAX_WAIT: Duration = Duration::from_secs(20);

pub(crate) async fn read(context: Shared, headers: axum::http::HeaderMap) -> ApiResult {
    let is_operator = context.tokens.role_of(&headers) == Some(Role::Operator);
    let Json(mut state) = edit(context, |_| Ok(())).await?;
    state["is_operator"] = is_operator.into();
    Ok(Json(state))
}

pub(crate) async fn undo(context: Shared) -> ApiResult {
    edit(context, CalibrationEditor::undo).await
}

pub(crate) async fn redo(context: Shared) -> ApiResult {
    edit(context, CalibrationEditor::redo).await
}

pub(crate) async fn save(context: Shared) -> ApiResult {
    edit(context, |editor| editor.save("by hand")).await
}

pub(crate) async fn restore(context: Shared, Path(number): Path<u32>) -> ApiResult {
    edit(context, move |editor| editor.restore(number)).await
}

async fn edit(
    State(context): Shared,
    change: impl FnOnce(&mut CalibrationEditor) -> Result<()> + Send + 'static,
) -> ApiResult {
    aside(move || {
        Ok(Json(context.calibrator.edit(|editor| change(editor).map(|()| describe(editor)))?))
    })
    .await
}

fn describe(editor: &CalibrationEditor) -> Value {
    let projector = |(index, projector): (usize, &perigon_config::Projector)| {
        let hand = editor.draft.hand(&projector.id);
        let [gamma, black_level] = editor
            .draft
            .measured_levels(&projector.id)
            .unwrap_or([2.2, editor.site.wall.black_level]);
        let drawn = hand.grid().map(|points| DRAWN_STEPS.next_multiple_of(points - 1) + 1);
        json!({
            "id": projector.id,
            "pixels": projector.pixels,
            "origin": editor.rig.origin(index, &editor.draft),
            "gamma": gamma,
            "black_level": black_level,
            "lattice": { "size": drawn, "points": hand.moved_lattice(drawn) },
            "hand": hand,
        })
    };
    let card = if let Some(Pattern::Card(card)) = editor.pattern { Some(card) } else { None };
    json!({
        "projectors": Value::from_iter(editor.site.projectors.iter().enumerate().map(projector)),
        "pattern": card,
        "can_undo": editor.can_undo(),
        "can_redo": editor.can_redo(),
        "is_unsaved": editor.is_unsaved(),
        "history": editor.history(),
        "is_operator": true,
    })
}

fn index_of(editor: &CalibrationEditor, id: &str) -> Result<usize> {
    editor
        .site
        .projectors
        .iter()
        .position(|projector| projector.id.eq_ignore_ascii_case(id))
        .with_context(|| format!("there is no projector `{id}`"))
}

#[derive(Deserialize)]
pub(crate) struct HandChange {
    hand: Adjustment,
    gesture: Option<u64>,
}

pub(crate) async fn set_hand(
    context: Shared,
    Path(id): Path<String>,
    Json(HandChange { hand, gesture }): Json<HandChange>,
) -> ApiResult {
    edit(context, move |editor| {
        index_of(editor, &id).and_then(|_| editor.set_hand(&id, hand, gesture))
    })
    .await
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Axis {
    Columns,
    Rows,
}

pub(crate) async fn refine(context: Shared, Path((id, axis)): Path<(String, Axis)>) -> ApiResult {
    edit(context, move |editor| {
        index_of(editor, &id)
            .and_then(|_| editor.set_hand(&id, editor.draft.hand(&id).refined(axis as usize), None))
    })
    .await
}

#[derive(Deserialize)]
pub(crate) struct PatternChange {
    name: Option<String>,
    projector: Option<String>,
}

/// Answers when the pattern has been drawn, so that a camera can take it.
pub(crate) async fn set_pattern(
    context: Shared,
    Json(PatternChange { name, projector }): Json<PatternChange>,
) -> ApiResult {
    let pattern = move |editor: &CalibrationEditor, name: String| match &projector {
        None => TestCard::from_str(&name, true)
            .ok()
            .map(Pattern::Card)
            .with_context(|| format!("there is no test pattern `{name}`")),
        Some(id) => {
            let index = index_of(editor, id)?;
            let found = patterns(editor.site.projectors[index].pixels)
                .into_iter()
                .find(|found| found.0 == name);
            found.map(|found| Pattern::Structured(index, found.1)).with_context(|| {
                format!("{id} has no pattern `{name}`; is this show running the same site?")
            })
        }
    };
    let state = edit(context.clone(), move |editor| {
        name.map(|name| pattern(editor, name)).transpose().map(|pattern| editor.show(pattern))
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
