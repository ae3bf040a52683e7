//! A camera's address. Nothing here prints or stores it, since it may hold a password.

use std::fmt;

use percent_encoding::percent_decode_str;
use serde::{Deserialize, Serialize};
use url::Url;

use super::fields::{PASSWORD, REFRESH, SOURCE, USER};
use crate::records::{Flaw, Record};
use crate::values::{parse_decimal, within};

const SCHEMES: [&str; 4] = ["http", "https", "rtsp", "rtsps"];
const USUAL_REFRESH_S: f64 = 5.0;

/// A live picture.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Webcam {
    /// With its user and password. A webcam that comes from a recording has none.
    #[serde(skip)]
    url: Option<Url>,
    /// How often a still is fetched again.
    pub refresh_s: f64,
}

impl Webcam {
    pub(super) fn new(record: &Record) -> Result<Self, Flaw> {
        let url = record.text(SOURCE).and_then(|text| Url::parse(text).ok());
        let Some(mut url) = url.filter(|url| SCHEMES.contains(&url.scheme()) && url.has_host())
        else {
            let cure = "begin it with http://, https:// or rtsp://. \
                        A password with / or # in it belongs in `password`";
            return Err(record.flaw(SOURCE, "a webcam needs its address as `source`").cure(cure));
        };
        // The setters leave a percent sign as it is.
        let [user, password] =
            [USER, PASSWORD].map(|field| record.text(field).map(|text| text.replace('%', "%25")));
        let _ = user.map(|user| url.set_username(&user));
        let _ = password.map(|password| url.set_password(Some(&password)));
        let refresh_s = record.get(REFRESH, |text| {
            within(parse_decimal(text.trim_end_matches('s'))?, 0.1..=86_400.0)
        })?;
        Ok(Self { url: Some(url), refresh_s: refresh_s.unwrap_or(USUAL_REFRESH_S) })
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

/// The host alone: some cameras take their password in the path or the query.
impl fmt::Debug for Webcam {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.url.as_ref().and_then(Url::host_str).unwrap_or("no address"))
    }
}
