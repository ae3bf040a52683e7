//! The HTTP routes. They read what the conductor last published, and never hold it up.

use std::fmt::Write;
use std::net::{SocketAddr, TcpListener};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use axum::extract::State;
use axum::http::StatusCode;
use axum::routing::get;
use axum::{Json, Router};
use parking_lot::Mutex;
use perigon_geometry::Panorama;
use perigon_renderer::StationStatus;
use serde_json::{Value, json};

/// A show whose last frame is older than this is not working.
const STALE_AFTER: Duration = Duration::from_secs(15);

/// The show as of its last frame.
#[derive(Clone)]
pub(crate) struct Status {
    pub frame: u64,
    pub at: Instant,
    pub panorama: Panorama,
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
            panorama,
            gpus: Vec::new(),
            failed_tiles: 0,
        }))
    }
}

pub(crate) fn bind(address: SocketAddr) -> Result<TcpListener> {
    TcpListener::bind(address).map_err(|error| match error.kind() {
        std::io::ErrorKind::AddrInUse => anyhow!(
            "port {} is in use at {address}. Is Perigon running already? Stop it, or choose another port with --listen",
            address.port()
        ),
        _ => anyhow!("cannot listen on {address}: {error}. Choose another address with --listen"),
    })
}

pub(crate) async fn serve(listener: TcpListener, status: SharedStatus) -> Result<()> {
    let routes = Router::new()
        .route("/api/state", get(state))
        .route("/healthz", get(health))
        .route("/metrics", get(metrics));
    listener.set_nonblocking(true)?;
    tracing::info!("listening on http://{}", listener.local_addr()?);
    axum::serve(tokio::net::TcpListener::from_std(listener)?, routes.with_state(status))
        .await
        .context("the HTTP server failed")
}

async fn state(State(status): State<SharedStatus>) -> Json<Value> {
    let Status { frame, panorama: Panorama { view, projection, span }, gpus, .. } =
        status.lock().clone();
    let gpu = |gpu: &StationStatus| json!({ "frame": gpu.frame, "behind": gpu.is_behind, "tiles_awaited": gpu.progress.tiles_awaited });
    Json(json!({
        "view": { "lat": view.centre.lat_deg, "lon": view.centre.lon_deg, "near_m": view.near_m, "heading_deg": view.heading_deg },
        "mode": "explore",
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

async fn metrics(State(status): State<SharedStatus>) -> String {
    let status = status.lock().clone();
    let mut text = String::new();
    let mut family = |name: &str, kind: &str, help: &str, samples: Vec<(String, u64)>| {
        let _ = writeln!(text, "# HELP perigon_{name} {help}\n# TYPE perigon_{name} {kind}");
        for (labels, value) in samples {
            let _ = writeln!(text, "perigon_{name}{labels} {value}");
        }
    };
    let one = |value| vec![(String::new(), value)];
    let by_gpu = |value: fn(&StationStatus) -> u64| {
        (0..).zip(&status.gpus).map(|(n, gpu)| (format!("{{gpu=\"{n}\"}}"), value(gpu))).collect()
    };
    family("frames_total", "counter", "Frames shown.", one(status.frame));
    family(
        "failed_tiles_total",
        "counter",
        "Tiles that were damaged or could not be had.",
        one(status.failed_tiles),
    );
    family(
        "gpu_behind",
        "gauge",
        "1 while the others are not waiting for this GPU.",
        by_gpu(|gpu| gpu.is_behind.into()),
    );
    family(
        "gpu_memory_bytes",
        "gauge",
        "Textures and buffers.",
        by_gpu(|gpu| gpu.progress.memory_bytes),
    );
    family(
        "gpu_tiles_awaited",
        "gauge",
        "Tiles in view that are on their way.",
        by_gpu(|gpu| gpu.progress.tiles_awaited as u64),
    );
    text
}
