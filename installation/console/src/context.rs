//! What the routes work with.

use std::net::SocketAddr;
use std::sync::Arc;

use axum::extract::State;
use axum::http::StatusCode;
use perigon_config::{KindTable, Site};
use perigon_content::ContentWatcher;
use perigon_osc::PacketCounts;
use perigon_rig::Calibrator;
use perigon_show::Event;
use perigon_supervisor::Supervisor;
use tokio::sync::{Mutex, watch};

use crate::error::{ApiError, ApiResult};
use crate::ring_picture::PictureSources;
use crate::status::SharedStatus;
use crate::tokens::Tokens;

/// What the routes work with.
pub struct ConsoleContext {
    /// The site as the show began with it.
    pub site: Site,
    /// The kinds of hotspot that lists may name.
    pub kinds: KindTable,
    /// Where the server listens.
    pub address: SocketAddr,
    /// The show as of its last frame.
    pub status: SharedStatus,
    /// Queues a command for the main loop without waiting, and returns whether there was room.
    pub send_command: Box<dyn Fn(ConsoleCommand) -> bool + Send + Sync>,
    /// What has become of the OSC packets.
    pub packets: Arc<PacketCounts>,
    /// The curators' files.
    pub watcher: Arc<ContentWatcher>,
    /// The calibration that is on the wall.
    pub calibrator: Arc<Calibrator>,
    /// Health, controls and visits.
    pub supervisor: Arc<Supervisor>,
    /// Where the console's pictures come from.
    pub pictures: PictureSources,
    /// Who may do what.
    pub tokens: Tokens,
    /// The state as JSON, made once for all who follow it.
    pub states: watch::Sender<Arc<str>>,
    /// Held while a list or a photo is worked on. That bounds the memory, and orders the edits.
    pub edit_lock: Arc<Mutex<()>>,
}

/// What the console can tell the main loop.
pub enum ConsoleCommand {
    /// Apply an event, which does not count as a visit.
    Apply(Event),
    /// End the process.
    Quit,
}

/// The extractor by which a handler gets the [`ConsoleContext`].
pub(crate) type Shared = State<Arc<ConsoleContext>>;

/// Does slow work away from the one thread that answers requests.
pub(crate) async fn run_blocking<T: Send + 'static>(
    work: impl FnOnce() -> ApiResult<T> + Send + 'static,
) -> ApiResult<T> {
    tokio::task::spawn_blocking(work)
        .await
        .map_err(|error| ApiError(StatusCode::INTERNAL_SERVER_ERROR, error.to_string()))?
}

/// [`run_blocking`] under the edit lock, which is held until the work is done even if the caller
/// has left.
pub(crate) async fn run_exclusively<T: Send + 'static>(
    context: Arc<ConsoleContext>,
    work: impl FnOnce(&ConsoleContext) -> ApiResult<T> + Send + 'static,
) -> ApiResult<T> {
    let guard = context.edit_lock.clone().lock_owned().await;
    run_blocking(move || {
        let _guard = guard;
        work(&context)
    })
    .await
}
