//! `perigon-tracker track`: starts the cameras' threads, and turns their reports into pointers.

use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use perigon_calibration::Store;
use perigon_config::{Camera, Input, Site, read_marks};
use serde_json::json;
use tokio::runtime::Runtime;

use crate::camera::{CameraWorker, Opener, Report};
use crate::capture;
use crate::cli::TrackArgs;
use crate::monitor::{self, CameraStatus};
use crate::runtime::new_runtime;
use crate::tracks::{Track, Tracks};
use crate::tuio::OscSender;

/// With every camera down, the show still hears this often that there are no pointers.
const HEARTBEAT: Duration = Duration::from_millis(100);

/// Where the results go.
pub(super) struct Outputs {
    pub tuio: Option<SocketAddr>,
    pub json: bool,
    pub listen: Option<SocketAddr>,
}

pub(super) fn track(args: &TrackArgs) -> Result<()> {
    let mut site = args.site.as_deref().map(Site::load).transpose()?.unwrap_or_default();
    if !args.camera.is_empty() {
        let mut described = std::mem::take(&mut site.tracker.cameras).into_iter();
        for (index, source) in args.camera.iter().enumerate() {
            let mut camera =
                described.next().unwrap_or_else(|| Camera::numbered(index, String::new()));
            camera.source.clone_from(source);
            site.tracker.cameras.push(camera);
        }
    }
    ensure!(
        !site.tracker.cameras.is_empty(),
        "there is no camera; name one with --camera, or as a [[camera]] in the site"
    );
    let shows_port = SocketAddr::new(
        Input::DEFAULT_ADDRESS.ip(),
        site.input.listen.unwrap_or(Input::DEFAULT_ADDRESS).port(),
    );
    let tuio = args.tuio.or((!args.json).then(|| site.tracker.tuio.unwrap_or(shows_port)));
    let outputs = Outputs { tuio, json: args.json, listen: args.listen.or(site.tracker.listen) };
    run(&site, || Box::new(capture::open), &outputs, &new_runtime()?)
}

/// Tracks pointers until every camera has ended, or a signal comes.
pub(super) fn run(
    site: &Site,
    opener: impl Fn() -> Opener,
    outputs: &Outputs,
    runtime: &Runtime,
) -> Result<()> {
    let cameras = &site.tracker.cameras;
    let marks = site.tracker.marks.as_deref().map(read_marks).transpose()?;
    let room = site
        .calibrations
        .clone()
        .map(|folder| Store::new(folder).current())
        .transpose()?
        .and_then(|record| record.room);
    for camera in cameras
        .iter()
        .filter(|camera| room.as_ref().is_none_or(|room| !room.has_camera(&camera.id)))
    {
        let is_marked = marks.as_ref().is_none_or(|marks| {
            marks.iter().any(|mark| mark.camera.eq_ignore_ascii_case(&camera.id))
        });
        ensure!(is_marked, "the marks have no row for camera {}", camera.id);
    }
    let statuses: Vec<_> = cameras.iter().map(|camera| CameraStatus::new(&camera.id)).collect();
    let is_stopping =
        start_background_tasks(runtime, outputs.listen, site.hosts.clone(), &statuses)?;

    // Files that nobody is watching live are read at full speed, and their frames merged by time.
    let is_live = outputs.tuio.is_some()
        || outputs.listen.is_some()
        || cameras.iter().any(|camera| !capture::is_file(&camera.source));
    let began = is_live.then(Instant::now);
    let (senders, receivers): (Vec<_>, Vec<_>) =
        (0..if is_live { 1 } else { cameras.len() }).map(|_| sync_channel(64)).unzip();
    for (index, status) in statuses.into_iter().enumerate() {
        let worker = CameraWorker::new(
            index,
            site,
            marks.as_deref().unwrap_or_default(),
            room.clone(),
            status,
        );
        let open = opener();
        let reports = senders[index % senders.len()].clone();
        std::thread::Builder::new().name(format!("camera-{index}")).spawn(move || {
            worker.run(open, began, &reports).or_else(|error| reports.send(Err(error)))
        })?;
    }
    drop(senders);

    let span = site.wall.height_per_radius();
    let mut tracks = Tracks::new(span);
    let mut tuio = outputs.tuio.map(OscSender::new).transpose()?;
    let mut feeds: Vec<_> = receivers.into_iter().map(|reports| (reports, None)).collect();
    let mut watchdog = perigon_service::Watchdog::ready();
    while !feeds.is_empty() && !is_stopping.load(Relaxed) {
        watchdog.feed();
        match earliest(&mut feeds, is_live)? {
            Some(Report { camera, frame, time_s, dots }) => {
                tracks.see(camera, &dots, time_s);
                if outputs.json {
                    print_frame(frame, &cameras[camera].id, &tracks.all)?;
                }
            }
            None => tracks.expire(began.map_or(0.0, |began| began.elapsed().as_secs_f64())),
        }
        if let Some(tuio) = &mut tuio {
            tuio.send_pointers(&tracks.all, span);
        }
    }
    if let Some(tuio) = &mut tuio {
        tuio.send_pointers(&[], span);
    }
    Ok(())
}

/// One line of `--json`.
fn print_frame(frame: u64, camera: &str, tracks: &[Track]) -> Result<()> {
    let pointer = |track: &Track| {
        let at = track.smoothed.at;
        let raw = track.measured;
        json!({ "id": track.id, "u": at.u, "v": at.v, "raw_u": raw.u, "raw_v": raw.v })
    };
    let pointers: Vec<_> = tracks.iter().filter(|track| track.is_seen()).map(pointer).collect();
    perigon_service::print(json!({ "frame": frame, "camera": camera, "pointers": pointers }))
}

/// The next report in time, if one comes. A feed holds its own next one, and goes when it ends.
fn earliest(
    feeds: &mut Vec<(Receiver<Result<Report>>, Option<Report>)>,
    is_live: bool,
) -> Result<Option<Report>> {
    for index in (0..feeds.len()).rev() {
        if let (reports, next @ None) = &mut feeds[index] {
            match reports.recv_timeout(if is_live { HEARTBEAT } else { Duration::MAX }) {
                Ok(report) => *next = Some(report?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => drop(feeds.remove(index)),
            }
        }
    }
    let time_s =
        |next: &Option<Report>| next.as_ref().map_or(f64::INFINITY, |report| report.time_s);
    Ok(feeds
        .iter_mut()
        .min_by(|a, b| time_s(&a.1).total_cmp(&time_s(&b.1)))
        .and_then(|(_, next)| next.take()))
}

/// Starts the signal handler and the monitor's server, and gives the flag that a signal sets.
fn start_background_tasks(
    runtime: &Runtime,
    listen: Option<SocketAddr>,
    hosts: Vec<String>,
    cameras: &[Arc<CameraStatus>],
) -> Result<Arc<AtomicBool>> {
    let is_stopping = Arc::new(AtomicBool::new(false));
    let stop = runtime.block_on(async { perigon_service::stop_signal() })?;
    let flag = is_stopping.clone();
    runtime.spawn(async move {
        stop.await;
        flag.store(true, Relaxed);
    });
    if let Some(listener) = listen.map(perigon_service::listen).transpose()? {
        tracing::info!("listening on http://{}", listener.local_addr()?);
        let routes = monitor::routes(cameras.to_vec());
        runtime
            .spawn(async move { perigon_service::serve_browsers(listener, routes, &hosts).await });
    }
    Ok(is_stopping)
}
