//! Starting the server.

use std::net::TcpListener;
use std::sync::Arc;

use anyhow::Result;

use crate::context::ConsoleContext;
use crate::route_table::router;
use crate::routes::show::publish_states;

/// Answers requests until the runtime ends.
pub async fn serve(listener: TcpListener, context: Arc<ConsoleContext>) -> Result<()> {
    tracing::info!("listening on http://{}", context.address);
    tokio::spawn(publish_states(context.clone()));
    tokio::spawn(context.pictures.release_when_idle());
    perigon_service::serve_browsers(listener, router(&context), &context.site.hosts).await
}
