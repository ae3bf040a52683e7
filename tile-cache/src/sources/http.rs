//! Tiles from a web server, by URL template.

use std::error::Error;
use std::time::Duration;

use async_trait::async_trait;
use bytes::Bytes;
use perigon_config::{RowOrder, Template};
use perigon_geometry::{MAX_LEVEL, TileId};
use reqwest::{Client, StatusCode, Url, redirect};
use tokio::sync::Semaphore;

use super::{Backend, Coverage, Opened};
use crate::TileError;
use crate::decode::MOST_TILE_BYTES;

const CONNECTIONS: usize = 8;
const TIMEOUT: Duration = Duration::from_secs(15);

struct Http {
    client: Client,
    template: Template,
    rows: RowOrder,
    connections: Semaphore,
}

pub(super) fn open(template: &Template, rows: RowOrder) -> Result<Opened, String> {
    let url = Url::parse(&template.expand(TileId::ROOT, rows))
        .map_err(|error| format!("its address is malformed: {error}"))?;
    let redirects = redirect::Policy::custom(|attempt| match attempt.previous() {
        [first, rest @ ..] if first.host() == attempt.url().host() && rest.len() < 5 => {
            attempt.follow()
        }
        _ => attempt.stop(),
    });
    let mut client = Client::builder()
        .user_agent(concat!("Perigon/", env!("CARGO_PKG_VERSION")))
        .timeout(TIMEOUT)
        .redirect(redirects);
    if matches!(url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]")) {
        client = client.no_proxy();
    }
    let client = client.build().map_err(describe)?;
    let coverage = Coverage { levels: template.first_level()..=MAX_LEVEL, ..Coverage::default() };
    Ok((
        Box::new(Http {
            client,
            template: template.clone(),
            rows,
            connections: Semaphore::new(CONNECTIONS),
        }),
        coverage,
    ))
}

#[async_trait]
impl Backend for Http {
    async fn read(&self, tile: TileId) -> Result<Option<Bytes>, TileError> {
        let failed = |error| TileError::Unavailable(describe(error));
        let _connection = self.connections.acquire().await;
        let mut response =
            self.client.get(self.template.expand(tile, self.rows)).send().await.map_err(failed)?;
        match response.status() {
            StatusCode::OK => {}
            StatusCode::NOT_FOUND | StatusCode::NO_CONTENT => return Ok(None),
            status => {
                return Err(TileError::unavailable(format_args!("the server answered {status}")));
            }
        }
        let mut bytes = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(failed)? {
            bytes.extend_from_slice(&chunk);
            if bytes.len() > MOST_TILE_BYTES {
                return Err(TileError::oversized());
            }
        }
        Ok(Some(bytes.into()))
    }

    fn is_remote(&self) -> bool {
        true
    }
}

/// The innermost cause, which is the one that tells, and which holds no address.
fn describe(error: reqwest::Error) -> String {
    let error = error.without_url();
    std::iter::successors(Some(&error as &dyn Error), |&error| error.source())
        .last()
        .map(ToString::to_string)
        .unwrap_or_default()
}
