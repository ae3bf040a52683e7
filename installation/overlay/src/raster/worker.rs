//! A thread that makes pictures, so that no frame waits for one.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, OnceLock};

use perigon_content::FontFile;
use perigon_frame::Timing;

use super::typesetter::Typesetter;

type Job = Box<dyn FnOnce(&mut Typesetter) + Send>;

/// A thread that makes pictures. It ends with the last clone of this.
#[derive(Clone)]
pub struct RasterWorker {
    jobs: Sender<Job>,
    /// Whether [`Self::submit`] waits for its job.
    pub timing: Timing,
}

/// The result of a job. If this is dropped before the job has begun, the job is skipped.
pub struct Pending<T>(Arc<OnceLock<T>>);

impl<T> Pending<T> {
    /// The result, once it is ready.
    pub fn get(&self) -> Option<&T> {
        self.0.get()
    }
}

impl RasterWorker {
    /// Starts the thread, with a typesetter that has these extra fonts.
    pub fn new(fonts: &[FontFile], timing: Timing) -> Self {
        let (jobs, queue) = channel::<Job>();
        let fonts = fonts.to_vec();
        let work = move || {
            let mut typesetter = Typesetter::new(&fonts);
            // A decoder that panics on somebody's file must not take the other jobs with it.
            for job in queue {
                drop(catch_unwind(AssertUnwindSafe(|| job(&mut typesetter))));
            }
        };
        if let Err(error) = std::thread::Builder::new().name("raster".to_owned()).spawn(work) {
            tracing::error!("text and pictures cannot be shown: {error}");
        }
        Self { jobs, timing }
    }

    /// Queues a job.
    pub fn submit<T: Send + Sync + 'static>(
        &self,
        make: impl FnOnce(&mut Typesetter) -> T + Send + 'static,
    ) -> Pending<T> {
        let pending = Pending(Arc::default());
        let (done, is_done) = channel::<()>();
        let wanted = Arc::downgrade(&pending.0);
        let _ = self.jobs.send(Box::new(move |typesetter| {
            if let Some(result) = wanted.upgrade() {
                let _ = result.set(make(typesetter));
            }
            drop(done);
        }));
        if self.timing == Timing::Blocking {
            let _ = is_done.recv();
        }
        pending
    }
}
