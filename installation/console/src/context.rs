//! The HTTP routes. They read what the main_loop last published, and never hold it up.

mod access;
mod calibration;
mod console;
mod control;
mod health;
mod lists;
mod photos;
mod pictures;
mod places;
mod routes;
mod show;
mod visits;

use std::net::{SocketAddr, TcpListener};
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use anyhow::Result;
use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use perigon_config::Site;
use serde::Deserialize;
use serde_json::Value;
use tokio::sync::{Mutex, watch};

pub use self::access::{Role, Tokens, link, qr_rows};
pub use self::pictures::Pictures;
pub use self::show::{SharedStatus, Status, brief};
use crate::main_loop::Message;
use crate::curation::ContentWatcher;
use crate::input::PacketCounts;
use crate::rig::Calibrator;
use crate::supervisor::Supervisor;

/// What the routes work with.
pub struct ConsoleContext {
    /// As the show began with it.
    pub site: Site,
    pub address: SocketAddr,
    pub status: SharedStatus,
    pub orders: SyncSender<Message>,
    pub packets: Arc<PacketCounts>,
    pub watcher: Arc<ContentWatcher>,
    pub calibrator: Arc<Calibrator>,
    pub supervisor: Arc<Supervisor>,
    pub pictures: Pictures,
    pub tokens: Tokens,
    /// The state as JSON, made once for all who follow it.
    pub states: watch::Sender<Arc<str>>,
    /// Held while a list or a photo is worked on. One at a time bounds the memory, and orders the edits.
    pub desk: Arc<Mutex<()>>,
}

type Shared = State<Arc<ConsoleContext>>;
type ApiResult<T = Json<Value>> = Result<T, ApiError>;

/// A query or a body that is only a name.
#[derive(Deserialize)]
struct Named {
    name: String,
}

/// A status, and its cause in plain text.
struct ApiError(StatusCode, String);

pub async fn serve(listener: TcpListener, context: Arc<ConsoleContext>) -> Result<()> {
    tracing::info!("listening on http://{}", context.address);
    tokio::spawn(show::publish_states(context.clone()));
    tokio::spawn(pictures::rest_when_unwatched(context.clone()));
    perigon_service::serve_browsers(listener, routes::all(&context), &context.site.hosts).await
}

impl ApiError {
    fn unusable(cause: impl Into<String>) -> Self {
        Self(StatusCode::UNPROCESSABLE_ENTITY, cause.into())
    }

    fn missing(cause: impl Into<String>) -> Self {
        Self(StatusCode::NOT_FOUND, cause.into())
    }

    fn unavailable(cause: impl Into<String>) -> Self {
        Self(StatusCode::SERVICE_UNAVAILABLE, cause.into())
    }
}

impl From<anyhow::Error> for ApiError {
    fn from(error: anyhow::Error) -> Self {
        Self::unusable(format!("{error:#}"))
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        (self.0, self.1).into_response()
    }
}

/// Does slow work away from the one thread that answers requests.
async fn aside<T: Send + 'static>(work: impl FnOnce() -> ApiResult<T> + Send + 'static) -> ApiResult<T> {
    tokio::task::spawn_blocking(work)
        .await
        .map_err(|error| ApiError(StatusCode::INTERNAL_SERVER_ERROR, error.to_string()))?
}

/// The same, in turn. The turn lasts until the work is done, even if the caller has left.
async fn at_the_desk<T: Send + 'static>(
    context: Arc<ConsoleContext>,
    work: impl FnOnce(&ConsoleContext) -> ApiResult<T> + Send + 'static,
) -> ApiResult<T> {
    let turn = context.desk.clone().lock_owned().await;
    aside(move || {
        let _turn = turn;
        work(&context)
    })
    .await
}
