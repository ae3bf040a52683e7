//! One GPU's copy of a frame, and the one pass that draws its layers through an output.

use perigon_frame::{Frame, TileSupply, Timing};
use perigon_geometry::Sector;

use crate::error::RenderError;
use crate::gpu::{Gpu, UploadThread};
use crate::layers::{DrawContext, LayerStack, PrepareContext};
use crate::output::Output;
use crate::pass::Pass;
use crate::pipelines::PipelineCache;
use crate::progress::Progress;
use crate::virtual_texture::{Capacity, VirtualTexture};

pub(crate) struct FrameRenderer {
    pub gpu: Gpu,
    pub pipelines: PipelineCache,
    virtual_texture: VirtualTexture,
    layers: LayerStack,
    supply: Box<dyn TileSupply>,
    pub uploads: UploadThread,
    timing: Timing,
    startup: Startup,
}

/// How far the start of a live show has come. Compiling takes most of that time, so the first picture
/// is the Earth alone, through the one pipeline that suits any pixel.
#[derive(Clone, Copy, PartialEq)]
enum Startup {
    AwaitingRootTile,
    FirstPicture,
    Done,
}

impl FrameRenderer {
    /// A renderer whose virtual texture starts at `capacity`, and grows if a frame needs more.
    pub(crate) fn new(
        gpu: &Gpu,
        capacity: Capacity,
        supply: Box<dyn TileSupply>,
        timing: Timing,
    ) -> Result<Self, RenderError> {
        Ok(Self {
            gpu: gpu.clone(),
            pipelines: PipelineCache::new(gpu),
            virtual_texture: VirtualTexture::new(gpu, capacity, timing),
            layers: LayerStack::default(),
            supply,
            uploads: UploadThread::start(gpu)?,
            timing,
            startup: match timing {
                Timing::Live => Startup::AwaitingRootTile,
                Timing::Blocking => Startup::Done,
            },
        })
    }

    /// Brings the GPU up to date with a frame. Returns whether the sectors look different for it.
    pub(crate) fn prepare(&mut self, frame: &Frame, sectors: &[Sector]) -> bool {
        self.collect_uploads();
        let before = self.startup;
        let layers_changed = self.layers.prepare(
            &mut PrepareContext {
                gpu: &self.gpu,
                uploads: &mut self.uploads,
                virtual_texture: &mut self.virtual_texture,
                supply: &*self.supply,
                sectors,
                timing: self.timing,
                may_warm_up: self.timing == Timing::Live && before == Startup::Done,
            },
            frame,
        );
        let tiles_changed =
            self.virtual_texture.update(&mut *self.supply, &mut self.uploads, frame.time_s);
        self.uploads.send();
        if self.virtual_texture.needs_uploads_now() {
            self.collect_uploads();
        }
        self.virtual_texture.bind_views();

        self.startup = match before {
            Startup::AwaitingRootTile if !self.virtual_texture.has_views() => Startup::Done,
            Startup::AwaitingRootTile if !self.virtual_texture.has_root_tile() => before,
            Startup::AwaitingRootTile => Startup::FirstPicture,
            Startup::FirstPicture | Startup::Done => Startup::Done,
        };
        layers_changed || tiles_changed || self.startup != before
    }

    /// Draws the frame that was last prepared through an output.
    pub(crate) fn draw(&mut self, pass: &mut Pass<'_>, output: &Output) {
        if self.startup != Startup::AwaitingRootTile {
            let (layers, mut context) = self.layers_in_context(pass, output);
            layers.draw(&mut context);
        }
    }

    /// The prepared layers, and what they need to draw through an output.
    pub(crate) fn layers_in_context<'a, 'pass>(
        &'a mut self,
        pass: &'a mut Pass<'pass>,
        output: &'a Output,
    ) -> (&'a mut LayerStack, DrawContext<'a, 'pass>) {
        let context = DrawContext {
            gpu: &self.gpu,
            pipelines: &mut self.pipelines,
            virtual_texture: &self.virtual_texture,
            pass,
            output,
            is_first_picture: self.startup != Startup::Done,
        };
        (&mut self.layers, context)
    }

    /// Why a layer was left out of the frame that was last drawn, if one was.
    pub(crate) fn layer_error(&self) -> Option<RenderError> {
        self.layers.error()
    }

    /// Whether all that the frame shows has arrived, and has faded in.
    pub(crate) fn is_sharp(&self) -> bool {
        self.startup == Startup::Done && self.virtual_texture.is_sharp() && self.layers.is_sharp()
    }

    /// The state of the imagery, and the renderer's memory plus `other_bytes`.
    pub(crate) fn progress(&self, other_bytes: u64) -> Progress {
        let imagery = self.virtual_texture.progress();
        Progress {
            is_sharp: self.is_sharp(),
            memory_bytes: imagery.memory_bytes + self.layers.memory_bytes() + other_bytes,
            ..imagery
        }
    }

    fn collect_uploads(&mut self) {
        self.uploads.collect(&self.gpu);
        self.virtual_texture.mark_uploads_arrived();
    }
}
