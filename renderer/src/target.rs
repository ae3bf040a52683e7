//! Where an output's pictures go: a window, or an offscreen texture.

use std::time::{Duration, Instant};

use wgpu::CurrentSurfaceTexture as Current;

use crate::error::RenderError;
use crate::gpu::{COLOUR_FORMAT, Gpu};
use crate::surface::Surface;

/// A picture that has not changed is still shown this often, since the display may have lost it.
const REFRESH_INTERVAL: Duration = Duration::from_millis(500);
/// How long a window that gave no picture is left alone, so that it does not hold up the others.
const RETRY_AFTER: Duration = Duration::from_secs(2);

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
    retry_at: Instant,
    acquired: Option<wgpu::SurfaceTexture>,
}

impl Target {
    pub(crate) fn offscreen(gpu: &Gpu, size: [u32; 2]) -> Result<Self, RenderError> {
        gpu.check_fits(size)?;
        Ok(Self {
            gpu: gpu.clone(),
            kind: Kind::Offscreen(gpu.render_texture(size, COLOUR_FORMAT)),
            refresh_at: None,
        })
    }

    /// A target that presents to a window. If several windows of one thread each waited for their
    /// monitor, the frame rate would be divided among them. So only one `waits_for_vsync`; the
    /// others do not, where the driver offers that choice.
    pub(crate) fn window(
        gpu: &Gpu,
        surface: Surface,
        waits_for_vsync: bool,
    ) -> Result<Self, RenderError> {
        let handle = surface.open(&gpu.adapter)?;
        let offered = handle.get_capabilities(&gpu.adapter.handle);
        let format = offered.formats.iter().copied().find(|format| format.has_srgb_suffix());
        let format = format
            .ok_or_else(|| RenderError::CannotPresent { adapter: gpu.adapter.name().to_owned() })?;
        let uses_mailbox =
            !waits_for_vsync && offered.present_modes.contains(&wgpu::PresentMode::Mailbox);
        let [width, height] = surface.state.size();
        let config = wgpu::SurfaceConfiguration {
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            format,
            color_space: wgpu::SurfaceColorSpace::Auto,
            width,
            height,
            present_mode: if uses_mailbox {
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
            retry_at: Instant::now(),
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

    /// The memory that the target's pictures take, counting three for a window's swap chain.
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
        self.refresh_at = texture.is_some().then(|| now + REFRESH_INTERVAL);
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
        if Instant::now() < self.retry_at || self.surface.state.absence().is_some() {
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
                self.retry_at = Instant::now() + RETRY_AFTER;
            }
        }
        self.surface.state.set_stalled(Instant::now() < self.retry_at);
        Ok(self.acquired.as_ref().map(|picture| picture.texture.clone()))
    }
}
