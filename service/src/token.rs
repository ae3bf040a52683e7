//! The secret that a request must show, and the file that keeps it between runs.

use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use axum::http::HeaderMap;
use axum::http::header::AUTHORIZATION;
use subtle::ConstantTimeEq;

use crate::save_privately;

/// The secret that a request must show to change anything.
#[derive(Clone)]
pub struct Token(String);

impl Token {
    /// A new random token.
    pub fn random() -> Result<Self> {
        let mut random = [0; 24];
        getrandom::fill(&mut random).map_err(|error| anyhow!("cannot make a token: {error}"))?;
        Ok(Self(random.iter().map(|byte| format!("{byte:02x}")).collect()))
    }

    /// Reads the token in a folder's file `token`.
    pub fn read(folder: &Path) -> std::io::Result<Self> {
        Self::read_file(&folder.join("token"))
    }

    fn read_file(file: &Path) -> std::io::Result<Self> {
        let text = std::fs::read_to_string(file)?;
        if text.trim().len() >= 16 {
            Ok(Self(text.trim().to_owned()))
        } else {
            Err(std::io::Error::other("it is too short"))
        }
    }

    /// Reads the token in a folder's file `token`. If there is none, makes one, readable by its
    /// owner alone.
    pub fn kept_in(folder: &Path) -> Result<Self> {
        Self::kept_as(folder, "token")
    }

    /// Like [`Self::kept_in`], for a file called `name`.
    pub fn kept_as(folder: &Path, name: &str) -> Result<Self> {
        Self::read_file(&folder.join(name)).or_else(|error| {
            // Somebody else's token is not to be replaced.
            ensure!(
                error.kind() != std::io::ErrorKind::PermissionDenied,
                "cannot read {}: {error}",
                folder.join(name).display()
            );
            let token = Self::random()?;
            std::fs::create_dir_all(folder)?;
            save_privately(&folder.join(name), format!("{}\n", token.0))?;
            Ok(token)
        })
    }

    /// The secret itself.
    pub fn reveal(&self) -> &str {
        &self.0
    }

    /// Whether a request has this token, as `Authorization: Bearer TOKEN`. The scheme may be in any
    /// case.
    pub fn admits(&self, headers: &HeaderMap) -> bool {
        headers
            .get(AUTHORIZATION)
            .and_then(|value| value.to_str().ok()?.split_once(' '))
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
            .is_some_and(|(_, given)| given.trim().as_bytes().ct_eq(self.0.as_bytes()).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_whole_token_as_a_bearer_admits() {
        for (value, admits) in [
            ("Bearer secret", true),
            ("bearer  secret", true),
            ("Bearer Secret", false),
            ("Bearer secre", false),
            ("Basic secret", false),
            ("secret", false),
        ] {
            let headers = HeaderMap::from_iter([(AUTHORIZATION, value.parse().unwrap())]);
            assert_eq!(Token("secret".to_owned()).admits(&headers), admits, "{value}");
        }
    }
}
