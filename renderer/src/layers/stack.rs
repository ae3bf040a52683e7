//! Hands each of a frame's layers to the renderer of its kind, in the frame's order.

use std::ops::Range;

use perigon_frame::{Frame, Layer};

use super::backdrop;
use super::globe::GlobeRenderer;
use super::layer_renderer::{DrawContext, LayerRenderer, PrepareContext};
use super::lines::LineRenderer;
use super::shader::ShaderRenderer;
use super::sprites::SpriteRenderer;
use crate::error::RenderError;

/// The layers of one frame on one GPU.
#[derive(Default)]
pub(crate) struct LayerStack {
    pub globe: GlobeRenderer,
    lines: LineRenderer,
    sprites: SpriteRenderer,
    shader: ShaderRenderer,
    /// From back to front.
    runs: Vec<Run>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Globe,
    Lines,
    Sprites,
    Shader,
}

/// Layers of one kind that follow each other, which their renderer may draw as one batch.
#[derive(Clone, PartialEq)]
struct Run {
    kind: Kind,
    /// The layers' numbers among those of their kind.
    layers: Range<usize>,
}

impl Kind {
    const ALL: [Self; 4] = [Self::Globe, Self::Lines, Self::Sprites, Self::Shader];

    fn of(layer: &Layer) -> Self {
        match layer {
            Layer::Globe(_) => Self::Globe,
            Layer::Lines(_) => Self::Lines,
            Layer::Sprites(_) => Self::Sprites,
            Layer::Shader(_) => Self::Shader,
        }
    }
}

impl LayerStack {
    /// Takes in a frame. Returns whether its layers look different from the last frame's.
    pub(crate) fn prepare(&mut self, context: &mut PrepareContext<'_>, frame: &Frame) -> bool {
        let runs = runs_of(&frame.layers);
        let mut has_changed = runs != self.runs;
        self.runs = runs;
        for kind in Kind::ALL {
            has_changed |= self.renderer_mut(kind).prepare(context, frame);
        }
        has_changed
    }

    /// Draws the layers from back to front. The first picture of a show has only its globes.
    pub(crate) fn draw(&mut self, context: &mut DrawContext<'_, '_>) {
        if !self.globe.covers_the_wall() {
            backdrop::draw(context);
        }
        for index in 0..self.runs.len() {
            let Run { kind, layers } = self.runs[index].clone();
            if kind == Kind::Globe || !context.is_first_picture {
                self.renderer_mut(kind).draw(context, layers);
            }
        }
    }

    pub(crate) fn is_sharp(&self) -> bool {
        self.renderers().iter().all(|renderer| renderer.is_sharp())
    }

    pub(crate) fn error(&self) -> Option<RenderError> {
        self.renderers().iter().find_map(|renderer| renderer.error())
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        self.renderers().iter().map(|renderer| renderer.memory_bytes()).sum()
    }

    fn renderers(&self) -> [&dyn LayerRenderer; Kind::ALL.len()] {
        [&self.globe, &self.lines, &self.sprites, &self.shader]
    }

    fn renderer_mut(&mut self, kind: Kind) -> &mut dyn LayerRenderer {
        match kind {
            Kind::Globe => &mut self.globe,
            Kind::Lines => &mut self.lines,
            Kind::Sprites => &mut self.sprites,
            Kind::Shader => &mut self.shader,
        }
    }
}

fn runs_of(layers: &[Layer]) -> Vec<Run> {
    let mut counts = [0; Kind::ALL.len()];
    let run = |alike: &[Layer]| {
        let kind = Kind::of(&alike[0]);
        let first = counts[kind as usize];
        counts[kind as usize] += alike.len();
        Run { kind, layers: first..first + alike.len() }
    };
    layers.chunk_by(|a, b| Kind::of(a) == Kind::of(b)).map(run).collect()
}
