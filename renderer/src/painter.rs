//! One GPU's copy of a frame, and the one pass that draws it through an output.

use perigon_geometry::Sector;
use perigon_shaders::Variant;

use crate::output::Output;
use crate::pass::Pass;
use crate::pipelines::{Pipelines, Program};
use crate::sprites::Sprites;
use crate::strokes::Strokes;
use crate::tiles::{Capacity, Globe, Pace};
use crate::{Frame, Progress, TileSupply};

pub(crate) struct Painter {
    pub pipelines: Pipelines,
    pub globe: Globe,
    strokes: Strokes,
    sprites: Sprites,
    pace: Pace,
}

impl Painter {
    pub(crate) fn new(
        pipelines: Pipelines,
        capacity: Capacity,
        supply: Box<dyn TileSupply>,
        pace: Pace,
    ) -> Self {
        Self {
            globe: Globe::new(&pipelines, capacity, supply, pace),
            pipelines,
            strokes: Strokes::default(),
            sprites: Sprites::default(),
            pace,
        }
    }

    /// Brings the GPU up to date with a frame, and says whether the sectors now look different.
    pub(crate) fn prepare(&mut self, frame: &Frame, sectors: &[Sector]) -> bool {
        self.globe.update(&frame.panorama, sectors, frame.time_s)
            | self.strokes.update(
                &self.pipelines.gpu,
                frame,
                sectors,
                self.globe.supply(),
                self.pace,
            )
            | self.sprites.update(&frame.sprites)
    }

    pub(crate) fn paint(&mut self, pass: &mut Pass<'_>, output: &Output) {
        self.paint_globe(pass, output, Program::Panorama);
        self.strokes.draw(&mut self.pipelines, pass, output);
        self.sprites.draw(&mut self.pipelines, pass, output);
    }

    pub(crate) fn paint_globe(
        &mut self,
        pass: &mut Pass<'_>,
        output: &Output,
        program: fn(Variant) -> Program,
    ) {
        if let Some((variant, bindings)) = self.globe.bindings() {
            if self.pace == Pace::Live {
                // Compiling it in mid-flight would cost a frame.
                output.warm_up(&mut self.pipelines, pass.format, program(variant.sibling()));
            }
            pass.commands.set_bind_group(1, bindings, &[]);
            output.draw(&mut self.pipelines, pass, program(variant));
        }
    }

    /// The state of the imagery, and the memory that it takes together with `other_bytes`.
    pub(crate) fn progress(&self, other_bytes: u64) -> Progress {
        let progress = self.globe.progress();
        Progress {
            is_sharp: progress.is_sharp && self.strokes.awaited == 0,
            memory_bytes: progress.memory_bytes
                + self.strokes.memory_bytes()
                + self.sprites.memory_bytes()
                + other_bytes,
            ..progress
        }
    }
}
