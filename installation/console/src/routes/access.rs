//! Checking a request's token, and handing tokens out.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, Request, State};
use axum::http::header::{CACHE_CONTROL, WWW_AUTHENTICATE};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::context::{ConsoleContext, Shared};
use crate::error::ApiResult;
use crate::tokens::{Role, qr_rows, sign_in_link};

pub(crate) async fn require(
    State((context, needed)): State<(Arc<ConsoleContext>, Role)>,
    request: Request,
    next: Next,
) -> Response {
    let cause = || {
        format!(
            "this needs the {0}'s token; `perigon console --role {0}` prints a link with it",
            needed.name()
        )
    };
    let mut response = match context.tokens.role_of(request.headers()) {
        Some(role) if role >= needed => next.run(request).await,
        Some(_) => (StatusCode::FORBIDDEN, cause()).into_response(),
        None => (StatusCode::UNAUTHORIZED, [(WWW_AUTHENTICATE, "Bearer")], cause()).into_response(),
    };
    response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct CurrentRole {
    /// Null without a valid token.
    role: Option<Role>,
}

pub(crate) async fn role(State(context): Shared, headers: HeaderMap) -> Json<CurrentRole> {
    Json(CurrentRole { role: context.tokens.role_of(&headers) })
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct RolePath {
    role: Role,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Invitation {
    link: String,
    /// The link's QR code, row by row. Dark squares are true.
    qr: Vec<Vec<bool>>,
    /// Only this machine can use the link.
    loopback: bool,
}

pub(crate) async fn invitation(
    State(context): Shared,
    Path(RolePath { role }): Path<RolePath>,
) -> ApiResult<Json<Invitation>> {
    let link = sign_in_link(context.address, &context.site.hosts, context.tokens.of(role));
    Ok(Json(Invitation { qr: qr_rows(&link)?, link, loopback: context.address.ip().is_loopback() }))
}
