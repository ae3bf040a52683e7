//! Where an output's pictures go: a window, or a texture that nobody looks at.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use wgpu::CurrentSurfaceTexture as Current;

use crate::pipelines::COLOUR_FORMAT;
use crate::{Adapter, Gpu, RenderError};

/// A picture that has not changed is still shown this often, since the display may have lost it.
const REFRESH: Duration = Duration::from_millis(500);
/// How long a window that gave no picture is left alone, so that it does not hold up the others.
const REST: Duration = Duration::from_secs(2);

/// What a window's owner and the GPU's thread tell each other.
#[derive(Clone, Debug, Default)]
pub struct WindowState(Arc<Mutex<Facts>>);

#[derive(Debug, Default)]
struct Facts {
    size: [u32; 2],
    absence: Option<String>,
    is_stalled: bool,
}

impl WindowState {
    /// Records a new size.
    pub fn resize(&self, size: [u32; 2]) {
        self.0.lock().size = size.map(|side| side.max(1));
    }

    /// Width and height, neither of them zero.
    pub fn size(&self) -> [u32; 2] {
        self.0.lock().size
    }

    /// Records why the window is on no monitor, or that it is on one. Only then is it drawn.
    pub fn set_absence(&self, absence: Option<String>) {
        self.0.lock().absence = absence;
    }

    /// What was last recorded.
    pub fn absence(&self) -> Option<String> {
        self.0.lock().absence.clone()
    }

    /// Whether it refused the last picture.
    pub fn is_stalled(&self) -> bool {
        self.0.lock().is_stalled
    }
}

/// A window that can be drawn in, by one device at a time.
#[derive(Clone)]
pub struct Surface {
    window: Arc<dyn wgpu::DisplayAndWindowHandle>,
    state: WindowState,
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

    /// Whether an adapter has a way to this window.
    pub fn is_reached_by(&self, adapter: &Adapter) -> bool {
        self.open(adapter).is_ok_and(|handle| adapter.handle.is_surface_supported(&handle))
    }

    fn open(&self, adapter: &Adapter) -> Result<wgpu::Surface<'static>, RenderError> {
        adapter.instance.create_surface(self.window.clone()).map_err(RenderError::driver)
    }
}

pub(crate) struct Target {
    gpu: Gpu,
    kind: Kind,
    /// When the picture must be drawn again even if nothing changes; `None` means at once.
    refresh_at: Option<Instant>,
}

enum Kind {
    Window(Box<Window>),
    Offscreen(wgpu::Texture),
}

struct Window {
    surface: Surface,
    handle: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    resting_until: Instant,
    acquired: Option<wgpu::SurfaceTexture>,
}

impl Target {
    pub(crate) fn offscreen(gpu: &Gpu, size: [u32; 2]) -> Result<Self, RenderError> {
        gpu.check_fits(size)?;
        Ok(Self {
            gpu: gpu.clone(),
            kind: Kind::Offscreen(gpu.canvas(size, COLOUR_FORMAT)),
            refresh_at: None,
        })
    }

    /// If several windows of one thread each waited for their monitor, the frame rate would be
    /// divided among them. So only one `sets_the_pace`, where the driver offers a choice.
    pub(crate) fn window(
        gpu: &Gpu,
        surface: Surface,
        sets_the_pace: bool,
    ) -> Result<Self, RenderError> {
        let handle = surface.open(&gpu.adapter)?;
        let offered = handle.get_capabilities(&gpu.adapter.handle);
        let format = offered.formats.iter().copied().find(|format| format.has_srgb_suffix());
        let format = format
            .ok_or_else(|| RenderError::CannotPresent { adapter: gpu.adapter.name().to_owned() })?;
        let runs_free =
            !sets_the_pace && offered.present_modes.contains(&wgpu::PresentMode::Mailbox);
        let [width, height] = surface.state.size();
        let config = wgpu::SurfaceConfiguration {
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            format,
            color_space: wgpu::SurfaceColorSpace::Auto,
            width,
            height,
            present_mode: if runs_free {
                wgpu::PresentMode::Mailbox
            } else {
                wgpu::PresentMode::Fifo
            },
            desired_maximum_frame_latency: 2,
            alpha_mode: wgpu::CompositeAlphaMode::Auto,
            view_formats: Vec::new(),
        };
        let window = Window {
            surface,
            handle,
            config,
            is_configured: false,
            resting_until: Instant::now(),
            acquired: None,
        };
        Ok(Self { gpu: gpu.clone(), kind: Kind::Window(Box::new(window)), refresh_at: None })
    }

    pub(crate) fn size(&self) -> [u32; 2] {
        match &self.kind {
            Kind::Window(window) => window.surface.state.size(),
            Kind::Offscreen(texture) => [texture.width(), texture.height()],
        }
    }

    /// What the pictures take, counting three for a window's swap chain.
    pub(crate) fn memory_bytes(&self) -> u64 {
        let pictures = if matches!(self.kind, Kind::Window(_)) { 3 } else { 1 };
        self.size().map(u64::from).iter().product::<u64>() * 4 * pictures
    }

    /// The texture to draw the next picture into, unless none is due or to be had. A window gives
    /// one of `size`, which is what [`Self::size`] said when the frame began.
    pub(crate) fn acquire(
        &mut self,
        size: [u32; 2],
        has_changed: bool,
    ) -> Result<Option<wgpu::Texture>, RenderError> {
        let now = Instant::now();
        let is_due =
            self.refresh_at.is_none_or(|due| due <= now && matches!(self.kind, Kind::Window(_)));
        if !has_changed && !is_due {
            return Ok(None);
        }
        let texture = match &mut self.kind {
            Kind::Window(window) => window.acquire(&self.gpu, size)?,
            Kind::Offscreen(texture) => Some(texture.clone()),
        };
        self.refresh_at = texture.is_some().then(|| now + REFRESH);
        Ok(texture)
    }

    pub(crate) fn present(&mut self) {
        if let Kind::Window(window) = &mut self.kind
            && let Some(picture) = window.acquired.take()
        {
            self.gpu.queue.present(picture);
        }
    }
}

impl Window {
    fn acquire(&mut self, gpu: &Gpu, size: [u32; 2]) -> Result<Option<wgpu::Texture>, RenderError> {
        if Instant::now() < self.resting_until || self.surface.state.0.lock().absence.is_some() {
            return Ok(None);
        }
        if !self.is_configured || size != [self.config.width, self.config.height] {
            gpu.check_fits(size)?;
            [self.config.width, self.config.height] = size;
            self.handle.configure(&gpu.device, &self.config);
            self.is_configured = true;
        }
        match self.handle.get_current_texture() {
            Current::Success(picture) | Current::Suboptimal(picture) => {
                self.acquired = Some(picture)
            }
            Current::Outdated => self.is_configured = false,
            Current::Timeout | Current::Occluded | Current::Lost | Current::Validation => {
                self.is_configured = false;
                self.resting_until = Instant::now() + REST;
            }
        }
        self.surface.state.0.lock().is_stalled = Instant::now() < self.resting_until;
        Ok(self.acquired.as_ref().map(|picture| picture.texture.clone()))
    }
}
