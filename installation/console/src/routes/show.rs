//! The state of the show, once or as a stream.

use std::convert::Infallible;
use std::f64::consts::TAU;
use std::sync::Arc;
use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::response::sse::{Event, Sse};
use futures_util::Stream;
use perigon_geometry::Panorama;
use perigon_overlay::ShownLabels;
use perigon_renderer::WorkerStatus;
use perigon_show::{Cursor, Marker, Scene, SteeringState, TourProgress};
use perigon_supervisor::{PartHealth, Schedule};
use schemars::JsonSchema;
use serde::Serialize;

use crate::context::{ConsoleContext, Shared};
use crate::error::{ApiError, ApiResult};
use crate::status::Status;
use crate::summary::{HotspotSummary, KindName};

const PUBLISH_EVERY: Duration = Duration::from_millis(200);
const MAX_STREAMS: usize = 200;

pub(crate) async fn state(State(context): Shared) -> Json<ShowState> {
    Json(ShowState::of(&context))
}

/// The state as server-sent events. A reader that is slow skips states, and holds up nobody.
pub(crate) async fn events(
    State(context): Shared,
) -> ApiResult<Sse<impl Stream<Item = Result<Event, Infallible>>>> {
    if context.states.receiver_count() >= MAX_STREAMS {
        return Err(ApiError::unavailable(format!("the limit is {MAX_STREAMS} streams")));
    }
    Ok(Sse::new(futures_util::stream::unfold(context.states.subscribe(), async |mut states| {
        states.changed().await.ok()?;
        let event =
            Event::default().retry(Duration::from_secs(1)).data(&**states.borrow_and_update());
        Some((Ok(event), states))
    })))
}

