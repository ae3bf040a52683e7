//! The HTTP routes. They read what the conductor last published, and never hold it up.

mod calibration;
mod console;
mod show;

use std::net::TcpListener;
use std::sync::Arc;

use anyhow::Result;
use axum::extract::State;
use perigon_service::Token;

pub(crate) use self::show::{SharedStatus, Status};
use crate::curation::Keeper;
use crate::input::PacketCounts;
use crate::rig::Calibrator;

/// What the routes work with.
pub(crate) struct Sources {
    pub status: SharedStatus,
    pub packets: Arc<PacketCounts>,
    pub keeper: Arc<Keeper>,
    pub calibrator: Arc<Calibrator>,
    /// The operator's.
    pub token: Token,
}

type Shared = State<Arc<Sources>>;

pub(crate) async fn serve(listener: TcpListener, sources: Arc<Sources>) -> Result<()> {
    let routes = show::routes()
        .merge(console::routes())
        .nest("/api/calibration", calibration::routes(&sources));
    tracing::info!("listening on http://{}", listener.local_addr()?);
    perigon_service::serve(listener, routes.with_state(sources)).await
}
