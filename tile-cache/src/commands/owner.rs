//! A command's line to whichever process owns a store.
//!
//! If none does, the command opens the store and serves it to itself. So a command takes the same
//! path whether or not a daemon is running.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use reqwest::{Client, Method, RequestBuilder, Response, StatusCode};

use super::cli::SourceArgs;
use crate::Cache;
use crate::server::Stats;
use crate::store::{Folder, InUse};

pub(super) struct Owner {
    client: Client,
    address: String,
    token: String,
    own: Option<Cache>,
}

/// What the owner said instead of yes.
#[derive(Debug, thiserror::Error)]
#[error("{1}")]
pub(super) struct Refusal(pub StatusCode, String);

impl Owner {
    /// Of a store that must exist.
    pub(super) async fn of_existing(folder: &Path) -> Result<Self> {
        Folder(folder.to_owned()).check()?;
        Self::of(folder, &SourceArgs::default()).await
    }

    pub(super) async fn of(folder: &Path, args: &SourceArgs) -> Result<Self> {
        let layers = args.layers()?;
        let read = |name| {
            std::fs::read_to_string(folder.join(name))
                .with_context(|| format!("cannot read {}", folder.join(name).display()))
        };
        // An owner that has only just started notes its address in a moment.
        let mut tries_left = 50;
        let own = loop {
            match Cache::in_folder(folder, super::quota_bytes(folder, args), false) {
                Ok(cache) => break Some(cache),
                Err(error)
                    if error.is::<InUse>()
                        && read("address").is_ok_and(|text| text.ends_with('\n')) =>
                {
                    break None;
                }
                Err(error) if error.is::<InUse>() && tries_left > 0 => tries_left -= 1,
                Err(error) => return Err(error),
            }
            tokio::time::sleep(Duration::from_millis(100)).await;
        };
        let client = perigon_service::http_client().no_proxy().build()?;
        let owner = Self {
            client,
            address: read("address")?.trim().to_owned(),
            token: read("token")?.trim().to_owned(),
            own,
        };
        match &owner.own {
            Some(cache) => {
                for (name, layer) in &layers {
                    cache.open_as(name, layer).await?.describe().await;
                }
            }
            None if !layers.is_empty() => tracing::info!(
                "the store is being served, so that process's sources and quota hold"
            ),
            None => {}
        }
        Ok(owner)
    }

    pub(super) async fn ask(
        &self,
        method: Method,
        path: &str,
        with: impl FnOnce(RequestBuilder) -> RequestBuilder,
    ) -> Result<Response> {
        let request = with(
            self.client.request(method, format!("{}{path}", self.address)).bearer_auth(&self.token),
        );
        let response = request.send().await.map_err(|_| {
            anyhow!("the process that has the store does not answer at {}", self.address)
        })?;
        match response.status() {
            status if status.is_success() => Ok(response),
            status => Err(Refusal(status, response.text().await?.trim().to_owned()).into()),
        }
    }

    /// Exact figures, for which the index may have to be rebuilt first.
    pub(super) async fn stats(&self) -> Result<Stats> {
        loop {
            let stats: Stats = self.ask(Method::GET, "/", |request| request).await?.json().await?;
            if stats.counted {
                return Ok(stats);
            }
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        self.own.iter().for_each(Cache::close);
    }
}
