//! The bytes of a PMTiles file on a web server.

use pmtiles::{AsyncBackend, BackendResponse, PmtError, PmtResult};
use reqwest::header::RANGE;
use reqwest::{Client, StatusCode, Url};

use super::client::{Failure, send};
use crate::TileError;

/// A file on a web server, read by range requests.
pub(super) struct Ranges {
    pub client: Client,
    pub url: Url,
}

impl AsyncBackend for Ranges {
    async fn read(&self, offset: u64, length: usize) -> PmtResult<BackendResponse> {
        let range = format!("bytes={offset}-{}", offset + length as u64 - 1);
        let no_ranges = || {
            Failure::of_server(
                "the server does not answer range requests, which a PMTiles file needs",
            )
        };
        let answer = match send(self.client.get(self.url.clone()).header(RANGE, range)).await {
            Ok(answer) if answer.status == StatusCode::PARTIAL_CONTENT => Ok(answer),
            // A server may send a file whole if the range holds all of it.
            Ok(answer) if answer.status == StatusCode::OK => Some(answer)
                .filter(|whole| offset == 0 && whole.body.len() <= length)
                .ok_or_else(no_ranges),
            Ok(answer) => {
                Err(Failure::of_server(format_args!("the server answered {}", answer.status)))
            }
            Err(failure) => {
                Err(if failure.error == TileError::oversized() { no_ranges() } else { failure })
            }
        };
        let answer = answer.map_err(std::io::Error::other)?;
        let version = String::from_utf8_lossy(&answer.header("etag")).into_owned();
        Ok(BackendResponse::new_with_version(answer.body, version))
    }
}

/// Gets back the failure that [`Ranges`] had to pass through the PMTiles reader.
pub(super) fn from_archive(error: PmtError) -> Failure {
    match error {
        PmtError::Reading(error) => error.downcast().unwrap_or_else(Failure::of_server),
        other => Failure::of_server(format_args!("the PMTiles file cannot be read: {other}")),
    }
}
