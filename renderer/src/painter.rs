//! One GPU's copy of a frame, and the one pass that draws it through an output.

use perigon_geometry::Sector;
use perigon_shaders::Variant;

use crate::courier::Courier;
use crate::output::Output;
use crate::pass::Pass;
use crate::pipelines::{Pipelines, Program};
use crate::sprites::Sprites;
use crate::strokes::Strokes;
use crate::tiles::{Capacity, Globe, Pace};
use crate::{Frame, Progress, RenderError, TileSupply};

pub(crate) struct Painter {
    pub pipelines: Pipelines,
    pub globe: Globe,
    strokes: Strokes,
    sprites: Sprites,
    courier: Courier,
    pace: Pace,
    start: Start,
    /// Compiling in mid-flight would cost a frame, and doing it all at the start would delay the
    /// picture. So each of a show's first frames compiles one pipeline ahead of need.
    may_warm_up: bool,
}

/// How far a show has come. Compiling takes most of its start, so its first picture is the Earth
/// alone, through the one pipeline that suits any pixel.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    WithoutTiles,
    FirstPicture,
    Over,
}

impl Painter {
    pub(crate) fn new(
        pipelines: Pipelines,
        capacity: Capacity,
        supply: Box<dyn TileSupply>,
        pace: Pace,
    ) -> Result<Self, RenderError> {
        Ok(Self {
            globe: Globe::new(&pipelines, capacity, supply, pace),
            courier: Courier::start(&pipelines.gpu)?,
            pipelines,
            strokes: Strokes::default(),
            sprites: Sprites::default(),
            pace,
            start: if pace == Pace::Live { Start::WithoutTiles } else { Start::Over },
            may_warm_up: false,
        })
    }

    /// Brings the GPU up to date with a frame, and says whether the sectors now look different.
    pub(crate) fn prepare(&mut self, frame: &Frame, sectors: &[Sector]) -> bool {
        self.collect();
        let Self { pipelines: Pipelines { gpu, .. }, globe, courier, pace, .. } = self;
        let has_changed = globe.update(courier, &frame.panorama, sectors, frame.time_s)
            | self.strokes.update(gpu, courier, frame, sectors, globe.supply(), *pace)
            | self.sprites.update(&frame.sprites);
        courier.send();
        let before = self.start;
        self.start = match before {
            Start::WithoutTiles if !self.globe.has_tiles() => Start::WithoutTiles,
            Start::WithoutTiles => Start::FirstPicture,
            Start::FirstPicture | Start::Over => Start::Over,
        };
        // Otherwise a new tile starts to fade in from nothing, so this frame can do without it.
        if self.pace == Pace::Still || self.start == Start::FirstPicture {
            self.collect();
        }
        self.may_warm_up = self.pace == Pace::Live && before == Start::Over;
        has_changed || self.start != before
    }

    pub(crate) fn paint(&mut self, pass: &mut Pass<'_>, output: &Output) {
        if self.start != Start::WithoutTiles {
            self.paint_globe(pass, output, Program::Panorama);
        }
        if self.start == Start::Over {
            self.strokes.draw(&mut self.pipelines, pass, output);
            self.sprites.draw(&mut self.pipelines, pass, output);
        }
    }

    pub(crate) fn paint_globe(
        &mut self,
        pass: &mut Pass<'_>,
        output: &Output,
        program: fn(Variant) -> Program,
    ) {
        let Some((panorama, bindings)) = self.globe.bindings() else { return };
        let variant = Variant::new(panorama, &output.sector);
        pass.commands.set_bind_group(1, bindings, &[]);
        match self.start {
            Start::Over => output.draw(&mut self.pipelines, pass, program(variant)),
            _ => output.draw_in_one_piece(&mut self.pipelines, pass, program(variant)),
        }
        let mut warm_up =
            |sibling| output.warm_up(&mut self.pipelines, pass.format, program(sibling));
        self.may_warm_up = self.may_warm_up && !variant.siblings().any(&mut warm_up);
    }

    /// The state of the imagery, and the memory that it takes together with `other_bytes`.
    pub(crate) fn progress(&self, other_bytes: u64) -> Progress {
        let progress = self.globe.progress();
        Progress {
            is_sharp: progress.is_sharp && self.strokes.is_sharp() && self.start == Start::Over,
            memory_bytes: progress.memory_bytes
                + self.strokes.memory_bytes()
                + self.sprites.memory_bytes()
                + other_bytes,
            ..progress
        }
    }

    fn collect(&mut self) {
        self.courier.collect(&self.pipelines.gpu);
        self.globe.bind_arrived_tiles(&self.pipelines);
    }
}
