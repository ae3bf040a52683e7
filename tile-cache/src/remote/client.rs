//! One request to a server, within limits, and what its answer means.
//!
//! Errors are put into words here, without the address, which may hold a key.

use std::time::{Duration, SystemTime};

use bytes::Bytes;
use perigon_config::RequestPolicy;
use perigon_service::{USER_AGENT, http_client, innermost_cause, is_nearby};
use reqwest::header::{HeaderMap, LOCATION, RETRY_AFTER, SERVER};
use reqwest::{Client, RequestBuilder, StatusCode, Url};

use super::freshness::fresh_for;
use crate::TileError;
use crate::protocol::SERVER_NAME;
use crate::tile_bytes::MAX_TILE_BYTES;

const TIMEOUT: Duration = Duration::from_secs(15);
/// A server that asks for a longer pause is asked again after this one.
const MAX_RETRY_AFTER: Duration = Duration::from_secs(3600);

/// A request that gave no tile.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{error}")]
pub(super) struct Failure {
    pub error: TileError,
    pub scope: FailureScope,
}

/// What a failure says about the next request.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum FailureScope {
    /// Only this tile has failed, which says nothing about the next request.
    ThisTile,
    /// There is no connection to the server.
    Connection,
    /// The server is overloaded, broken or unwilling.
    Server,
    /// The server has asked to be left alone for so long.
    Pause(Duration),
}

impl Failure {
    pub(super) fn of_server(cause: impl std::fmt::Display) -> Self {
        Self { error: TileError::unavailable(cause), scope: FailureScope::Server }
    }
}

impl From<TileError> for Failure {
    fn from(error: TileError) -> Self {
        Self { error, scope: FailureScope::ThisTile }
    }
}

impl From<reqwest::Error> for Failure {
    fn from(error: reqwest::Error) -> Self {
        let scope =
            if error.is_connect() { FailureScope::Connection } else { FailureScope::Server };
        let cause = if error.is_timeout() {
            "the server did not answer in time".to_owned()
        } else {
            innermost_cause(error)
        };
        Self { error: TileError::Unavailable(cause), scope }
    }
}

/// A client for the server of `url`.
pub(super) fn client(url: &Url, policy: &RequestPolicy) -> Result<Client, String> {
    let venue = policy.user_agent.as_ref().map(|venue| format!(" ({venue})")).unwrap_or_default();
    let client = http_client()
        .user_agent(format!("{USER_AGENT}{venue}"))
        .timeout(policy.timeout.unwrap_or(TIMEOUT));
    let client = match &policy.proxy {
        Some(proxy) => client.proxy(
            reqwest::Proxy::all(proxy)
                .map_err(|_| "its `proxy` is not an address such as http://proxy:3128")?,
        ),
        None if is_nearby(url) => client.no_proxy(),
        None => client,
    };
    client.build().map_err(innermost_cause)
}

/// An answer that is no failure: 200, 204, 206, 304, 404 or 410.
pub(super) struct Answer {
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub body: Bytes,
}

impl Answer {
    pub(super) fn header(&self, name: &str) -> Bytes {
        self.headers
            .get(name)
            .map(|value| Bytes::copy_from_slice(value.as_bytes()))
            .unwrap_or_default()
    }

    pub(super) fn max_age(&self) -> Option<Duration> {
        fresh_for(&self.headers, SystemTime::now())
    }
}

pub(super) async fn send(request: RequestBuilder) -> Result<Answer, Failure> {
    let mut response = request.send().await?;
    let status = response.status();
    let headers = std::mem::take(response.headers_mut());
    if ![200, 204, 206, 304, 404, 410].contains(&status.as_u16()) {
        return Err(failure_of_status(status, &headers));
    }
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await? {
        body.extend_from_slice(&chunk);
        if body.len() > MAX_TILE_BYTES {
            return Err(TileError::oversized().into());
        }
    }
    Ok(Answer { status, headers, body: body.into() })
}

fn failure_of_status(status: StatusCode, headers: &HeaderMap) -> Failure {
    let text = |name| headers.get(name).and_then(|value| value.to_str().ok());
    let pause = text(RETRY_AFTER).and_then(|when| match when.trim().parse() {
        Ok(seconds) => Some(Duration::from_secs(seconds)),
        Err(_) => httpdate::parse_http_date(when).ok()?.duration_since(SystemTime::now()).ok(),
    });
    let scope = match pause {
        // A daemon whose own connection is down still has its stored tiles to give.
        _ if text(SERVER) == Some(SERVER_NAME) => FailureScope::ThisTile,
        Some(pause) => FailureScope::Pause(pause.min(MAX_RETRY_AFTER)),
        None if status == StatusCode::TOO_MANY_REQUESTS => {
            FailureScope::Pause(Duration::from_secs(2))
        }
        None => FailureScope::Server,
    };
    let elsewhere = text(LOCATION).and_then(|to| {
        Some(format!(", to {}; put that address in the layer", Url::parse(to).ok()?.host_str()?))
    });
    Failure {
        error: TileError::unavailable(format_args!(
            "the server answered {status}{}",
            elsewhere.unwrap_or_default()
        )),
        scope,
    }
}
