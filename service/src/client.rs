//! What every HTTP request that Perigon sends has in common.

use std::error::Error;
use std::time::Duration;

use reqwest::{Client, ClientBuilder, Url, redirect};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
const MAX_REDIRECTS: usize = 5;

/// How Perigon introduces itself.
pub const USER_AGENT: &str = concat!("Perigon/", env!("CARGO_PKG_VERSION"));

/// A client that follows redirects only on the host that the user has named.
pub fn http_client() -> ClientBuilder {
    let redirects = redirect::Policy::custom(|attempt| match attempt.previous() {
        [first, rest @ ..]
            if first.host() == attempt.url().host() && rest.len() < MAX_REDIRECTS =>
        {
            attempt.follow()
        }
        _ => attempt.stop(),
    });
    Client::builder()
        .user_agent(USER_AGENT)
        .connect_timeout(CONNECT_TIMEOUT)
        .redirect(redirects)
        .referer(false)
}

/// Whether an address is plainly on this machine or its own network, and so needs no proxy.
pub fn is_nearby(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default();
    ["localhost", "[::1]"].contains(&host)
        || host.parse::<std::net::Ipv4Addr>().is_ok_and(|ip| ip.is_loopback() || ip.is_private())
}

/// Why a request failed, without its address, which may hold a key or a password.
pub fn innermost_cause(error: reqwest::Error) -> String {
    let error = error.without_url();
    std::iter::successors(Some(&error as &dyn Error), |&error| error.source())
        .last()
        .map(ToString::to_string)
        .unwrap_or_default()
}
