//! Reading and changing the calibration. Each change answers with the state that it leads to.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use axum::extract::{DefaultBodyLimit, Path, Request, State};
use axum::http::StatusCode;
use axum::middleware::{Next, from_fn_with_state};
use axum::response::Response;
use axum::routing::{get, post, put};
use axum::{Json, Router};
use clap::ValueEnum;
use perigon_calibration::{Hand, patterns};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Shared, Sources};
use crate::rig::{Editor, Pattern, TestCard};

const MOST_BODY_BYTES: usize = 256 << 10;
/// The console draws each span of a grid's lines in about so many steps across the picture.
const DRAWN_STEPS: usize = 32;
const MOST_WAIT: Duration = Duration::from_secs(20);

type Answer = Result<Json<Value>, (StatusCode, String)>;

pub(super) fn routes(sources: &Arc<Sources>) -> Router<Arc<Sources>> {
    Router::new()
        .route("/projectors/{id}", put(set_hand))
        .route("/projectors/{id}/refine/{axis}", post(refine))
        .route("/pattern", put(set_pattern))
        .route("/undo", post(|sources: Shared| edit(sources, Editor::undo)))
        .route("/redo", post(|sources: Shared| edit(sources, Editor::redo)))
        .route("/save", post(|sources: Shared| edit(sources, |editor| editor.save("by hand"))))
        .route(
            "/restore/{number}",
            post(|sources: Shared, Path(number)| {
                edit(sources, move |editor| editor.restore(number))
            }),
        )
        .route_layer(from_fn_with_state(sources.clone(), require_token))
        .route("/", get(read))
        .layer(DefaultBodyLimit::max(MOST_BODY_BYTES))
}

async fn require_token(
    State(sources): Shared,
    request: Request,
    next: Next,
) -> Result<Response, (StatusCode, &'static str)> {
    if !sources.token.admits(request.headers()) {
        return Err((
            StatusCode::UNAUTHORIZED,
            "this needs the operator's token; `perigon console` prints a link with it",
        ));
    }
    Ok(next.run(request).await)
}

async fn read(sources: Shared, headers: axum::http::HeaderMap) -> Answer {
    let is_operator = sources.token.admits(&headers);
    let Json(mut state) = edit(sources, |_| Ok(())).await?;
    state["is_operator"] = is_operator.into();
    Ok(Json(state))
}

async fn edit(
    State(sources): Shared,
    change: impl FnOnce(&mut Editor) -> Result<()> + Send + 'static,
) -> Answer {
    let work = move || sources.calibrator.edit(|editor| change(editor).map(|()| describe(editor)));
    let outcome = tokio::task::spawn_blocking(work)
        .await
        .map_err(|error| (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()))?;
    outcome.map(Json).map_err(|error| (StatusCode::UNPROCESSABLE_ENTITY, format!("{error:#}")))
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
            "id": projector.id, "pixels": projector.pixels, "origin": editor.rig.origin(index, &editor.draft),
            "gamma": gamma, "black_level": black_level, "lattice": { "size": drawn, "points": hand.moved_lattice(drawn) }, "hand": hand,
        })
    };
    let ([can_undo, can_redo, is_unsaved], card) = (
        editor.can(),
        editor
            .pattern
            .and_then(|pattern| if let Pattern::Card(card) = pattern { Some(card) } else { None }),
    );
    json!({
        "projectors": editor.site.projectors.iter().enumerate().map(projector).collect::<Vec<_>>(),
        "pattern": card, "can_undo": can_undo, "can_redo": can_redo, "is_unsaved": is_unsaved, "history": editor.history(), "is_operator": true,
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
struct HandChange {
    hand: Hand,
    gesture: Option<u64>,
}

async fn set_hand(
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
enum Axis {
    Columns,
    Rows,
}

async fn refine(sources: Shared, Path((id, axis)): Path<(String, Axis)>) -> Answer {
    edit(sources, move |editor| {
        index_of(editor, &id)
            .and_then(|_| editor.set_hand(&id, editor.draft.hand(&id).refined(axis as usize), None))
    })
    .await
}

#[derive(Deserialize)]
struct PatternChange {
    name: Option<String>,
    projector: Option<String>,
}

/// Answers when the pattern has been drawn, so that a camera can take it.
async fn set_pattern(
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
        while sources.status.lock().frame < wanted {
            tokio::time::sleep(Duration::from_millis(3)).await;
        }
    };
    tokio::time::timeout(MOST_WAIT, drawn)
        .await
        .map_err(|_| (StatusCode::SERVICE_UNAVAILABLE, "no frames are being drawn".to_owned()))?;
    Ok(state)
}
