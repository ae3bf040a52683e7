//! A camera's address. Nothing here prints or stores it, since it may hold a password.

use std::fmt;

use percent_encoding::percent_decode_str;
use serde::{Deserialize, Serialize};
use url::Url;

const SCHEMES: [&str; 4] = ["http", "https", "rtsp", "rtsps"];

/// A live picture.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Webcam {
    /// The address, with its user and password. A webcam that comes from a recording has none.
    #[serde(skip)]
    url: Option<Url>,
    /// How often a still is fetched again.
    pub refresh_s: f64,
}

impl Webcam {
    /// A webcam at an address, or `None` unless the address is one of HTTP or RTSP. A user and a
    /// password replace its own.
    pub fn new(
        address: &str,
        user: Option<&str>,
        password: Option<&str>,
        refresh_s: f64,
    ) -> Option<Self> {
        let mut url = Url::parse(address)
            .ok()
            .filter(|url| SCHEMES.contains(&url.scheme()) && url.has_host())?;
        // The setters leave a percent sign as it is.
        let escaped = |text: &str| text.replace('%', "%25");
        if let Some(user) = user {
            url.set_username(&escaped(user)).ok()?;
        }
        if let Some(password) = password {
            url.set_password(Some(&escaped(password))).ok()?;
        }
        Some(Self { url: Some(url), refresh_s })
    }

    /// The whole address, with its secrets.
    pub fn secret_url(&self) -> Option<&Url> {
        self.url.as_ref()
    }

    /// The user and the password.
    pub fn login(&self) -> Option<[String; 2]> {
        let url = self
            .url
            .as_ref()
            .filter(|url| !url.username().is_empty() || url.password().is_some())?;
        Some(
            [url.username(), url.password().unwrap_or_default()]
                .map(|part| percent_decode_str(part).decode_utf8_lossy().into_owned()),
        )
    }
}

/// Prints the host alone: some cameras take their password in the path or the query.
impl fmt::Debug for Webcam {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.url.as_ref().and_then(Url::host_str).unwrap_or("no address"))
    }
}
