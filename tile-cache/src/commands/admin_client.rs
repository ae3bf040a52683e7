//! A command's HTTP client for whichever process owns a store.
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
use crate::protocol::Stats;
use crate::server;
use crate::store::{AddressFile, Folder, InUse, OwnerKind};

const RETRY_INTERVAL: Duration = Duration::from_millis(100);
/// How often to try again for an owner that is starting or ending, and so has no address.
const MAX_RETRIES: u32 = 100;

pub(super) struct AdminClient {
    client: Client,
    settings: StoreSettings,
    connection: Mutex<Arc<Connection>>,
}

/// What this command would open the store with.
struct StoreSettings {
    folder: Folder,
    quota_bytes: u64,
    layers: Vec<(String, Layer)>,
}

struct Connection {
    url: String,
    token: Token,
    owner: Owner,
}

enum Owner {
    Own(Cache),
    Other(OwnerKind),
}

/// The status and the text with which the store's owner declined a request.
#[derive(Debug, thiserror::Error)]
#[error("{1}")]
pub(super) struct Declined(pub StatusCode, pub String);

impl AdminClient {
    /// A client for a store that must exist already.
    pub(super) async fn of_existing(folder: &Path) -> Result<Self> {
        Folder(folder.to_owned()).check()?;
        Self::of(folder, &SourceArgs::default()).await
    }

    pub(super) async fn of(folder: &Path, args: &SourceArgs) -> Result<Self> {
        let settings = StoreSettings {
            folder: Folder(folder.to_owned()),
            quota_bytes: args.quota_bytes(folder),
            layers: args.layers()?,
        };
        let client = perigon_service::http_client().no_proxy().build()?;
        let connection = settings.connect().await?;
        Ok(Self { client, settings, connection: Mutex::new(connection) })
    }

    /// Sends a request to the store's owner, and gives the body of the answer. `with` may add a
    /// body to the request.
    pub(super) async fn ask(
        &self,
        method: Method,
        path: &str,
        with: impl Fn(RequestBuilder) -> RequestBuilder,
    ) -> Result<Bytes> {
        let mut retries = 0..MAX_RETRIES;
        loop {
            let connection = self.connection.lock().await.clone();
            let request = self.client.request(method.clone(), format!("{}{path}", connection.url));
            let answer = async {
                let response =
                    with(request.bearer_auth(connection.token.reveal())).send().await.ok()?;
                Some((response.status(), response.bytes().await.ok()?))
            };
            match answer.await {
                Some((status, body)) if status.is_success() => return Ok(body),
                Some((status, body)) if status != StatusCode::SERVICE_UNAVAILABLE => {
                    bail!(Declined(status, String::from_utf8_lossy(&body).trim().to_owned()))
                }
                // The place of a daemon is not taken, since it could then not start again.
                _ if matches!(connection.owner, Owner::Other(OwnerKind::Command))
                    && retries.next().is_some() =>
                {
                    self.replace(&connection).await?
                }
                _ => bail!("the process that has the store does not answer at {}", connection.url),
            }
        }
    }

    /// Like [`Self::ask`], for an answer in JSON.
    pub(super) async fn ask_for<T: DeserializeOwned>(
        &self,
        method: Method,
        path: &str,
        with: impl Fn(RequestBuilder) -> RequestBuilder,
    ) -> Result<T> {
        Ok(serde_json::from_slice(&self.ask(method, path, with).await?)?)
    }

    /// The store's exact figures, for which the index may have to be rebuilt first.
    pub(super) async fn stats(&self) -> Result<Stats> {
        loop {
            let stats: Stats = self.ask_for(Method::GET, "/", |request| request).await?;
            if stats.counted {
                return Ok(stats);
            }
            tokio::time::sleep(RETRY_INTERVAL / 2).await;
        }
    }

    /// Replaces a dead connection, unless another request has done so already.
    async fn replace(&self, dead: &Arc<Connection>) -> Result<()> {
        let mut connection = self.connection.lock().await;
        if Arc::ptr_eq(&connection, dead) {
            tokio::time::sleep(RETRY_INTERVAL).await;
            *connection = self.settings.connect().await?;
        }
        Ok(())
    }
}

impl StoreSettings {
    async fn connect(&self) -> Result<Arc<Connection>> {
        let mut retries = 0..MAX_RETRIES;
        let mut is_waiting = false;
        loop {
            let in_use = match Cache::open(&self.folder.0, self.quota_bytes, false) {
                Ok(cache) => return self.serve(cache).await,
                Err(error) if error.is::<InUse>() => error,
                Err(error) => return Err(error),
            };
            match (AddressFile::read(&self.folder), self.layers.is_empty()) {
                // Another command knows nothing of this one's sources.
                (Some(AddressFile { owner_kind: OwnerKind::Command, .. }), false) => {
                    if !std::mem::replace(&mut is_waiting, true) {
                        tracing::info!("waiting for another command to be done with the store");
                    }
                }
                (Some(AddressFile { url, owner_kind }), has_no_sources) => {
                    tracing::debug!("another process has the store, at {url}");
                    if !has_no_sources {
                        tracing::info!(
                            "the store is being served, so that process's sources and quota hold"
                        );
                    }
                    return self.connection(url, Owner::Other(owner_kind));
                }
                (None, _) if retries.next().is_some() => {}
                (None, _) => return Err(in_use),
            }
            tokio::time::sleep(RETRY_INTERVAL).await;
        }
    }

    async fn serve(&self, cache: Cache) -> Result<Arc<Connection>> {
        let connection =
            self.connection(server::spawn(&cache, OwnerKind::Command)?, Owner::Own(cache.clone()))?;
        for (name, layer) in &self.layers {
            cache.open_as(name, layer).await?.describe().await;
        }
        Ok(connection)
    }

    fn connection(&self, url: String, owner: Owner) -> Result<Arc<Connection>> {
        let token = Token::read(&self.folder.0)
            .with_context(|| format!("cannot read the token in {}", self.folder.0.display()))?;
        Ok(Arc::new(Connection { url, token, owner }))
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        if let Self::Own(cache) = self {
            cache.close();
        }
    }
}
