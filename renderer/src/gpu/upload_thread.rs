//! A thread that packs a GPU's tiles and strokes into staging memory while the frame is being drawn.
//!
//! Copying them would be a third of a frame's work on the CPU. What is sent during one frame is
//! collected at the start of the next, and so reaches the GPU just ahead of that frame's commands.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use super::device::Gpu;
use super::staging_belt::StagingBelt;
#[cfg(feature = "bench")]
use crate::cpu_time::thread_cpu_ms;
use crate::error::RenderError;

/// The size of the thread's staging chunks: room for eight tiles.
const CHUNK_BYTES: u64 = 2600 << 10;

type Job = Box<dyn FnOnce(&mut StagingBelt) + Send>;

#[derive(Default)]
struct FinishedBatch {
    writes: Vec<wgpu::CommandBuffer>,
    #[cfg(feature = "bench")]
    cpu_ms: f64,
}

pub(crate) struct UploadThread {
    /// The jobs that have been added since the last batch was sent.
    batch: Vec<Job>,
    batches: Sender<Vec<Job>>,
    finished: Receiver<FinishedBatch>,
    /// The thread's CPU time for the batches that were collected since this was last taken.
    #[cfg(feature = "bench")]
    cpu_ms: f64,
    has_batch_in_flight: bool,
    thread: Option<JoinHandle<()>>,
}

impl UploadThread {
    pub(crate) fn start(gpu: &Gpu) -> Result<Self, RenderError> {
        let (batches, inbox) = channel::<Vec<Job>>();
        let (outbox, finished) = channel();
        let mut belt = StagingBelt::new(&gpu.device, CHUNK_BYTES);
        let run = move || {
            for batch in inbox {
                #[cfg(feature = "bench")]
                let started_ms = thread_cpu_ms();
                for job in batch {
                    job(&mut belt);
                }
                drop(outbox.send(FinishedBatch {
                    writes: belt.finish(),
                    #[cfg(feature = "bench")]
                    cpu_ms: thread_cpu_ms() - started_ms,
                }));
            }
        };
        let builder = std::thread::Builder::new().name("upload".to_owned());
        let thread = Some(builder.spawn(run).map_err(RenderError::driver)?);
        Ok(Self {
            batch: Vec::new(),
            batches,
            finished,
            #[cfg(feature = "bench")]
            cpu_ms: 0.0,
            has_batch_in_flight: false,
            thread,
        })
    }

    /// Adds a job to the next batch.
    pub(crate) fn add(&mut self, job: impl FnOnce(&mut StagingBelt) + Send + 'static) {
        self.batch.push(Box::new(job));
    }

    /// Queues the batch for the thread. Call [`Self::collect`] first: it takes only one batch, so
    /// with two in flight, later writes would reach the GPU too late.
    pub(crate) fn send(&mut self) {
        self.has_batch_in_flight =
            !self.batch.is_empty() && self.batches.send(std::mem::take(&mut self.batch)).is_ok();
    }

    /// Waits for the batch in flight, if there is one, and adds its writes to the GPU's staging belt.
    pub(crate) fn collect(&mut self, gpu: &Gpu) {
        if std::mem::take(&mut self.has_batch_in_flight) {
            let batch = self.finished.recv().unwrap_or_default();
            #[cfg(feature = "bench")]
            {
                self.cpu_ms += batch.cpu_ms;
            }
            gpu.staging_belt().adopt(batch.writes);
        }
    }

    /// The CPU time that the thread spent on the batches that were collected since the last call.
    #[cfg(feature = "bench")]
    pub(crate) fn take_cpu_ms(&mut self) -> f64 {
        std::mem::take(&mut self.cpu_ms)
    }
}

impl Drop for UploadThread {
    /// Waits for the thread, which holds the device. Otherwise the thread might be the last to hold
    /// it, and unload the driver under a process that is ending.
    fn drop(&mut self) {
        self.batches = channel().0;
        if let Some(thread) = self.thread.take() {
            drop(thread.join());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::time::Duration;

    use super::*;
    use crate::gpu::Graphics;

    #[test]
    fn the_thread_holds_nothing_once_it_is_dropped() {
        let gpu = Graphics::new().unwrap().default_for(0).open().unwrap();
        let mut uploads = UploadThread::start(&gpu).unwrap();
        let delay = Arc::new(Duration::from_millis(100));
        let held_by_job = delay.clone();
        uploads.add(move |_| std::thread::sleep(*held_by_job));
        uploads.send();
        drop(uploads);
        assert_eq!(Arc::strong_count(&delay), 1);
    }
}