pub(crate) async fn publish_states(context: Arc<ConsoleContext>) {
    loop {
        tokio::time::sleep(PUBLISH_EVERY).await;
        if context.states.receiver_count() > 0
            && let Ok(json) = serde_json::to_string(&ShowState::of(&context))
        {
            context.states.send_replace(json.into());
        }
    }
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "State")]
pub(crate) struct ShowState {
    view: ViewState,
    #[schemars(extend("enum" = ["explore", "menu", "exhibit", "attract"]))]
    mode: &'static str,
    pointers: Vec<PointerState>,
    /// The hotspot whose exhibit is open.
    open: Option<OpenHotspot>,
    /// The tour that is under way.
    tour: Option<TourState>,
    /// How many hotspots there are.
    hotspots: usize,
    /// Mistakes and doubts in the curators' files.
    problems: Vec<String>,
    /// The number of the last frame, from 1.
    frame: u64,
    projection: &'static str,
    span: f64,
    opening_deg: f64,
    /// No tile is on its way or fading in, and the GPUs are in step.
    sharp: bool,
    gpus: Vec<GpuState>,
    /// The names of the tours.
    tours: Vec<String>,
    asleep: bool,
    blackout: bool,
    volume: f64,
    schedule: Schedule,
    /// When the opening hours next change, in seconds since 1970.
    next_change_s: Option<i64>,
    /// Whether there are no troubles.
    well: bool,
    /// A sentence for each part that is not well.
    troubles: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
struct ViewState {
    lat: f64,
    lon: f64,
    near_m: f64,
    heading_deg: f64,
}

#[derive(Serialize, JsonSchema)]
struct PointerState {
    u: f64,
    v: f64,
    steering: bool,
    /// The name of the hotspot that the pointer is on.
    hover: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct OpenHotspot {
    name: String,
    kind: KindName,
}

#[derive(Serialize, JsonSchema)]
struct TourState {
    name: String,
    /// The number of the stop, from 1.
    stop: usize,
}

#[derive(Serialize, JsonSchema)]
struct GpuState {
    frame: u64,
    /// The other GPUs are not waiting for this one.
    behind: bool,
    /// The GPU has no device just now.
    lost: bool,
    tiles_awaited: usize,
}

impl ShowState {
    pub(crate) fn of(context: &ConsoleContext) -> Self {
        let status = context.status.lock().clone();
        let controls = context.supervisor.controls.now();
        let mut troubles = Vec::new();
        if let Some(trouble) = status.trouble() {
            troubles.push(trouble.to_owned());
        }
        troubles.extend(
            context
                .supervisor
                .health
                .parts()
                .iter()
                .filter(|part| !part.well)
                .map(PartHealth::sentence),
        );
        let Status { frame, scene, gpus, .. } = status;
        let content = &scene.collection.content;
        let open = scene.exhibit.as_ref().and_then(|exhibit| exhibit.hotspot.as_ref());
        let Panorama { view, projection, span, opening_deg } = scene.panorama;
        let pointer = |Cursor { at, steering_state, hover, .. }: &Cursor| PointerState {
            u: at.u,
            v: at.v,
            steering: *steering_state == SteeringState::Steering,
            hover: hover.map(|marker| content.hotspots[marker.first].name.clone()),
        };
        let gpu = |gpu: &WorkerStatus| GpuState {
            frame: gpu.frame,
            behind: gpu.is_behind,
            lost: gpu.progress.is_lost,
            tiles_awaited: gpu.progress.tiles_awaited,
        };
        let tour = |at: &TourProgress| TourState { name: at.tour.name.clone(), stop: at.stop + 1 };
        Self {
            view: ViewState {
                lat: view.centre.lat_deg,
                lon: view.centre.lon_deg,
                near_m: view.near_m,
                heading_deg: view.heading_deg,
            },
            mode: scene.mode.name(),
            pointers: scene.cursors.iter().map(pointer).collect(),
            open: open.map(|hotspot| OpenHotspot {
                name: hotspot.name.clone(),
                kind: KindName::of(hotspot),
            }),
            tour: scene.tour.as_ref().map(tour),
            hotspots: content.hotspots.len(),
            problems: context.watcher.problems(),
            frame,
            projection: projection.name(),
            span,
            opening_deg,
            sharp: frame > 0 && gpus.iter().all(|gpu| gpu.progress.is_sharp && !gpu.is_behind),
            gpus: gpus.iter().map(gpu).collect(),
            tours: content.tours.iter().map(|tour| tour.name.clone()).collect(),
            asleep: controls.is_asleep,
            blackout: controls.is_blackout,
            volume: controls.volume,
            schedule: controls.schedule,
            next_change_s: controls.next_change.map(jiff::Timestamp::as_second),
            well: troubles.is_empty(),
            troubles,
        }
    }
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Hotspots {
    hotspots: Vec<HotspotSummary>,
    markers: Vec<MarkerState>,
}

#[derive(Serialize, JsonSchema)]
struct MarkerState {
    /// The index of the marker's first hotspot.
    first: usize,
    /// How many hotspots the marker stands for.
    count: usize,
    u: f64,
    v: f64,
    /// The marker's place is too near or too far for the wall.
    on_edge: bool,
}

pub(crate) async fn hotspots(State(context): Shared) -> Json<Hotspots> {
    let Scene { collection, markers, .. } = context.status.lock().scene.clone();
    let marker = |Marker { first, count, at, is_on_edge, .. }| MarkerState {
        first,
        count,
        u: at.u,
        v: at.v,
        on_edge: is_on_edge,
    };
    Json(Hotspots {
        hotspots: collection
            .content
            .hotspots
            .iter()
            .map(|hotspot| hotspot.as_ref().into())
            .collect(),
        markers: markers.into_iter().map(marker).collect(),
    })
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Labels {
    /// Seconds since the show began.
    time_s: f64,
    labels: Vec<LabelState>,
}

/// A label, by its middle and its size as fractions of the wall.
#[derive(Serialize, JsonSchema)]
struct LabelState {
    name: String,
    u: f64,
    v: f64,
    width: f64,
    height: f64,
    opacity: f64,
}

pub(crate) async fn labels(State(context): Shared) -> Json<Labels> {
    let Status { scene, labels: ShownLabels { names, labels }, .. } = context.status.lock().clone();
    let labels = labels.iter().map(|label| LabelState {
        name: names.tree.get(label.id).0.text.to_string(),
        u: label.footprint.middle.u,
        v: label.footprint.middle.v,
        width: label.footprint.size.x / TAU,
        height: label.footprint.size.y / scene.panorama.span,
        opacity: label.opacity,
    });
    Json(Labels { time_s: scene.time_s, labels: labels.collect() })
}
