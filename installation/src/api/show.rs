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

use super::{Answer, Refused, Shared, Sources};
use crate::curation::Names;
use crate::overlay::Shown;
use crate::show::{Collection, Cursor, Marker, Scene, Standing, TourProgress};

const PUBLISH_EVERY: Duration = Duration::from_millis(200);
const MAX_STREAMS: usize = 200;
/// A show whose last frame is older than this is not working.
const STALE_AFTER: Duration = Duration::from_secs(15);

/// The show as of its last frame.
#[derive(Clone)]
pub(crate) struct Status {
    pub frame: u64,
    pub at: Instant,
    pub scene: Scene,
    pub shown: Option<Frame>,
    pub labels: Shown,
    pub gpus: Vec<WorkerStatus>,
    pub failed_tiles: u64,
}

pub(crate) type SharedStatus = Arc<Mutex<Status>>;

impl Status {
    /// Before the first frame.
    pub(crate) fn starting(panorama: Panorama) -> SharedStatus {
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
    pub(crate) fn trouble(&self) -> Option<&'static str> {
        if self.frame == 0 {
            Some("The show is starting")
        } else {
            let is_idle = |gpu: &WorkerStatus| gpu.is_behind || gpu.progress.is_lost;
            (self.at.elapsed() > STALE_AFTER || self.gpus.iter().all(is_idle))
                .then_some("No frames are being drawn")
        }
    }
}

pub(super) async fn state(State(sources): Shared) -> Json<Value> {
    Json(describe(&sources))
}

/// A reader that is slow skips states, and holds up nobody.
pub(super) async fn events(
    State(sources): Shared,
) -> Answer<Sse<impl Stream<Item = Result<Event, Infallible>>>> {
    if sources.states.receiver_count() >= MAX_STREAMS {
        return Err(Refused::unavailable(format!("the limit is {MAX_STREAMS} streams")));
    }
    Ok(Sse::new(futures_util::stream::unfold(sources.states.subscribe(), async |mut states| {
        states.changed().await.ok()?;
        let event =
            Event::default().retry(Duration::from_secs(1)).data(&**states.borrow_and_update());
        Some((Ok(event), states))
    })))
}

pub(super) async fn publish_states(sources: Arc<Sources>) {
    loop {
        tokio::time::sleep(PUBLISH_EVERY).await;
        if sources.states.receiver_count() > 0 {
            sources.states.send_replace(describe(&sources).to_string().into());
        }
    }
}

pub(super) fn describe(sources: &Sources) -> Value {
    let (status, controls) = (sources.status.lock().clone(), sources.steward.controls.now());
    let unwell = sources
        .steward
        .board
        .parts()
        .into_iter()
        .filter(|part| !part.well)
        .map(|part| part.sentence());
    let troubles: Vec<_> = status.trouble().map(str::to_owned).into_iter().chain(unwell).collect();
    let Status { frame, scene, gpus, .. } = status;
    let (content, opened) =
        (&scene.collection.content, scene.opened.as_ref().and_then(|opened| opened.hotspot()));
    let Panorama { view, projection, span, opening_deg } = scene.panorama;
    let pointer = |Cursor { at, standing, hover, .. }: &Cursor| {
        let hover = hover.map(|marker| &content.hotspots[marker.first].name);
        json!({ "u": at.u, "v": at.v, "steering": *standing == Standing::Steering, "hover": hover })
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
        "open": opened.map(|hotspot| json!({ "name": hotspot.name, "kind": hotspot.offer.kind() })),
        "tour": scene.tour.as_ref().map(tour),
        "hotspots": content.hotspots.len(),
        "problems": sources.keeper.problems(),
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

pub(super) async fn hotspots(State(sources): Shared) -> Json<Value> {
    let Scene { collection, markers, .. } = sources.status.lock().scene.clone();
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
pub(crate) fn brief(Hotspot { name, place, offer, .. }: &Hotspot) -> Value {
    json!({ "name": name, "lat": place.lat_deg, "lon": place.lon_deg, "kind": offer.kind() })
}

pub(super) async fn labels(State(sources): Shared) -> Json<Value> {
    let Status { scene, labels: Shown { names, labels }, .. } = sources.status.lock().clone();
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
