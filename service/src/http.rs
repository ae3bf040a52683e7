//! Opening a port, and serving routes on it.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener};

use anyhow::{Context, Result, anyhow};
use axum::Router;
use axum::serve::ListenerExt;

/// Binds the address of `--listen`, or says why not and what to do.
pub fn listen(address: SocketAddr) -> Result<TcpListener> {
    TcpListener::bind(address).map_err(|error| match error.kind() {
        std::io::ErrorKind::AddrInUse => anyhow!(
            "port {} is in use at {address}. Is this program running already? Stop it, or choose \
             another port with --listen",
            address.port()
        ),
        _ => anyhow!("cannot listen on {address}: {error}. Choose another address with --listen"),
    })
}

/// Answers requests until the future is dropped.
pub async fn serve(listener: TcpListener, routes: Router) -> Result<()> {
    listener.set_nonblocking(true)?;
    let listener = tokio::net::TcpListener::from_std(listener)?
        .tap_io(|stream| drop(stream.set_nodelay(true)));
    axum::serve(listener, routes).await.context("the HTTP server failed")
}

/// How this machine reaches a server that listens at `address`.
pub fn from_here(address: SocketAddr) -> SocketAddr {
    match address {
        _ if !address.ip().is_unspecified() => address,
        SocketAddr::V4(_) => (Ipv4Addr::LOCALHOST, address.port()).into(),
        SocketAddr::V6(_) => (Ipv6Addr::LOCALHOST, address.port()).into(),
    }
}

/// Raises the limit of open files as far as allowed. The usual limit of 1,024 open files is soon
/// reached by a server.
pub fn allow_many_connections() {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
    let limit = getrlimit(Resource::Nofile);
    let _ = setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit });
}
