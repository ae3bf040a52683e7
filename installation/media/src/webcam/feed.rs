//! Following one camera, and keeping each camera's last picture.

use std::collections::VecDeque;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result};
use parking_lot::{Condvar, Mutex};
use perigon_config::Webcam;
use perigon_frame::resample::fitted;
use perigon_frame::{Picture, decode_picture};
use reqwest::Url;
use tokio::sync::{oneshot, watch};

use super::encoded::EncodedPicture;
use super::http::{self, without_login};
use super::video;

const MAX_PIXELS: u64 = 64_000_000;
const RETRY_AFTER: Duration = Duration::from_secs(2);
/// A picture older than this is not live. A server may go on serving the last picture that a dead
/// camera gave it.
const STALE_AFTER: Duration = Duration::from_secs(15 * 60);
const MAX_REMEMBERED: usize = 32;

/// A camera's picture.
#[derive(Clone)]
pub struct Snapshot {
    /// The picture, fitted into the box that was asked for.
    pub picture: Arc<Picture>,
    taken: SystemTime,
}

impl Snapshot {
    /// How long ago the picture was taken.
    pub fn age(&self) -> Duration {
        self.taken.elapsed().unwrap_or_default()
    }
}

/// What is known of a camera.
#[derive(Clone, Default)]
pub struct FeedState {
    /// The last good picture, however old.
    pub snapshot: Option<Snapshot>,
    /// Whether the last picture is current.
    pub is_live: bool,
    /// Whether the last attempt at a picture failed.
    pub has_failed: bool,
}

/// Each camera's last picture: in memory, and in a folder if there is one.
#[derive(Clone, Default)]
pub struct Webcams {
    folder: Option<PathBuf>,
    remembered: Arc<Mutex<VecDeque<(u32, EncodedPicture)>>>,
}

/// One camera, for as long as this lives.
pub struct Feed {
    shared: Arc<Shared>,
    _stop: oneshot::Sender<()>,
}

struct Shared {
    name: String,
    size_px: [f64; 2],
    /// The feed's state, and the bytes of its last good picture.
    latest: Mutex<(FeedState, Option<EncodedPicture>)>,
    changed: Condvar,
}

impl Webcams {
    /// Keeps the cameras' last pictures in a folder, if one is given.
    pub fn new(folder: Option<PathBuf>) -> Self {
        Self { folder, ..Self::default() }
    }

    /// Starts following a camera. Its pictures come fitted into a box of so many pixels.
    pub fn watch(&self, name: &str, webcam: &Webcam, size_px: [f64; 2]) -> Feed {
        let shared = Arc::new(Shared {
            name: name.to_owned(),
            size_px,
            latest: Mutex::default(),
            changed: Condvar::new(),
        });
        let (stop, stopped) = oneshot::channel();
        let webcams = self.clone();
        let webcam = webcam.clone();
        let thread_shared = shared.clone();
        let run = move || {
            let key = webcam.secret_url().map_or(0, key_of);
            if let Some(encoded) = webcams.recall(key) {
                let _ = thread_shared.show(encoded, false);
            }
            match tokio::runtime::Builder::new_current_thread().enable_all().build() {
                Ok(runtime) => runtime.block_on(thread_shared.clone().follow(&webcam, stopped)),
                Err(error) => thread_shared.fail(&error.into()),
            }
            let last = thread_shared.latest.lock().1.take();
            if let Some(encoded) = last {
                webcams.remember(key, encoded);
            }
        };
        if let Err(error) = std::thread::Builder::new().name("webcam".to_owned()).spawn(run) {
            shared.fail(&error.into());
        }
        Feed { shared, _stop: stop }
    }

    fn file(&self, key: u32) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(format!("{key:08x}")))
    }

    fn recall(&self, key: u32) -> Option<EncodedPicture> {
        let remembered = self
            .remembered
            .lock()
            .iter()
            .rfind(|entry| entry.0 == key)
            .map(|entry| entry.1.clone());
        remembered.or_else(|| {
            let file = self.file(key)?;
            Some(EncodedPicture {
                taken: file.metadata().ok()?.modified().ok()?,
                bytes: std::fs::read(file).ok()?.into(),
            })
        })
    }

    fn remember(&self, key: u32, encoded: EncodedPicture) {
        // The picture is a courtesy, and a disk that refuses it is reported elsewhere.
        if let Some(folder) = &self.folder {
            let _ = std::fs::create_dir_all(folder);
        }
        if let Some(path) = self.file(key) {
            let _ = perigon_service::write_atomically(&path, |file, _| {
                file.write_all(&encoded.bytes)?;
                Ok(file.set_modified(encoded.taken)?)
            });
        }
        let mut remembered = self.remembered.lock();
        remembered.retain(|entry| entry.0 != key);
        remembered.push_front((key, encoded));
        remembered.truncate(MAX_REMEMBERED);
    }
}

