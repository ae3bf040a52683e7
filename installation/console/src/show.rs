//! The state of the show, once or as a stream.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Json;
use axum::extract::State;
use axum::response::sse::{Event, Sse};
use futures_util::Stream;
use parking_lot::Mutex;
use perigon_config::Hotspot;
use perigon_geometry::Panorama;
use perigon_renderer::{Frame, WorkerStatus};
use serde_json::{Value, json};

use super::{ApiResult, ApiError, Shared, ConsoleContext};
use crate::curation::Names;
use crate::overlay::Shown;
use perigon_show::{Collection, Cursor, Marker, Scene, SteeringState, TourProgress};

const PUBLISH_EVERY: Duration = Duration::from_millis(200);
const MAX_STREAMS: usize = 200;
/// A show whose last frame is older than this is not working.
const STALE_AFTER: Duration = Duration::from_secs(15);

/// The show as of its last frame.
#[derive(Clone)]
pub struct Status {
    pub frame: u64,
    pub at: Instant,
    pub scene: Scene,
    pub shown: Option<Frame>,
    pub labels: Shown,
    pub gpus: Vec<WorkerStatus>,
    pub failed_tiles: u64,
}

pub type SharedStatus = Arc<Mutex<Status>>;

impl Status {
    /// Before the first frame.
    pub fn starting(panorama: Panorama) -> SharedStatus {
        Arc::new(Mutex::new(Self {
            frame: 0,
            at: Instant::now(),
            scene: Scene::of(panorama, Collection::empty()),
            shown: None,
            labels: Shown { names: Names::none(), labels: Vec::new() },
            gpus: Vec::new(),
            failed_tiles: 0,
        }))
    }

    /// Why the wall does not move, unless some GPU is drawing.
    pub fn trouble(&self) -> Option<&'static str> {
        if self.frame == 0 {
            Some("The show is starting")
        } else {
            let is_idle = |gpu: &WorkerStatus| gpu.is_behind || gpu.progress.is_lost;
            (self.at.elapsed() > STALE_AFTER || self.gpus.iter().all(is_idle))
                .then_some("No frames are being drawn")
        }
    }
}

pub(crate) async fn state(State(context): Shared) -> Json<Value> {
    Json(describe(&context))
}

/// A reader that is slow skips states, and holds up nobody.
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
        if context.states.receiver_count() > 0 {
            context.states.send_replace(describe(&context).to_string().into());
        }
    }
}

pub(crate) fn describe(context: &ConsoleContext) -> Value {
    let (status, controls) = (context.status.lock().clone(), context.supervisor.controls.now());
    let unwell = context
        .supervisor
        .health
        .parts()
        .into_iter()
        .filter(|part| !part.well)
        .map(|part| part.sentence());
    let troubles: Vec<_> = status.trouble().map(str::to_owned).into_iter().chain(unwell).collect();
    let Status { frame, scene, gpus, .. } = status;
    let (content, opened) =
        (&scene.collection.content, scene.exhibit.as_ref().and_then(|opened| opened.hotspot()));
    let Panorama { view, projection, span, opening_deg } = scene.panorama;
    let pointer = |Cursor { at, steering_state, hover, .. }: &Cursor| {
        let hover = hover.map(|marker| &content.hotspots[marker.first].name);
        json!({ "u": at.u, "v": at.v, "steering": *steering_state == SteeringState::Steering, "hover": hover })
    };
    let gpu = |gpu: &WorkerStatus| {
        json!({
            "frame": gpu.frame,
            "behind": gpu.is_behind,
            "lost": gpu.progress.is_lost,
            "tiles_awaited": gpu.progress.tiles_awaited,
        })
    };
    let tour = |at: &TourProgress| json!({ "name": at.tour.name, "stop": at.stop + 1 });
    json!({
        "view": {
            "lat": view.centre.lat_deg,
            "lon": view.centre.lon_deg,
            "near_m": view.near_m,
            "heading_deg": view.heading_deg,
        },
        "mode": scene.mode.name(),
        "pointers": scene.cursors.iter().map(pointer).collect::<Vec<_>>(),
        "open": opened.map(|hotspot| json!({ "name": hotspot.name, "kind": hotspot.kind.name() })),
        "tour": scene.tour.as_ref().map(tour),
        "hotspots": content.hotspots.len(),
        "problems": context.watcher.problems(),
        "frame": frame,
        "projection": projection.name(),
        "span": span,
        "opening_deg": opening_deg,
        "sharp": frame > 0 && gpus.iter().all(|gpu| gpu.progress.is_sharp && !gpu.is_behind),
        "gpus": gpus.iter().map(gpu).collect::<Vec<_>>(),
        "tours": content.tours.iter().map(|tour| &tour.name).collect::<Vec<_>>(),
        "asleep": controls.is_asleep,
        "blackout": controls.is_blackout,
        "volume": controls.volume,
        "schedule": controls.schedule,
        "next_change_s": controls.next_change.map(jiff::Timestamp::as_second),
        "well": troubles.is_empty(),
        "troubles": troubles,
    })
}

pub(crate) async fn hotspots(State(context): Shared) -> Json<Value> {
    let Scene { collection, markers, .. } = context.status.lock().scene.clone();
    let marker = |marker: Marker| {
        let Marker { first, count, at, is_on_edge, .. } = marker;
        json!({ "first": first, "count": count, "u": at.u, "v": at.v, "on_edge": is_on_edge })
    };
    Json(json!({
        "hotspots": Value::from_iter(collection.content.hotspots.iter().map(|own| brief(own))),
        "markers": Value::from_iter(markers.into_iter().map(marker)),
    }))
}

/// A hotspot as every JSON answer begins it.
pub fn brief(Hotspot { name, place, offer, .. }: &Hotspot) -> Value {
    json!({ "name": name, "lat": place.lat_deg, "lon": place.lon_deg, "kind": offer.kind() })
}

pub(crate) async fn labels(State(context): Shared) -> Json<Value> {
    let Status { scene, labels: Shown { names, labels }, .. } = context.status.lock().clone();
    let labels = labels.iter().map(|label| {
        let (middle, size) = (label.footprint.middle, label.footprint.size);
        let (width, height) = (size.x / std::f64::consts::TAU, size.y / scene.panorama.span);
        json!({
            "name": names.tree.get(label.id).0.text,
            "u": middle.u,
            "v": middle.v,
            "width": width,
            "height": height,
            "opacity": label.opacity,
        })
    });
    Json(json!({ "time_s": scene.time_s, "labels": labels.collect::<Vec<_>>() }))
}
