//! A thread that makes pictures, so that no frame waits for one.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, OnceLock};

use super::{Fonts, Typesetter};

type Job = Box<dyn FnOnce(&mut Typesetter) + Send>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// What is not ready is left out of this frame.
    Live,
    /// Each frame waits until it is whole, as for a still or a film.
    Patient,
}

/// Its thread ends with its last clone.
#[derive(Clone)]
pub struct RasterWorker {
    jobs: Sender<Job>,
    pub timing: Timing,
}

/// Something that is being made. If this is dropped first, it never is.
pub struct Pending<T>(Arc<OnceLock<T>>);

impl<T> Pending<T> {
    pub fn get(&self) -> Option<&T> {
        self.0.get()
    }
}

impl RasterWorker {
    pub fn new(fonts: &Fonts, timing: Timing) -> Self {
        let ((jobs, queue), fonts) = (channel::<Job>(), fonts.clone());
        let work = move || {
            let mut typesetter = Typesetter::new(fonts);
            // A decoder that panics on somebody's file must not take the other jobs with it.
            queue
                .iter()
                .for_each(|job| drop(catch_unwind(AssertUnwindSafe(|| job(&mut typesetter)))));
        };
        if let Err(error) = std::thread::Builder::new().name("worker".to_owned()).spawn(work) {
            tracing::error!("text and pictures cannot be shown: {error}");
        }
        Self { jobs, timing }
    }

    pub fn order<T: Send + Sync + 'static>(
        &self,
        make: impl FnOnce(&mut Typesetter) -> T + Send + 'static,
    ) -> Pending<T> {
        let (order, (done, is_done)) = (Order(Arc::default()), channel::<()>());
        let wanted = Arc::downgrade(&order.0);
        let _ = self.jobs.send(Box::new(move |typesetter| {
            wanted.upgrade().map(|made| made.set(make(typesetter)));
            drop(done);
        }));
        if self.timing == Timing::Blocking {
            let _ = is_done.recv();
        }
        order
    }
}
