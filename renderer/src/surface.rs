//! A window that a GPU can draw in, and the state that its owner shares with the GPU's thread.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::error::RenderError;
use crate::gpu::Adapter;

/// What a window's owner and the GPU's thread tell each other.
#[derive(Clone, Debug, Default)]
pub struct WindowState(Arc<Mutex<SharedState>>);

#[derive(Debug, Default)]
struct SharedState {
    size: [u32; 2],
    absence: Option<String>,
    is_stalled: bool,
}

impl WindowState {
    /// Records the window's new size.
    pub fn resize(&self, size: [u32; 2]) {
        self.0.lock().size = size.map(|side| side.max(1));
    }

    /// The window's width and height, neither of them zero.
    pub fn size(&self) -> [u32; 2] {
        self.0.lock().size
    }

    /// Records why the window is on no monitor, or with `None` that it is on one. A window is drawn
    /// only while it is on a monitor.
    pub fn set_absence(&self, absence: Option<String>) {
        self.0.lock().absence = absence;
    }

    /// Why the window is on no monitor, as last recorded.
    pub fn absence(&self) -> Option<String> {
        self.0.lock().absence.clone()
    }

    /// Whether the window refused the last picture.
    pub fn is_stalled(&self) -> bool {
        self.0.lock().is_stalled
    }

    pub(crate) fn set_stalled(&self, is_stalled: bool) {
        self.0.lock().is_stalled = is_stalled;
    }
}

/// A window that can be drawn in, by one device at a time.
#[derive(Clone)]
pub struct Surface {
    window: Arc<dyn wgpu::DisplayAndWindowHandle>,
    pub(crate) state: WindowState,
}

impl Surface {
    /// A window of the given size.
    pub fn new(window: Arc<impl wgpu::DisplayAndWindowHandle + 'static>, size: [u32; 2]) -> Self {
        let surface = Self { window, state: WindowState::default() };
        surface.state.resize(size);
        surface
    }

    /// Where to report what becomes of the window.
    pub fn state(&self) -> WindowState {
        self.state.clone()
    }

    /// Whether an adapter can present to this window.
    pub fn is_reached_by(&self, adapter: &Adapter) -> bool {
        self.open(adapter).is_ok_and(|handle| adapter.handle.is_surface_supported(&handle))
    }

    pub(crate) fn open(&self, adapter: &Adapter) -> Result<wgpu::Surface<'static>, RenderError> {
        adapter.instance.create_surface(self.window.clone()).map_err(RenderError::driver)
    }
}
