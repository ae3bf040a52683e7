//! Finding out how the disks, the tracker and the imagery are.

use std::net::SocketAddr;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use perigon_service::{from_here, http_client, innermost_cause};
use perigon_tile_cache::Source;
use serde::Deserialize;

use crate::health::{Condition, PartKind};
use crate::supervisor::Supervisor;

const POLL_EVERY: Duration = Duration::from_secs(1);
const TRACKER_TIMEOUT: Duration = Duration::from_secs(3);
/// A disk is nearly full below so many bytes, or a twentieth of its size if that is less.
const MIN_FREE_BYTES: u64 = 500_000_000;
const TRACKER_IS_DOWN: &str = "is not running, so the laser pointers do nothing";

/// Whether the disk that holds a folder has room.
pub fn disk(folder: &Path) -> Condition {
    let found = rustix::fs::statvfs(folder)
        .map_err(|error| format!("cannot be reached at {}: {error}", folder.display()))?;
    let [free, size] = [found.f_bavail, found.f_blocks].map(|blocks| blocks * found.f_frsize);
    if free < MIN_FREE_BYTES.min(size / 20) {
        Err(format!(
            "is full, with {} MB left at {}. Make room, or lower the tile cache's quota",
            free / 1_000_000,
            folder.display()
        ))
    } else {
        Ok(format!("has {:.1} GB free", free as f64 / 1e9))
    }
}

/// A client of the tracker's own server.
#[derive(Clone)]
pub struct TrackerClient {
    client: reqwest::Client,
    address: SocketAddr,
}

#[derive(Deserialize)]
struct Camera {
    id: String,
    problem: Option<String>,
}

impl TrackerClient {
    /// A client for the tracker that listens at an address.
    pub fn at(address: SocketAddr) -> anyhow::Result<Self> {
        Ok(Self {
            client: http_client().no_proxy().timeout(TRACKER_TIMEOUT).build()?,
            address: from_here(address),
        })
    }

    /// Fetches a path from the tracker's server.
    pub async fn get(&self, path: &str) -> reqwest::Result<reqwest::Response> {
        self.client.get(format!("http://{}{path}", self.address)).send().await?.error_for_status()
    }

    /// Each camera's id and condition, or else the tracker's trouble.
    pub async fn cameras(&self) -> Result<Vec<(String, Condition)>, String> {
        let cameras: reqwest::Result<Vec<Camera>> =
            async { self.get("/cameras").await?.json().await }.await;
        let cameras = cameras.map_err(|error| {
            format!("{TRACKER_IS_DOWN} ({}: {})", self.address, innermost_cause(error))
        })?;
        let condition = |Camera { id, problem }| match problem {
            Some(problem) => (id, Err(format!("is down: {problem}"))),
            None => (id, Ok("gives pictures".to_owned())),
        };
        Ok(cameras.into_iter().map(condition).collect())
    }
}

/// Reports the condition of the tracker and its cameras, once a second.
pub async fn watch_tracker(supervisor: Arc<Supervisor>, tracker: TrackerClient) {
    loop {
        // It may be starting beside the show.
        tokio::time::sleep(POLL_EVERY).await;
        let cameras = tracker.cameras().await;
        supervisor.health.report(
            PartKind::Tracker,
            "tracker",
            cameras.as_ref().map(|_| "is running".to_owned()).map_err(String::clone),
        );
        match cameras {
            Ok(cameras) => {
                for (id, condition) in cameras {
                    supervisor.health.report(PartKind::Camera, &id, condition);
                }
            }
            Err(_) => supervisor.health.forget(PartKind::Camera),
        }
    }
}

/// Reports the condition of a tracker without a server, which is known by its packets, which never
/// pause. One that has not been heard yet is missed only in an unattended show.
pub async fn listen_for_tracker(supervisor: Arc<Supervisor>, packet_count: impl Fn() -> u64) {
    let mut last_count = 0;
    let mut heard_at = Instant::now();
    loop {
        tokio::time::sleep(POLL_EVERY).await;
        let count = packet_count();
        if count != last_count {
            last_count = count;
            heard_at = Instant::now();
            supervisor.health.report(PartKind::Tracker, "tracker", Ok("is running".to_owned()));
        } else if heard_at.elapsed() > TRACKER_TIMEOUT && (count > 0 || supervisor.is_unattended) {
            supervisor.health.report(PartKind::Tracker, "tracker", Err(TRACKER_IS_DOWN.to_owned()));
        }
    }
}

/// Reports a layer's condition, once a second.
pub async fn watch_source(supervisor: Arc<Supervisor>, source: Source) {
    loop {
        let origin = if source.is_remote() { "comes from a server" } else { "is on disk" };
        supervisor.health.report(
            PartKind::Source,
            source.name(),
            source.trouble().await.map_or(Ok(origin.to_owned()), Err),
        );
        tokio::time::sleep(POLL_EVERY).await;
    }
}
