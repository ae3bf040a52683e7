//! How the routes answer with an error.

use axum::http::StatusCode;
use axum::http::header::{CONTENT_TYPE, SERVER, X_CONTENT_TYPE_OPTIONS};
use axum::response::{IntoResponse, Response};

use crate::TileError;
use crate::protocol::SERVER_NAME;

/// A status, and its cause in plain text.
pub(super) struct HttpError(pub StatusCode, pub String);

impl IntoResponse for HttpError {
    fn into_response(self) -> Response {
        let headers = [
            (SERVER, SERVER_NAME),
            (CONTENT_TYPE, "text/plain; charset=utf-8"),
            (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        ];
        (self.0, headers, self.1 + "\n").into_response()
    }
}

impl From<TileError> for HttpError {
    fn from(error: TileError) -> Self {
        let status = if matches!(error, TileError::Withheld(_)) {
            StatusCode::GATEWAY_TIMEOUT
        } else {
            StatusCode::BAD_GATEWAY
        };
        Self(status, format!("the tile {error}"))
    }
}

impl From<anyhow::Error> for HttpError {
    fn from(error: anyhow::Error) -> Self {
        Self(StatusCode::INTERNAL_SERVER_ERROR, format!("{error:#}"))
    }
}
