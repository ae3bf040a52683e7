//! Serving browsers: which requests get as far as the routes, and how many.
//!
//! A page from elsewhere can make a browser send requests here, even under a name that its own DNS
//! points at this machine. The `Host` and `Origin` headers give it away.

use std::collections::HashMap;
use std::net::{IpAddr, TcpListener};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use axum::Router;
use axum::extract::Request;
use axum::http::header::{HOST, ORIGIN, RETRY_AFTER, X_CONTENT_TYPE_OPTIONS};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use parking_lot::Mutex;

const MAX_CONNECTIONS: usize = 1024;
/// The most connections from one address other than loopback, so that no one device takes them all.
const MAX_CONNECTIONS_PER_PEER: usize = 256;
const MAX_REQUESTS_A_SECOND_PER_PEER: u32 = 1000;
const MAX_HEAD_BYTES: usize = 32 << 10;
/// A connection is closed if a request's head has not come whole by then.
const HEAD_TIMEOUT: Duration = Duration::from_secs(10);
const REQUEST_TIMEOUT: Duration = Duration::from_secs(300);

/// Decides which connections and requests are let in, and counts them for each peer.
struct Admission {
    /// What this machine may be called, in lower case.
    names: Vec<String>,
    peers: Mutex<HashMap<IpAddr, Peer>>,
}

struct Peer {
    connections: usize,
    second_began: Instant,
    requests: u32,
}

/// An admitted connection. It counts against its peer's share until it is dropped.
struct Connection {
    admission: Arc<Admission>,
    from: IpAddr,
    to: IpAddr,
}

