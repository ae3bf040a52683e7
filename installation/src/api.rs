//! The HTTP routes. They read what the conductor last published, and never hold it up.

use std::net::TcpListener;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use axum::extract::State;
use axum::http::StatusCode;
use axum::routing::get;
use axum::{Json, Router};
use parking_lot::Mutex;
use perigon_geometry::Panorama;
use perigon_renderer::StationStatus;
use serde_json::{Value, json};

use crate::input::PacketCounts;
use crate::show::{Cursor, Mode, Scene, Standing};

/// A show whose last frame is older than this is not working.
const STALE_AFTER: Duration = Duration::from_secs(15);

/// The show as of its last frame.
#[derive(Clone)]
pub(crate) struct Status {
    pub frame: u64,
    pub at: Instant,
    pub scene: Scene,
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
            scene: Scene { panorama, cursors: Vec::new(), mode: Mode::Explore },
            gpus: Vec::new(),
            failed_tiles: 0,
        }))
    }
}

pub(crate) async fn serve(
    listener: TcpListener,
    status: SharedStatus,
    packets: Arc<PacketCounts>,
) -> Result<()> {
    let routes = Router::new()
        .route("/api/state", get(state))
        .route("/healthz", get(health))
        .route("/metrics", get(|State(status)| async move { metrics(&status, &packets) }));
    tracing::info!("listening on http://{}", listener.local_addr()?);
    perigon_service::serve(listener, routes.with_state(status)).await
}

async fn state(State(status): State<SharedStatus>) -> Json<Value> {
    let Status { frame, scene, gpus, .. } = status.lock().clone();
    let Panorama { view, projection, span } = scene.panorama;
    let pointer = |Cursor { at, standing }: &Cursor| json!({ "u": at.u, "v": at.v, "steering": *standing == Standing::Steering });
    let gpu = |gpu: &StationStatus| json!({ "frame": gpu.frame, "behind": gpu.is_behind, "tiles_awaited": gpu.progress.tiles_awaited });
    Json(json!({
        "view": { "lat": view.centre.lat_deg, "lon": view.centre.lon_deg, "near_m": view.near_m, "heading_deg": view.heading_deg },
        "mode": scene.mode.name(),
        "pointers": scene.cursors.iter().map(pointer).collect::<Vec<_>>(),
        "frame": frame,
        "projection": projection.name(),
        "span": span,
        "sharp": frame > 0 && gpus.iter().all(|gpu| gpu.progress.is_sharp),
        "gpus": gpus.iter().map(gpu).collect::<Vec<_>>(),
    }))
}

async fn health(State(status): State<SharedStatus>) -> (StatusCode, &'static str) {
    let status = status.lock();
    if status.frame == 0 {
        (StatusCode::SERVICE_UNAVAILABLE, "starting\n")
    } else if status.at.elapsed() > STALE_AFTER || status.gpus.iter().all(|gpu| gpu.is_behind) {
        (StatusCode::SERVICE_UNAVAILABLE, "no frames are being drawn\n")
    } else {
        (StatusCode::OK, "ok\n")
    }
}

fn metrics(status: &SharedStatus, packets: &PacketCounts) -> String {
    let status = status.lock().clone();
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
    page.finish()
}
