//! Asking a `perigon-tiles` daemon how it is, so that its troubles show where its tiles do.

use std::time::Duration;

use reqwest::{Client, Url};

use super::client::send;
use crate::protocol::Stats;

const TIMEOUT: Duration = Duration::from_secs(3);

pub(super) struct Daemon<'a> {
    client: &'a Client,
    root: Url,
    source: &'a str,
}

impl<'a> Daemon<'a> {
    /// The daemon behind `url`, if that looks like one of a daemon's sources on the museum's own
    /// network.
    pub(super) fn behind(client: &'a Client, url: &'a Url) -> Option<Self> {
        let source =
            url.path().strip_prefix("/tiles/").filter(|name| !name.contains(['/', '.']))?;
        let is_own = perigon_service::is_nearby(url)
            || url.domain().is_some_and(|name| !name.trim_end_matches(".local").contains('.'));
        Some(Self { client, root: url.join("/").ok().filter(|_| is_own)?, source })
    }

    pub(super) async fn trouble(self) -> Option<String> {
        let Ok(answer) = send(self.client.get(self.root).timeout(TIMEOUT)).await else {
            return Some(
                "does not answer, so only stored imagery is shown. Is perigon-tiles running?"
                    .to_owned(),
            );
        };
        let stats: Stats = serde_json::from_slice(&answer.body).ok()?;
        match stats.sources.get(self.source) {
            None => Some("is not among the tile daemon's sources".to_owned()),
            Some(source) if source.down => Some(
                "cannot be reached by the tile daemon, so only stored imagery is shown".to_owned(),
            ),
            Some(_) => stats
                .problem
                .map(|problem| format!("is not being kept by the tile daemon: {problem}")),
        }
    }
}
