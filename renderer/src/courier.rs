//! A thread that packs a GPU's tiles and strokes into staging memory while the frame is being drawn.
//!
//! Copying them would be a third of a frame's work on the CPU. What is sent during one frame is
//! collected at the start of the next, and so reaches the GPU just ahead of that frame's commands.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use crate::belt::Belt;
use crate::{Gpu, RenderError};

/// Room for eight tiles.
const CHUNK_BYTES: u64 = 2600 << 10;

type Errand = Box<dyn FnOnce(&mut Belt) + Send>;

pub(crate) struct Courier {
    gathered: Vec<Errand>,
    errands: Sender<Vec<Errand>>,
    packed: Receiver<Vec<wgpu::CommandBuffer>>,
    is_out: bool,
    thread: Option<JoinHandle<()>>,
}

impl Courier {
    pub(crate) fn start(gpu: &Gpu) -> Result<Self, RenderError> {
        let ((errands, inbox), (outbox, packed)) = (channel::<Vec<Errand>>(), channel());
        let mut belt = Belt::new(&gpu.device, CHUNK_BYTES);
        let serve = move || {
            for errands in inbox {
                errands.into_iter().for_each(|errand| errand(&mut belt));
                drop(outbox.send(belt.finish()));
            }
        };
        let thread = std::thread::Builder::new().name("courier".to_owned());
        let thread = Some(thread.spawn(serve).map_err(RenderError::driver)?);
        Ok(Self { gathered: Vec::new(), errands, packed, is_out: false, thread })
    }

    pub(crate) fn add(&mut self, errand: impl FnOnce(&mut Belt) + Send + 'static) {
        self.gathered.push(Box::new(errand));
    }

    /// Sends it off with what has been added. It must have been collected from since the last time.
    pub(crate) fn send(&mut self) {
        self.is_out = !self.gathered.is_empty()
            && self.errands.send(std::mem::take(&mut self.gathered)).is_ok();
    }

    /// Waits for it, if it is out, and puts what it has packed on the GPU's belt.
    pub(crate) fn collect(&mut self, gpu: &Gpu) {
        if std::mem::take(&mut self.is_out) {
            gpu.belt().carry(self.packed.recv().unwrap_or_default());
        }
    }
}

impl Drop for Courier {
    /// Waits for its thread, which holds the device. Left to itself, that might be the last to do
    /// so, and unload the driver under a process that is ending.
    fn drop(&mut self) {
        self.errands = channel().0;
        drop(self.thread.take().map(JoinHandle::join));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::time::Duration;

    use super::*;
    use crate::Graphics;

    #[test]
    fn its_thread_holds_nothing_once_it_is_dropped() {
        let gpu = Graphics::new().unwrap().default_for(0).open().unwrap();
        let (mut courier, parcel) =
            (Courier::start(&gpu).unwrap(), Arc::new(Duration::from_millis(100)));
        let carried = parcel.clone();
        courier.add(move |_| std::thread::sleep(*carried));
        courier.send();
        drop(courier);
        assert_eq!(Arc::strong_count(&parcel), 1);
    }
}
