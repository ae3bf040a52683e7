//! For the operator: what each camera sees and finds, and how it is.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use axum::Router;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use opencv::core::{Mat, Point, Rect, Scalar, Vector};
use opencv::prelude::*;
use opencv::{imgcodecs, imgproc};
use parking_lot::Mutex;
use perigon_service::Metrics;
use tokio::sync::oneshot;

const MAX_WAITING: usize = 16;

pub(crate) struct CameraStatus {
    id: String,
    frames: AtomicU64,
    failure: Mutex<Option<String>>,
    /// The requests for a snapshot. A frame is copied only when somebody is waiting for one.
    waiting: Mutex<Vec<oneshot::Sender<Snapshot>>>,
}

#[derive(Clone)]
struct Snapshot {
    frame: Mat,
    dots: Vec<[f64; 2]>,
    masks: Vec<[f64; 4]>,
}

impl CameraStatus {
    pub(crate) fn new(id: &str) -> Arc<Self> {
        Arc::new(Self {
            id: id.to_owned(),
            frames: AtomicU64::new(0),
            failure: Mutex::default(),
            waiting: Mutex::default(),
        })
    }

    /// Notes why the camera is down, or that it is up, and gives the failure that was noted before.
    pub(crate) fn set_failure(&self, failure: Option<String>) -> Option<String> {
        std::mem::replace(&mut self.failure.lock(), failure)
    }

    pub(crate) fn show(&self, frame: &Mat, dots: &[[f64; 2]], masks: &[[f64; 4]]) {
        self.frames.fetch_add(1, Relaxed);
        for waiting in self.waiting.lock().drain(..) {
            let _ = waiting.send(Snapshot {
                frame: frame.clone(),
                dots: dots.to_vec(),
                masks: masks.to_vec(),
            });
        }
    }

    fn problem(&self) -> Option<String> {
        self.failure.lock().clone().or_else(|| {
            (self.frames.load(Relaxed) == 0).then(|| "it has given no picture yet".to_owned())
        })
    }
}

impl Snapshot {
    fn into_jpeg(mut self) -> opencv::Result<Vec<u8>> {
        for [left, top, right, bottom] in
            self.masks.iter().map(|mask| mask.map(|px| px.clamp(-1e4, 1e4) as i32))
        {
            let rect = Rect::new(left, top, right - left, bottom - top);
            imgproc::rectangle(
                &mut self.frame,
                rect,
                Scalar::new(255.0, 160.0, 0.0, 0.0),
                2,
                imgproc::LINE_8,
                0,
            )?;
        }
        for [x, y] in &self.dots {
            let middle = Point::new(x.round() as i32, y.round() as i32);
            imgproc::circle(
                &mut self.frame,
                middle,
                18,
                Scalar::new(0.0, 220.0, 255.0, 0.0),
                2,
                imgproc::LINE_AA,
                0,
            )?;
        }
        let mut jpeg = Vector::new();
        imgcodecs::imencode_def(".jpg", &self.frame, &mut jpeg)?;
        Ok(jpeg.to_vec())
    }
}

type Cameras = State<Arc<Vec<Arc<CameraStatus>>>>;

pub(crate) fn routes(cameras: Vec<Arc<CameraStatus>>) -> Router {
    let routes = Router::new().route("/", get(page)).route("/cameras/{file}", get(picture));
    routes
        .route("/cameras", get(list))
        .route("/healthz", get(health))
        .route("/metrics", get(metrics))
        .with_state(Arc::new(cameras))
}

/// The monitor's page. Nothing in it needs escaping: ids hold only letters, digits, `-` and `_`,
/// and problems are the tracker's own words.
async fn page(State(cameras): Cameras) -> Html<String> {
    let figure = |camera: &Arc<CameraStatus>| match camera.problem() {
        Some(problem) => format!("<p><b>{}</b> is down: {problem}.</p>", camera.id),
        None => format!(
            "<figure><img src='cameras/{0}.jpg' alt='What {0} sees'><figcaption>{0}</figcaption></figure>",
            camera.id
        ),
    };
    Html(format!(
        "<!doctype html><html lang=en><meta charset=utf-8><meta name=viewport content='width=device-width'><meta http-equiv=refresh content=2>\
         <title>Perigon's cameras</title><style>body{{font:16px sans-serif;background:#111;color:#eee}}\
         figure{{display:inline-block;margin:8px}}img{{width:min(640px,90vw)}}</style>\
         <p>Yellow rings are the dots that were found. Blue boxes are masks.</p>{}",
        cameras.iter().map(figure).collect::<String>()
    ))
}

async fn list(State(cameras): Cameras) -> axum::Json<serde_json::Value> {
    axum::Json(
        cameras
            .iter()
            .map(|camera| serde_json::json!({ "id": camera.id, "problem": camera.problem() }))
            .collect(),
    )
}

async fn picture(
    State(cameras): Cameras,
    Path(file): Path<String>,
) -> Result<Response, StatusCode> {
    let camera = cameras
        .iter()
        .find(|camera| file.strip_suffix(".jpg") == Some(&camera.id))
        .ok_or(StatusCode::NOT_FOUND)?;
    let (sender, snapshot) = oneshot::channel();
    {
        let mut waiting = camera.waiting.lock();
        waiting.retain(|sender| !sender.is_closed());
        if waiting.len() < MAX_WAITING {
            waiting.push(sender);
        }
    }
    let snapshot =
        tokio::time::timeout(Duration::from_secs(2), snapshot).await.ok().and_then(Result::ok);
    let jpeg = snapshot
        .and_then(|snapshot| snapshot.into_jpeg().ok())
        .ok_or(StatusCode::SERVICE_UNAVAILABLE)?;
    Ok(([(CONTENT_TYPE, "image/jpeg"), (CACHE_CONTROL, "no-store")], jpeg).into_response())
}

async fn health(State(cameras): Cameras) -> (StatusCode, String) {
    let problems: String = cameras
        .iter()
        .filter_map(|camera| Some(format!("camera {}: {}\n", camera.id, camera.problem()?)))
        .collect();
    if problems.is_empty() {
        (StatusCode::OK, "ok\n".to_owned())
    } else {
        (StatusCode::SERVICE_UNAVAILABLE, problems)
    }
}

async fn metrics(State(cameras): Cameras) -> String {
    let mut page = Metrics::new("perigon_tracker");
    page.by(
        "frames_total",
        "camera",
        "Frames searched.",
        cameras.iter().map(|camera| (&camera.id, camera.frames.load(Relaxed))),
    );
    page.by(
        "camera_up",
        "camera",
        "1 while it gives pictures.",
        cameras.iter().map(|camera| (&camera.id, camera.problem().is_none().into())),
    );
    page.finish()
}
