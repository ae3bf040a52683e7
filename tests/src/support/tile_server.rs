//! A tile server on loopback, whose answers the test makes up.

use std::sync::{Arc, LazyLock, Mutex};

use axum::Router;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use tokio::runtime::Runtime;
use tokio::task::JoinHandle;

pub(crate) static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());

/// Level, column and row.
pub(crate) type Tile = [u32; 3];

pub(crate) struct TileServer {
    pub url: String,
    requests: Arc<Mutex<Vec<String>>>,
    task: JoinHandle<()>,
}

impl TileServer {
    /// `answer` runs on a thread of its own, and may sleep.
    pub(crate) fn raw(answer: impl Fn(&Request<()>) -> Response + Send + Sync + 'static) -> Self {
        let listener = RUNTIME.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let (answer, requests) = (Arc::new(answer), Arc::new(Mutex::new(Vec::new())));
        let log = requests.clone();
        let routes = Router::new().fallback(move |request: Request| {
            log.lock().unwrap().push(request.uri().to_string());
            let (answer, request) = (answer.clone(), request.map(drop));
            async move { tokio::task::spawn_blocking(move || answer(&request)).await.unwrap() }
        });
        Self {
            url,
            requests,
            task: RUNTIME.spawn(async { axum::serve(listener, routes).await.unwrap() }),
        }
    }

    /// Serves `/z/x/y`.
    pub(crate) fn new(tile: impl Fn(Tile) -> Option<Vec<u8>> + Send + Sync + 'static) -> Self {
        Self::raw(move |request| found_or_404(tile(tile_of(request))))
    }

    /// What it has been asked for, in order.
    pub(crate) fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }

    pub(crate) fn template(&self) -> String {
        format!("{}/{{z}}/{{x}}/{{y}}", self.url)
    }
}

impl Drop for TileServer {
    fn drop(&mut self) {
        self.task.abort();
    }
}

pub(crate) fn tile_of(request: &Request<()>) -> Tile {
    let numbers: Vec<u32> =
        request.uri().path().split('/').filter_map(|part| part.parse().ok()).collect();
    numbers.try_into().unwrap()
}

pub(crate) fn found_or_404(bytes: Option<Vec<u8>>) -> Response {
    bytes.ok_or(StatusCode::NOT_FOUND).into_response()
}
