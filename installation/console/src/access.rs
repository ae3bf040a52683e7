//! Who may do what. Each role has a token, and may do all that the roles before it may.

use std::net::SocketAddr;
use std::path::Path as FilePath;
use std::sync::Arc;

use anyhow::Result;
use axum::Json;
use axum::extract::{Path, Request, State};
use axum::http::header::{CACHE_CONTROL, WWW_AUTHENTICATE};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use clap::ValueEnum;
use perigon_service::Token;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{ApiResult, Shared, ConsoleContext};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Attendant,
    Curator,
    Operator,
}

impl Role {
    const ALL: [Self; 3] = [Self::Attendant, Self::Curator, Self::Operator];

    fn name(self) -> &'static str {
        ["attendant", "curator", "operator"][self as usize]
    }

    /// It is made if there is none.
    pub fn token_in(self, folder: &FilePath) -> Result<Token> {
        match self {
            Self::Operator => Token::kept_in(folder),
            _ => Token::kept_as(folder, &format!("token-{}", self.name())),
        }
    }
}

/// In the order of the roles.
pub struct Tokens(Vec<Token>);

impl Tokens {
    /// Where one cannot be kept, nobody has that role.
    pub fn kept_in(folder: Option<&FilePath>) -> Result<Self> {
        let token = |role: Role| {
            folder.map_or_else(Token::random, |folder| role.token_in(folder)).or_else(|error| {
                tracing::info!(
                    "nobody can sign in as {}, since no token can be kept: {error:#}",
                    role.name()
                );
                Token::random()
            })
        };
        Role::ALL.into_iter().map(token).collect::<Result<_>>().map(Self)
    }

    pub(crate) fn role_of(&self, headers: &HeaderMap) -> Option<Role> {
        Role::ALL.into_iter().rfind(|&role| self.0[role as usize].admits(headers))
    }
}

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

pub(crate) async fn role(State(context): Shared, headers: HeaderMap) -> Json<Value> {
    Json(json!({ "role": context.tokens.role_of(&headers) }))
}

pub(crate) async fn invitation(State(context): Shared, Path(role): Path<Role>) -> ApiResult {
    let link = link(context.address, &context.site.hosts, &context.tokens.0[role as usize]);
    Ok(Json(
        json!({ "qr": qr_rows(&link)?, "link": link, "loopback": context.address.ip().is_loopback() }),
    ))
}

/// What signs a browser in. The token follows a `#`, so it is sent to nobody until the console does.
pub fn link(address: SocketAddr, hosts: &[String], token: &Token) -> String {
    let on_the_network = || {
        let interfaces = if_addrs::get_if_addrs().unwrap_or_default();
        let found = interfaces
            .iter()
            .find(|found| found.is_oper_up() && !found.is_loopback() && found.ip().is_ipv4());
        found.map_or(perigon_service::from_here(address), |found| {
            SocketAddr::new(found.ip(), address.port())
        })
    };
    let host = match hosts.first() {
        Some(name) if !address.ip().is_loopback() => format!("{name}:{}", address.port()),
        _ if address.ip().is_unspecified() => on_the_network().to_string(),
        _ => address.to_string(),
    };
    format!("http://{host}/#token={}", token.reveal())
}

/// A QR code's squares, row by row; the dark ones are true.
pub fn qr_rows(text: &str) -> Result<Vec<Vec<bool>>> {
    let code = qrcode::QrCode::new(text)?;
    Ok(code
        .to_colors()
        .chunks(code.width())
        .map(|row| row.iter().map(|&colour| colour == qrcode::Color::Dark).collect())
        .collect())
}
