//! How the installation is: for people, for a supervisor, and for Prometheus.

use std::time::SystemTime;

use axum::Json;
use axum::extract::State;
use perigon_renderer::WorkerStatus;
use perigon_service::JournalEntry;
use perigon_supervisor::{FramesOfSecond, PartHealth};
use schemars::JsonSchema;
use serde::Serialize;

use crate::context::Shared;
use crate::error::{ApiError, ApiResult};

pub(crate) async fn healthz(State(context): Shared) -> ApiResult<String> {
    match context.status.lock().trouble() {
        Some(trouble) => Err(ApiError::unavailable(format!("{trouble}\n"))),
        None => Ok("ok\n".to_owned()),
    }
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Health")]
pub(crate) struct HealthReport {
    parts: Vec<PartHealth>,
    /// The last 200 problems and recoveries, the newest first.
    recent: Vec<LogEntry>,
    /// The frames of up to 300 seconds, the oldest first.
    seconds: Vec<FramesOfSecond>,
    /// The site's frames a second.
    frame_rate: f64,
    /// Whether the show was started with --unattended.
    unattended: bool,
}

#[derive(Serialize, JsonSchema)]
struct LogEntry {
    /// When the entry was logged, in seconds since 1970.
    at_s: u64,
    text: String,
    /// Whether the entry tells of a recovery.
    mended: bool,
}

pub(crate) async fn report(State(context): Shared) -> Json<HealthReport> {
    let entry = |JournalEntry { at, text, is_mended }| {
        let at_s = at.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs();
        LogEntry { at_s, text, mended: is_mended }
    };
    Json(HealthReport {
        parts: context.supervisor.health.parts(),
        recent: perigon_service::journal().into_iter().map(entry).collect(),
        seconds: context.supervisor.frame_statistics.lock().seconds.clone().into(),
        frame_rate: context.site.wall.frame_rate,
        unattended: context.supervisor.is_unattended,
    })
}

pub(crate) async fn metrics(State(context): Shared) -> String {
    let status = context.status.lock().clone();
    let packets = &context.packets;
    let by_gpu = |value: fn(&WorkerStatus) -> u64| status.gpus.iter().map(value).enumerate();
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
    page.one("osc_packets_total", "Packets that were read.", packets.accepted());
    page.by("osc_dropped_total", "reason", "Packets that were dropped.", packets.dropped());
    page.one(
        "content_problems",
        "Mistakes and doubts in the curators' files.",
        context.watcher.problems().len() as u64,
    );
    let supervisor = &context.supervisor;
    let parts = context.supervisor.health.parts();
    page.one(
        "frame_seconds_total",
        "Time taken by frames, without the pauses between them.",
        supervisor.frame_statistics.lock().total.as_secs_f64(),
    );
    page.one(
        "asleep",
        "1 outside the opening hours.",
        u8::from(supervisor.controls.now().is_asleep),
    );
    page.one("blackout", "1 during a blackout.", u8::from(supervisor.controls.now().is_blackout));
    page.by(
        "part_well",
        "part",
        "0 while something is wrong with this part.",
        parts.iter().map(|part| (&part.title, part.well.into())),
    );
    page.by(
        "lamp_hours",
        "projector",
        "As the projector reports them.",
        parts.iter().filter_map(|part| Some((&part.name, part.lamp_hours?))),
    );
    page.finish()
}
