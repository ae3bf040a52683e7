//! The state of the show, its health and its metrics.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::extract::State;
use axum::http::StatusCode;
use axum::routing::get;
use axum::{Json, Router};
use parking_lot::Mutex;
use perigon_geometry::Panorama;
use perigon_renderer::StationStatus;
use serde_json::{Value, json};

use super::{Shared, Sources};
use crate::curation::Names;
use crate::overlay::Shown;
use crate::show::{Collection, Cursor, Scene, Standing};

/// A show whose last frame is older than this is not working.
const STALE_AFTER: Duration = Duration::from_secs(15);

/// The show as of its last frame.
#[derive(Clone)]
pub(crate) struct Status {
    pub frame: u64,
    pub at: Instant,
    pub scene: Scene,
    pub labels: Shown,
    pub gpus: Vec<StationStatus>,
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
            labels: Shown { names: Names::none(), labels: Vec::new() },
            gpus: Vec::new(),
            failed_tiles: 0,
        }))
    }
}

pub(super) fn routes() -> Router<Arc<Sources>> {
    Router::new()
        .route("/api/state", get(state))
        .route("/api/hotspots", get(hotspots))
        .route("/api/labels", get(labels))
        .route("/healthz", get(health))
        .route("/metrics", get(metrics))
}

async fn state(State(sources): Shared) -> Json<Value> {
    let Status { frame, scene, gpus, .. } = sources.status.lock().clone();
    let (content, opened) =
        (&scene.collection.content, scene.opened.as_ref().and_then(|opened| opened.hotspot()));
    let Panorama { view, projection, span } = scene.panorama;
    let pointer = |Cursor { at, standing, hover, .. }: &Cursor| {
        let hover = hover.map(|marker| &content.hotspots[marker.first].name);
        json!({ "u": at.u, "v": at.v, "steering": *standing == Standing::Steering, "hover": hover })
    };
    let gpu = |gpu: &StationStatus| json!({ "frame": gpu.frame, "behind": gpu.is_behind, "tiles_awaited": gpu.progress.tiles_awaited });
    Json(json!({
        "view": { "lat": view.centre.lat_deg, "lon": view.centre.lon_deg, "near_m": view.near_m, "heading_deg": view.heading_deg },
        "mode": scene.mode.name(),
        "pointers": scene.cursors.iter().map(pointer).collect::<Vec<_>>(),
        "open": opened.map(|hotspot| json!({ "name": hotspot.name, "kind": hotspot.offer.kind() })),
        "tour": scene.tour.as_ref().map(|progress| json!({ "name": progress.tour.name, "stop": progress.stop + 1 })),
        "hotspots": content.hotspots.len(),
        "problems": sources.keeper.problems(),
        "frame": frame,
        "projection": projection.name(),
        "span": span,
        "sharp": frame > 0 && gpus.iter().all(|gpu| gpu.progress.is_sharp),
        "gpus": gpus.iter().map(gpu).collect::<Vec<_>>(),
    }))
}

async fn hotspots(State(sources): Shared) -> Json<Value> {
    let Scene { collection, markers, .. } = sources.status.lock().scene.clone();
    let hotspots = collection.content.hotspots.iter().map(|hotspot| json!({ "name": hotspot.name, "lat": hotspot.place.lat_deg, "lon": hotspot.place.lon_deg, "kind": hotspot.offer.kind() }));
    let markers = markers.iter().map(|marker| json!({ "first": marker.first, "count": marker.count, "u": marker.at.u, "v": marker.at.v, "on_edge": marker.is_on_edge }));
    Json(
        json!({ "hotspots": hotspots.collect::<Vec<_>>(), "markers": markers.collect::<Vec<_>>() }),
    )
}

async fn labels(State(sources): Shared) -> Json<Value> {
    let Status { scene, labels: Shown { names, labels }, .. } = sources.status.lock().clone();
    let labels = labels.iter().map(|label| {
        let (middle, size) = (label.footprint.middle, label.footprint.size);
        let (width, height) = (size.x / std::f64::consts::TAU, size.y / scene.panorama.span);
        json!({ "name": names.tree.get(label.id).0.text, "u": middle.u, "v": middle.v, "width": width, "height": height, "opacity": label.opacity })
    });
    Json(json!({ "time_s": scene.time_s, "labels": labels.collect::<Vec<_>>() }))
}

async fn health(State(sources): Shared) -> (StatusCode, &'static str) {
    let status = sources.status.lock();
    if status.frame == 0 {
        (StatusCode::SERVICE_UNAVAILABLE, "starting\n")
    } else if status.at.elapsed() > STALE_AFTER || status.gpus.iter().all(|gpu| gpu.is_behind) {
        (StatusCode::SERVICE_UNAVAILABLE, "no frames are being drawn\n")
    } else {
        (StatusCode::OK, "ok\n")
    }
}

async fn metrics(State(sources): Shared) -> String {
    let (status, packets) = (sources.status.lock().clone(), &sources.packets);
    let by_gpu = |value: fn(&StationStatus) -> u64| status.gpus.iter().map(value).enumerate();
    let mut page = perigon_service::Metrics::new("perigon");
    page.one("frames_total", "Frames shown.", status.frame);
    page.one(
        "failed_tiles_total",
        "Tiles that were damaged or could not be had.",
        status.failed_tiles,
    );
    page.by(
        "gpu_behind",
        "gpu",
        "1 while the others are not waiting for this GPU.",
        by_gpu(|gpu| gpu.is_behind.into()),
    );
    page.by(
        "gpu_memory_bytes",
        "gpu",
        "Textures and buffers.",
        by_gpu(|gpu| gpu.progress.memory_bytes),
    );
    page.by(
        "gpu_tiles_awaited",
        "gpu",
        "Tiles in view that are on their way.",
        by_gpu(|gpu| gpu.progress.tiles_awaited as u64),
    );
    page.one(
        "osc_packets_total",
        "Packets that were read.",
        packets.accepted.load(std::sync::atomic::Ordering::Relaxed),
    );
    page.by("osc_dropped_total", "reason", "Packets that were dropped.", packets.dropped());
    page.one(
        "content_problems",
        "Mistakes and doubts in the curators' files.",
        sources.keeper.problems().len() as u64,
    );
    page.finish()
}
