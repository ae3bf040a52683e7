//! How a route refuses a request.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

pub(crate) type ApiResult<T> = Result<T, ApiError>;

/// A status, and its cause in plain text.
pub(crate) struct ApiError(pub StatusCode, pub String);

impl ApiError {
    pub(crate) fn unusable(cause: impl Into<String>) -> Self {
        Self(StatusCode::UNPROCESSABLE_ENTITY, cause.into())
    }

    pub(crate) fn missing(cause: impl Into<String>) -> Self {
        Self(StatusCode::NOT_FOUND, cause.into())
    }

    pub(crate) fn unavailable(cause: impl Into<String>) -> Self {
        Self(StatusCode::SERVICE_UNAVAILABLE, cause.into())
    }
}

impl From<anyhow::Error> for ApiError {
    fn from(error: anyhow::Error) -> Self {
        Self::unusable(format!("{error:#}"))
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        (self.0, self.1).into_response()
    }
}
