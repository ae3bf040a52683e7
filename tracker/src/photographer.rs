//! Photographing the patterns with the site's cameras, while the running show puts them up.

use std::net::SocketAddr;
use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use indicatif::ProgressBar;
use opencv::core::{CV_8UC3, Mat};
use opencv::prelude::*;
use perigon_calibration::{Photo, patterns};
use perigon_config::{Camera, Projector};
use perigon_service::{Token, http_client, innermost_cause};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::capture::{self, Frames};
use crate::photos;

/// Each photo is the mean of so many frames, which evens out a projector's flicker too.
const FRAMES: u16 = 4;
const MAX_WAIT: Duration = Duration::from_secs(30);

pub(crate) struct Photographer<'a> {
    pub show: SocketAddr,
    pub token: Token,
    /// The time from a pattern's being drawn until the cameras' frames show it.
    pub settle: Duration,
    pub cameras: &'a [Camera],
}

impl Photographer<'_> {
    /// Writes `folder/<camera>/<projector>/<pattern>.png`. The Earth comes back however the session
    /// of photos ends.
    pub(crate) fn take(&self, projectors: &[&Projector], folder: &Path) -> Result<()> {
        let runtime = crate::runtime::new_runtime()?;
        let client = http_client().no_proxy().timeout(MAX_WAIT).build()?;
        let show_pattern = |pattern: Value| {
            runtime.block_on(async {
                let request = client
                    .put(format!("http://{}/api/calibration/pattern", self.show))
                    .bearer_auth(self.token.reveal())
                    .json(&pattern);
                let response = request.send().await.map_err(|error| {
                    anyhow!(
                        "`perigon run` does not answer at {} ({}); start it, or give --show",
                        self.show,
                        innermost_cause(error)
                    )
                })?;
                ensure!(
                    response.status().is_success(),
                    "the show refuses: {}",
                    response.text().await.unwrap_or_default()
                );
                Ok(())
            })
        };
        let readers = self.cameras.iter().map(CameraReader::open).collect::<Result<Vec<_>>>()?;
        let shots: Vec<_> = projectors
            .iter()
            .flat_map(|projector| {
                patterns(projector.pixels).into_iter().map(|(name, _)| (&projector.id, name))
            })
            .collect();
        let taken = ProgressBar::new(shots.len() as u64).wrap_iter(shots.iter()).try_for_each(
            |(projector, name)| {
                show_pattern(json!({ "projector": projector, "name": name }))?;
                let from = Instant::now() + self.settle;
                // A camera that has gone is noticed when its photo does not come.
                readers.iter().for_each(|reader| reader.requests.send(from).unwrap_or_default());
                let photo = |(reader, camera): (&CameraReader, &Camera)| {
                    let photo =
                        reader.photos.recv_timeout(self.settle + MAX_WAIT).with_context(|| {
                            format!("camera {} has stopped sending pictures", camera.id)
                        })?;
                    Ok((folder.join(&camera.id).join(projector).join(format!("{name}.png")), photo))
                };
                let taken =
                    readers.iter().zip(self.cameras).map(photo).collect::<Result<Vec<_>>>()?;
                let written: Vec<_> =
                    taken.par_iter().map(|(file, photo)| photos::write(file, photo)).collect();
                written.into_iter().collect::<Result<()>>()
            },
        );
        taken.and(show_pattern(json!({})))
    }
}

/// A thread that keeps reading a camera, so that no old frame waits in a buffer.
struct CameraReader {
    /// Asks for a photo, made of frames from the given moment on.
    requests: Sender<Instant>,
    photos: Receiver<Photo>,
}

impl CameraReader {
    fn open(camera: &Camera) -> Result<Self> {
        ensure!(
            !capture::is_file(&camera.source),
            "camera {} is a file, which cannot see the patterns; use --photos",
            camera.id
        );
        let (requests, requested) = channel();
        let (taken, photos) = channel();
        let (opened, is_open) = channel();
        let own = camera.clone();
        std::thread::Builder::new().name(format!("camera-{}", camera.id)).spawn(move || {
            match capture::open(&own) {
                Ok(mut frames) => drop(
                    opened
                        .send(Ok(()))
                        .map(|()| average_frames(frames.as_mut(), &requested, &taken)),
                ),
                Err(error) => drop(opened.send(Err(error))),
            }
        })?;
        is_open.recv()?.with_context(|| {
            format!("camera {} (if the tracker is running, stop it first)", camera.id)
        })?;
        Ok(Self { requests, photos })
    }
}

fn average_frames(
    frames: &mut dyn Frames,
    requests: &Receiver<Instant>,
    photos: &Sender<Photo>,
) -> Option<()> {
    let mut frame = Mat::default();
    let mut exposure = None::<(Instant, u16, Vec<u16>)>;
    while frames.next(&mut frame) && frame.typ() == CV_8UC3 {
        match requests.try_recv() {
            Ok(from) => exposure = Some((from, 0, Vec::new())),
            Err(TryRecvError::Empty) => {}
            Err(TryRecvError::Disconnected) => break,
        }
        if let Some((_, count, sums)) =
            exposure.as_mut().filter(|exposure| Instant::now() >= exposure.0)
        {
            let bgr = frame.data_bytes().ok()?;
            sums.resize(bgr.len(), FRAMES / 2);
            sums.iter_mut().zip(bgr).for_each(|(sum, &value)| *sum += u16::from(value));
            *count += 1;
        }
        if let Some((_, _, sums)) = exposure.take_if(|exposure| exposure.1 == FRAMES) {
            let rgb = sums
                .as_chunks()
                .0
                .iter()
                .map(|&[b, g, r]| [r, g, b].map(|sum| (sum / FRAMES) as u8))
                .collect();
            photos
                .send(Photo { size: [frame.cols() as usize, frame.rows() as usize], rgb })
                .ok()?;
        }
    }
    None
}
