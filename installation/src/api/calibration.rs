//! Reading and changing the calibration. Each change answers with the state that it leads to.

use std::time::Duration;

use anyhow::{Context, Result};
use axum::Json;
use axum::extract::{Path, State};
use clap::ValueEnum;
use perigon_calibration::{Adjustment, patterns};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Answer, Refused, Role, Shared, aside};
use crate::rig::{Editor, Pattern, TestCard};

/// The console draws each span of a grid's lines in about so many steps across the picture.
const DRAWN_STEPS: usize = 32;
const MAX_WAIT: Duration = Duration::from_secs(20);

pub(super) async fn read(sources: Shared, headers: axum::http::HeaderMap) -> Answer {
    let is_operator = sources.tokens.role_of(&headers) == Some(Role::Operator);
    let Json(mut state) = edit(sources, |_| Ok(())).await?;
    state["is_operator"] = is_operator.into();
    Ok(Json(state))
}

pub(super) async fn undo(sources: Shared) -> Answer {
    edit(sources, Editor::undo).await
}

pub(super) async fn redo(sources: Shared) -> Answer {
    edit(sources, Editor::redo).await
}

pub(super) async fn save(sources: Shared) -> Answer {
    edit(sources, |editor| editor.save("by hand")).await
}

pub(super) async fn restore(sources: Shared, Path(number): Path<u32>) -> Answer {
    edit(sources, move |editor| editor.restore(number)).await
}

async fn edit(
    State(sources): Shared,
    change: impl FnOnce(&mut Editor) -> Result<()> + Send + 'static,
) -> Answer {
    aside(move || {
        Ok(Json(sources.calibrator.edit(|editor| change(editor).map(|()| describe(editor)))?))
    })
    .await
}

fn describe(editor: &Editor) -> Value {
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

fn index_of(editor: &Editor, id: &str) -> Result<usize> {
    editor
        .site
        .projectors
        .iter()
        .position(|projector| projector.id.eq_ignore_ascii_case(id))
        .with_context(|| format!("there is no projector `{id}`"))
}

#[derive(Deserialize)]
pub(super) struct HandChange {
    hand: Adjustment,
    gesture: Option<u64>,
}

pub(super) async fn set_hand(
    sources: Shared,
    Path(id): Path<String>,
    Json(HandChange { hand, gesture }): Json<HandChange>,
) -> Answer {
    edit(sources, move |editor| {
        index_of(editor, &id).and_then(|_| editor.set_hand(&id, hand, gesture))
    })
    .await
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Axis {
    Columns,
    Rows,
}

pub(super) async fn refine(sources: Shared, Path((id, axis)): Path<(String, Axis)>) -> Answer {
    edit(sources, move |editor| {
        index_of(editor, &id)
            .and_then(|_| editor.set_hand(&id, editor.draft.hand(&id).refined(axis as usize), None))
    })
    .await
}

#[derive(Deserialize)]
pub(super) struct PatternChange {
    name: Option<String>,
    projector: Option<String>,
}

/// Answers when the pattern has been drawn, so that a camera can take it.
pub(super) async fn set_pattern(
    sources: Shared,
    Json(PatternChange { name, projector }): Json<PatternChange>,
) -> Answer {
    let pattern = move |editor: &Editor, name: String| match &projector {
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
    let state = edit(sources.clone(), move |editor| {
        name.map(|name| pattern(editor, name)).transpose().map(|pattern| editor.show(pattern))
    })
    .await?;
    // The frame that is under way may have begun before the change.
    let wanted = sources.status.lock().frame + 2;
    let drawn = async {
        while sources.status.lock().gpus.iter().map(|gpu| gpu.frame).min() < Some(wanted) {
            tokio::time::sleep(Duration::from_millis(3)).await;
        }
    };
    tokio::time::timeout(MAX_WAIT, drawn)
        .await
        .map_err(|_| Refused::unavailable("no frames are being drawn"))?;
    Ok(state)
}
