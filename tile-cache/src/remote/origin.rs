//! The three kinds of remote layer, and how each is asked for a tile.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use perigon_config::{Key, Layer, Location, RowOrder, Template};
use perigon_geometry::{MAX_LEVEL, TileId};
use reqwest::header::{IF_MODIFIED_SINCE, IF_NONE_MATCH};
use reqwest::{Client, StatusCode, Url};
use serde::Deserialize;

use super::client::{self, Failure, send};
use super::daemon::Daemon;
use super::ranges::{Ranges, from_archive};
use crate::archive::Archive;
use crate::store::Validators;
use crate::{Coverage, TileBytes, TileError, Urgency};

/// What a server said of a tile.
pub(super) enum Reply {
    Picture { bytes: TileBytes, validators: Validators, max_age: Option<Duration> },
    Unchanged { max_age: Option<Duration> },
    NoSuchTile,
}

/// A layer's address, with its key filled in. It is never printed.
pub(super) struct Origin {
    client: Client,
    location: Location,
    rows: RowOrder,
    key: String,
    first_url: Url,
}

/// An origin that has been asked how to get its tiles.
pub(super) enum Route {
    Template(Template, RowOrder),
    Archive(Box<Archive<Ranges>>),
}

impl Origin {
    pub(super) fn new(layer: &Layer) -> Result<Self, String> {
        let key = match &layer.request_policy.key {
            Some(Key::Variable(name)) => std::env::var(name).map_err(|_| {
                format!("its key is to be in the variable {name}, which is not set")
            })?,
            Some(Key::File(path)) => std::fs::read_to_string(path)
                .map_err(|error| format!("cannot read its key from {}: {error}", path.display()))?,
            None => "{key}".to_owned(),
        };
        let key = key.trim_start_matches('\u{feff}').trim().to_owned();
        let address = sample_address(&layer.location, &key);
        if address.contains("{key}") {
            return Err(
                "its address has `{key}`; say where that is kept, with `key_env` or `key_file`"
                    .to_owned(),
            );
        }
        let first_url =
            Url::parse(&address).map_err(|error| format!("its address is malformed: {error}"))?;
        Ok(Self {
            client: client::client(&first_url, &layer.request_policy)?,
            location: layer.location.clone(),
            rows: layer.rows.unwrap_or_default(),
            key,
            first_url,
        })
    }

    pub(super) fn is_nearby(&self) -> bool {
        perigon_service::is_nearby(&self.first_url)
    }

    pub(super) fn daemon(&self) -> Option<Daemon<'_>> {
        Daemon::behind(&self.client, &self.first_url)
            .filter(|_| matches!(self.location, Location::TileJson(_)))
    }

    /// What is known without asking; `None` if the server must be asked.
    pub(super) fn known_coverage(&self) -> Option<Coverage> {
        let Location::Url(template) = &self.location else { return None };
        Some(Coverage { levels: template.first_level()..=MAX_LEVEL, ..Coverage::default() })
    }

    /// Reads the TileJSON or the archive's header, if there is one.
    pub(super) async fn route(&self) -> Result<(Arc<Route>, Coverage), Failure> {
        let (route, coverage) = match &self.location {
            Location::Url(template) => (
                Route::Template(template.clone(), self.rows),
                self.known_coverage().unwrap_or_default(),
            ),
            Location::RemoteArchive(_) => {
                let archive = Archive::open(Ranges {
                    client: self.client.clone(),
                    url: self.first_url.clone(),
                })
                .await
                .map_err(from_archive)?;
                let coverage = archive.coverage().await.map_err(Failure::of_server)?;
                (Route::Archive(Box::new(archive)), coverage)
            }
            _ => self.read_tile_json().await?,
        };
        Ok((Arc::new(route), coverage))
    }

    async fn read_tile_json(&self) -> Result<(Route, Coverage), Failure> {
        #[derive(Deserialize)]
        struct TileJson {
            tiles: Vec<String>,
            scheme: Option<String>,
            #[serde(flatten)]
            coverage: Coverage,
        }
        let answer = send(self.client.get(self.first_url.clone())).await?;
        let not_tile_json = || {
            Failure::of_server(format_args!(
                "its address has no {{z}}, {{x}} and {{y}}, and gave no TileJSON either ({})",
                answer.status
            ))
        };
        let TileJson { tiles, scheme, coverage } =
            serde_json::from_slice(&answer.body).map_err(|_| not_tile_json())?;
        let url = tiles
            .iter()
            .filter_map(|tiles| self.first_url.join(tiles).ok())
            .find(|url| url.host() == self.first_url.host());
        let url = url.ok_or_else(|| {
            Failure::of_server(
                "its TileJSON puts the tiles on another host; give the layer their template instead",
            )
        })?;
        let rows = scheme.and_then(|scheme| scheme.parse().ok()).unwrap_or(self.rows);
        Ok((Route::Template(url.as_str().parse().map_err(|_| not_tile_json())?, rows), coverage))
    }

    pub(super) async fn ask(
        &self,
        route: &Route,
        tile: TileId,
        held: &Validators,
        urgency: Urgency,
    ) -> Result<Reply, Failure> {
        let (template, rows) = match route {
            Route::Template(template, rows) => (template, *rows),
            Route::Archive(archive) => {
                let picture = |bytes| Reply::Picture {
                    bytes,
                    validators: Validators::default(),
                    max_age: None,
                };
                return Ok(archive
                    .tile(tile)
                    .await
                    .map_err(from_archive)?
                    .map_or(Reply::NoSuchTile, picture));
            }
        };
        let purpose = Bytes::from_static(match urgency {
            Urgency::InView => b"",
            Urgency::Prefetch => b"prefetch",
            Urgency::Seed => b"prefetch;seed",
        });
        let headers = [
            (IF_NONE_MATCH.as_str(), &held.etag),
            (IF_MODIFIED_SINCE.as_str(), &held.last_modified),
            ("sec-purpose", &purpose),
        ];
        let request = self.client.get(template.expand(tile, rows, &self.key));
        let answer = send(
            headers
                .into_iter()
                .filter(|(_, value)| !value.is_empty())
                .fold(request, |request, (name, value)| request.header(name, &value[..])),
        )
        .await?;
        Ok(match answer.status {
            StatusCode::NOT_MODIFIED => Reply::Unchanged { max_age: answer.max_age() },
            StatusCode::OK if answer.header("x-ve-tile-info") != "no-tile" => {
                let validators = Validators {
                    etag: answer.header("etag"),
                    last_modified: answer.header("last-modified"),
                };
                Reply::Picture { max_age: answer.max_age(), validators, bytes: answer.body.into() }
            }
            StatusCode::PARTIAL_CONTENT => {
                return Err(TileError::damaged("the server sent only a part of it").into());
            }
            _ => Reply::NoSuchTile,
        })
    }
}

fn sample_address(location: &Location, key: &str) -> String {
    match location {
        Location::Url(template) | Location::Files(template) => {
            template.expand(TileId::ROOT, RowOrder::Xyz, key)
        }
        Location::RemoteArchive(url) | Location::TileJson(url) => url.replace("{key}", key),
        Location::Path(path) => path.display().to_string(),
    }
}

/// A hash of a layer's address, which tells one origin's tiles from another's. A new key leaves it
/// as it is.
pub(crate) fn digest(layer: &Layer) -> u32 {
    let address = match (&layer.location, TileId::new(3, 1, 2)) {
        (Location::Url(template), Some(tile)) => {
            template.expand(tile, layer.rows.unwrap_or_default(), "")
        }
        (location, _) => sample_address(location, ""),
    };
    crc32fast::hash(address.as_bytes())
}
