//! A command's line to whichever process owns a store.
//!
//! If none does, the command opens the store and serves it to itself. So a command takes the same
//! path whether or not a daemon is running. If the owner is another command and ends first, this
//! one takes its place and asks again, which every route allows.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use bytes::Bytes;
use perigon_config::Layer;
use perigon_service::Token;
use reqwest::{Client, Method, RequestBuilder, StatusCode};
use serde::de::DeserializeOwned;
use tokio::sync::Mutex;

use super::cli::SourceArgs;
use crate::Cache;
use crate::server::{self, Stats};
use crate::store::{Doorplate, Folder, InUse, Tenure};

const PAUSE: Duration = Duration::from_millis(100);
/// For an owner that is starting or ending, and so has no address.
const MAX_PAUSES: u32 = 100;

pub(super) struct Owner {
    client: Client,
    claim: Claim,
    line: Mutex<Arc<Line>>,
}

/// What this command would open the store with.
struct Claim {
    folder: Folder,
    quota_bytes: u64,
    layers: Vec<(String, Layer)>,
}

struct Line {
    url: String,
    token: Token,
    end: End,
}

enum End {
    Own(Cache),
    Other(Tenure),
}

/// What the owner said instead of yes.
#[derive(Debug, thiserror::Error)]
#[error("{1}")]
pub(super) struct Declined(pub StatusCode, pub String);

impl Owner {
    /// Of a store that must exist.
    pub(super) async fn of_existing(folder: &Path) -> Result<Self> {
        Folder(folder.to_owned()).check()?;
        Self::of(folder, &SourceArgs::default()).await
    }

    pub(super) async fn of(folder: &Path, args: &SourceArgs) -> Result<Self> {
        let claim = Claim {
            folder: Folder(folder.to_owned()),
            quota_bytes: super::quota_bytes(folder, args),
            layers: args.layers()?,
        };
        let client = perigon_service::http_client().no_proxy().build()?;
        let line = claim.connect().await?;
        Ok(Self { client, claim, line: Mutex::new(line) })
    }

    /// The body of the owner's answer. `with` adds one to the request.
    pub(super) async fn ask(
        &self,
        method: Method,
        path: &str,
        with: impl Fn(RequestBuilder) -> RequestBuilder,
    ) -> Result<Bytes> {
        let mut pauses = 0..MAX_PAUSES;
        loop {
            let line = self.line.lock().await.clone();
            let request = self.client.request(method.clone(), format!("{}{path}", line.url));
            let answer = async {
                let response = with(request.bearer_auth(line.token.reveal())).send().await.ok()?;
                Some((response.status(), response.bytes().await.ok()?))
            };
            match answer.await {
                Some((status, body)) if status.is_success() => return Ok(body),
                Some((status, body)) if status != StatusCode::SERVICE_UNAVAILABLE => {
                    bail!(Declined(status, String::from_utf8_lossy(&body).trim().to_owned()))
                }
                // The place of a daemon is not taken, since it could then not start again.
                _ if matches!(line.end, End::Other(Tenure::Brief)) && pauses.next().is_some() => {
                    self.replace(&line).await?
                }
                _ => bail!("the process that has the store does not answer at {}", line.url),
            }
        }
    }

    /// The same, for an answer in JSON.
    pub(super) async fn ask_for<T: DeserializeOwned>(
        &self,
        method: Method,
        path: &str,
        with: impl Fn(RequestBuilder) -> RequestBuilder,
    ) -> Result<T> {
        Ok(serde_json::from_slice(&self.ask(method, path, with).await?)?)
    }

    /// Exact figures, for which the index may have to be rebuilt first.
    pub(super) async fn stats(&self) -> Result<Stats> {
        loop {
            let stats: Stats = self.ask_for(Method::GET, "/", |request| request).await?;
            if stats.counted {
                return Ok(stats);
            }
            tokio::time::sleep(PAUSE / 2).await;
        }
    }

    /// Of many requests that find a line dead, the first replaces it.
    async fn replace(&self, dead: &Arc<Line>) -> Result<()> {
        let mut line = self.line.lock().await;
        if Arc::ptr_eq(&line, dead) {
            tokio::time::sleep(PAUSE).await;
            *line = self.claim.connect().await?;
        }
        Ok(())
    }
}

impl Claim {
    async fn connect(&self) -> Result<Arc<Line>> {
        let mut pauses = 0..MAX_PAUSES;
        let mut is_waiting = false;
        loop {
            let in_use = match Cache::open(&self.folder.0, self.quota_bytes, false) {
                Ok(cache) => return self.serve(cache).await,
                Err(error) if error.is::<InUse>() => error,
                Err(error) => return Err(error),
            };
            match (Doorplate::read(&self.folder), self.layers.is_empty()) {
                // Another command knows nothing of this one's sources.
                (Some(Doorplate { tenure: Tenure::Brief, .. }), false) => {
                    if !std::mem::replace(&mut is_waiting, true) {
                        tracing::info!("waiting for another command to be done with the store");
                    }
                }
                (Some(Doorplate { url, tenure }), has_no_sources) => {
                    tracing::debug!("another process has the store, at {url}");
                    if !has_no_sources {
                        tracing::info!(
                            "the store is being served, so that process's sources and quota hold"
                        );
                    }
                    return self.line(url, End::Other(tenure));
                }
                (None, _) if pauses.next().is_some() => {}
                (None, _) => return Err(in_use),
            }
            tokio::time::sleep(PAUSE).await;
        }
    }

    async fn serve(&self, cache: Cache) -> Result<Arc<Line>> {
        let line = self.line(server::spawn(&cache, Tenure::Brief)?, End::Own(cache.clone()))?;
        for (name, layer) in &self.layers {
            cache.open_as(name, layer).await?.describe().await;
        }
        Ok(line)
    }

    fn line(&self, url: String, end: End) -> Result<Arc<Line>> {
        let token = Token::read(&self.folder.0)
            .with_context(|| format!("cannot read the token in {}", self.folder.0.display()))?;
        Ok(Arc::new(Line { url, token, end }))
    }
}

impl Drop for End {
    fn drop(&mut self) {
        if let Self::Own(cache) = self {
            cache.close();
        }
    }
}
