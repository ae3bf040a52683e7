//! Who may do what. Each role has a token, and may do all that the roles before it may.

use std::net::SocketAddr;
use std::path::Path;

use anyhow::Result;
use axum::http::HeaderMap;
use clap::ValueEnum;
use perigon_service::Token;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What somebody may do in the console.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    JsonSchema,
    ValueEnum,
)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// Steers the show, and sets blackout, volume and sleep
    Attendant,
    /// Also edits the lists
    Curator,
    /// Also calibrates, restarts and invites
    Operator,
}

impl Role {
    const ALL: [Self; 3] = [Self::Attendant, Self::Curator, Self::Operator];

    pub(crate) fn name(self) -> &'static str {
        ["attendant", "curator", "operator"][self as usize]
    }

    /// The role's token in a state folder, which is made if there is none.
    pub fn token_in(self, folder: &Path) -> Result<Token> {
        match self {
            Self::Operator => Token::kept_in(folder),
            _ => Token::kept_as(folder, &format!("token-{}", self.name())),
        }
    }
}

/// Each role's token, in the order of the roles.
pub struct Tokens(Vec<Token>);

impl Tokens {
    /// The tokens of a state folder. Where one cannot be kept, nobody has that role.
    pub fn kept_in(folder: Option<&Path>) -> Result<Self> {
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

    pub(crate) fn of(&self, role: Role) -> &Token {
        &self.0[role as usize]
    }

    pub(crate) fn role_of(&self, headers: &HeaderMap) -> Option<Role> {
        Role::ALL.into_iter().rfind(|&role| self.0[role as usize].admits(headers))
    }
}

/// What signs a browser in. The token follows a `#`, so it is sent to nobody until the console
/// does.
pub fn sign_in_link(address: SocketAddr, hosts: &[String], token: &Token) -> String {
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