/// Like [`crate::serve`], within limits, and only under this machine's own names and `names`.
pub async fn serve_browsers(listener: TcpListener, routes: Router, names: &[String]) -> Result<()> {
    listener.set_nonblocking(true)?;
    crate::allow_many_connections();
    let listener = tokio::net::TcpListener::from_std(listener)?;
    let admission = Admission::new(names);
    loop {
        let Ok((stream, from)) = listener.accept().await else {
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        let to = stream.set_nodelay(true).and_then(|()| stream.local_addr());
        let Some(connection) = to.ok().and_then(|to| admission.admit(from.ip(), to.ip())) else {
            continue;
        };
        let routes = TowerToHyperService::new(routes.clone());
        let service = service_fn(move |request: Request<hyper::body::Incoming>| {
            let verdict =
                connection.refusal(request.headers()).map_or_else(|| Ok(routes.call(request)), Err);
            async {
                let mut response = match verdict {
                    Ok(answer) => match tokio::time::timeout(REQUEST_TIMEOUT, answer).await {
                        Ok(response) => response?,
                        Err(_) => StatusCode::REQUEST_TIMEOUT.into_response(),
                    },
                    Err(refusal) => refusal,
                };
                response
                    .headers_mut()
                    .insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
                Ok::<_, std::convert::Infallible>(response)
            }
        });
        let mut http = hyper::server::conn::http1::Builder::new();
        http.timer(TokioTimer::new())
            .header_read_timeout(HEAD_TIMEOUT)
            .max_buf_size(MAX_HEAD_BYTES);
        tokio::spawn(http.serve_connection(TokioIo::new(stream), service));
    }
}

impl Admission {
    fn new(names: &[String]) -> Arc<Self> {
        let own = rustix::system::uname().nodename().to_string_lossy().into_owned();
        let usual = ["localhost".to_owned(), format!("{own}.local"), own];
        let names = usual.iter().chain(names).map(|name| name.to_lowercase()).collect();
        Arc::new(Self { names, peers: Mutex::default() })
    }

    fn admit(self: &Arc<Self>, from: IpAddr, to: IpAddr) -> Option<Connection> {
        let mut peers = self.peers.lock();
        let from = from.to_canonical();
        peers.retain(|_, peer| peer.connections > 0 || peer.second_began.elapsed().as_secs() == 0);
        let open: usize = peers.values().map(|peer| peer.connections).sum();
        let peer = peers.entry(from).or_insert(Peer {
            connections: 0,
            second_began: Instant::now(),
            requests: 0,
        });
        (open < MAX_CONNECTIONS
            && (from.is_loopback() || peer.connections < MAX_CONNECTIONS_PER_PEER))
            .then(|| {
                peer.connections += 1;
                Connection { admission: self.clone(), from, to: to.to_canonical() }
            })
    }
}

impl Connection {
    fn refusal(&self, headers: &HeaderMap) -> Option<Response> {
        if let Some(cause) = self.cross_site_refusal(headers) {
            return Some((StatusCode::FORBIDDEN, cause).into_response());
        }
        let mut peers = self.admission.peers.lock();
        let peer = peers.get_mut(&self.from)?;
        if peer.second_began.elapsed().as_secs() > 0 {
            peer.second_began = Instant::now();
            peer.requests = 0;
        }
        peer.requests += 1;
        (peer.requests > MAX_REQUESTS_A_SECOND_PER_PEER).then(|| {
            let cause = format!("the limit is {MAX_REQUESTS_A_SECOND_PER_PEER} requests a second");
            (StatusCode::TOO_MANY_REQUESTS, [(RETRY_AFTER, "1")], cause).into_response()
        })
    }

    fn cross_site_refusal(&self, headers: &HeaderMap) -> Option<&'static str> {
        let text =
            |name| headers.get(name).map(|value| value.to_str().unwrap_or_default().to_lowercase());
        let host = text(HOST);
        let origin = text(ORIGIN);
        let origin = origin.as_deref().map(|origin| origin.split_once("://").unwrap_or_default().1);
        if host.as_deref().is_some_and(|host| !self.is_own_host(host)) {
            Some("this server does not go by that name; add it to `hosts` in the site's [console]")
        } else {
            origin
                .filter(|&origin| Some(origin) != host.as_deref())
                .map(|_| "requests from other sites' pages are refused")
        }
    }

    fn is_own_host(&self, host: &str) -> bool {
        host.parse::<Authority>().is_ok_and(|authority| {
            let name = authority.host().trim_matches(['[', ']']).trim_end_matches('.');
            self.admission.names.iter().any(|own| own == name)
                || name.parse().is_ok_and(|ip: IpAddr| {
                    ip == self.to || ip.is_loopback() || ip.is_unspecified()
                })
        })
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.admission.peers.lock().entry(self.from).and_modify(|peer| peer.connections -= 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PHONE: IpAddr = IpAddr::V4(std::net::Ipv4Addr::new(192, 0, 2, 7));
    const WALL: IpAddr = IpAddr::V4(std::net::Ipv4Addr::new(192, 0, 2, 1));

    #[test]
    fn only_the_machines_own_names_and_pages_pass() {
        let connection = Admission::new(&["Wall.example".to_owned()]).admit(PHONE, WALL).unwrap();
        for (host, origin, passes) in [
            ("192.0.2.1:8360", None, true),
            ("[::1]:8360", Some("http://[::1]:8360"), true),
            ("WALL.example", Some("https://wall.example"), true),
            ("192.0.2.9:8360", None, false),
            ("localhost.elsewhere.example", None, false),
            ("localhost:8360", Some("http://localhost:3000"), false),
            ("localhost:8360", Some("null"), false),
        ] {
            let headers = [(HOST, Some(host)), (ORIGIN, origin)]
                .into_iter()
                .filter_map(|(name, value)| Some((name, value?.parse().unwrap())));
            assert_eq!(
                connection.refusal(&headers.collect()).is_none(),
                passes,
                "{host}, {origin:?}"
            );
        }
    }

    #[test]
    fn one_device_gets_only_its_share_of_connections_and_requests() {
        let admission = Admission::new(&[]);
        let mut connections: Vec<_> = std::iter::from_fn(|| admission.admit(PHONE, WALL)).collect();
        assert_eq!(connections.len(), MAX_CONNECTIONS_PER_PEER);
        let refusal = (0..1_000_000).find_map(|_| connections[0].refusal(&HeaderMap::new()));
        assert_eq!(refusal.unwrap().status(), StatusCode::TOO_MANY_REQUESTS);
        assert!(admission.admit(WALL, WALL).unwrap().refusal(&HeaderMap::new()).is_none());
        connections.pop();
        assert!(admission.admit(PHONE, WALL).is_some());
    }
}