/// What a camera's last picture is kept under. It outlasts a change of password.
fn key_of(secret_url: &Url) -> u32 {
    crc32fast::hash(without_login(secret_url).as_str().as_bytes())
}

impl Feed {
    /// What is known of the camera now.
    pub fn latest(&self) -> FeedState {
        self.shared.latest.lock().0.clone()
    }

    /// Waits until the camera has given a picture, or has failed to, for at most so long.
    pub fn wait(&self, timeout: Duration) {
        self.shared.changed.wait_while_for(
            &mut self.shared.latest.lock(),
            |(latest, _)| !latest.is_live && !latest.has_failed,
            timeout,
        );
    }
}

impl Shared {
    async fn follow(self: Arc<Self>, webcam: &Webcam, stopped: oneshot::Receiver<()>) {
        let (sender, mut pictures) = watch::channel(None);
        let receive = async {
            loop {
                let outcome = match webcam.secret_url().context("a recording holds no addresses") {
                    Ok(url) if url.scheme().starts_with("rtsp") => {
                        video::receive(url, &sender).await
                    }
                    Ok(url) => http::receive(url, webcam.login(), &sender).await,
                    Err(error) => Err(error),
                };
                let pause = match outcome {
                    Ok(()) => Duration::from_secs_f64(webcam.refresh_s),
                    Err(error) => {
                        self.fail(&error);
                        RETRY_AFTER
                    }
                };
                tokio::time::sleep(pause).await;
            }
        };
        let show = async {
            while pictures.changed().await.is_ok() {
                let Some(encoded) = pictures.borrow_and_update().clone() else { continue };
                let shared = self.clone();
                let shown = tokio::task::spawn_blocking(move || shared.show(encoded, true)).await;
                // One damaged frame in a stream is nothing to show.
                if let Ok(Err(error)) = shown
                    && !self.has_recent_picture()
                {
                    self.fail(&error);
                }
            }
        };
        tokio::select! {
            () = receive => {}
            () = show => {}
            _ = stopped => {}
        }
    }

    fn has_recent_picture(&self) -> bool {
        let (_, last) = &*self.latest.lock();
        last.as_ref().is_some_and(|last| last.taken.elapsed().unwrap_or_default() <= RETRY_AFTER)
    }

    fn show(&self, encoded: EncodedPicture, is_fresh: bool) -> Result<()> {
        let pixels = decode_picture(&encoded.bytes, MAX_PIXELS)
            .context("it sent no picture that can be read")?;
        // A small picture is enlarged by the GPU.
        let size_px = [
            self.size_px[0].min(pixels.width().into()),
            self.size_px[1].min(pixels.height().into()),
        ];
        let snapshot = Snapshot { picture: fitted(&pixels, size_px), taken: encoded.taken };
        let is_live = is_fresh && encoded.taken.elapsed().unwrap_or_default() < STALE_AFTER;
        *self.latest.lock() = (
            FeedState { snapshot: Some(snapshot), is_live, has_failed: is_fresh && !is_live },
            Some(encoded),
        );
        self.changed.notify_all();
        Ok(())
    }

    /// Marks the feed as failed. Only the first of a run of failures is logged.
    fn fail(&self, error: &anyhow::Error) {
        let latest = &mut self.latest.lock().0;
        if !std::mem::replace(&mut latest.has_failed, true) {
            tracing::warn!("the webcam {:?} gives no picture: {error:#}", self.name);
        }
        latest.is_live = false;
        self.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_camera_is_known_by_all_of_its_address_but_the_login() {
        let key = |address: &str| key_of(&address.parse().unwrap());
        assert_ne!(key("http://example.org/north@2x.jpg"), key("http://example.org/south@2x.jpg"));
        assert_eq!(key("rtsp://user:secret@example.org/live"), key("rtsp://example.org/live"));
    }
}
