//! The preview window: the whole ring, all the projectors' pictures, or one of them.

use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::Duration;

use anyhow::Result;
use perigon_calibration::Calibration;
use perigon_config::{Projector, Site};
use perigon_frame::{Frame, Layer, Sprite, TileSupply};
use perigon_geometry::{WallPoint, span_of_pixels};
use perigon_imagery::Imagery;
use perigon_overlay::raster::{Plate, Typesetter};
use perigon_overlay::sprite_at;
use perigon_renderer::{
    FrameSync, Graphics, Pane, PreviewFrame, PreviewWorker, Surface, WorkerStatus,
};
use perigon_rig::adapter_reaching;
use perigon_show::Event;

use super::backend::OutputBackend;
use super::bindings::events_for;
use super::desktop_view;
use super::guidance::{Guidance, HINT_S};
use super::panes::{grid, in_pane};
use crate::desktop::{Key, WindowInput};

/// How long a frame waits for the GPU. With one GPU nobody is kept waiting, but the show must
/// notice when it is told to quit.
const FRAME_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, PartialEq)]
enum Page {
    Ring,
    Outputs,
    Output(usize),
}

pub(crate) struct Preview {
    site: Site,
    calibrations: Vec<Arc<Calibration>>,
    window_px: [u32; 2],
    page: Page,
    guidance: Guidance,
    panes: Vec<Pane>,
    captions: Vec<Sprite>,
    /// The pane under the pointer. A drag belongs to the pane in which it began, wherever it then
    /// leads.
    pointed_pane: usize,
    is_dragging: bool,
    typesetter: Typesetter,
    frame_sync: FrameSync<PreviewFrame>,
    supply: Box<dyn TileSupply>,
    should_save: bool,
    saving: Option<Receiver<String>>,
}

impl Preview {
    pub(crate) fn new(
        site: &Site,
        graphics: &Graphics,
        imagery: &Imagery,
        surface: Surface,
    ) -> Result<Self> {
        let adapter = adapter_reaching(graphics, 0, [&surface].into_iter());
        tracing::info!("the preview is drawn on {}", adapter.name());
        let window_px = surface.state().size();
        let worker = PreviewWorker::new(&adapter.open()?, surface, imagery.supply())?;
        let mut preview = Self {
            site: site.clone(),
            calibrations: Vec::new(),
            window_px,
            page: Page::Ring,
            guidance: Guidance::Hint,
            panes: Vec::new(),
            captions: Vec::new(),
            pointed_pane: 0,
            is_dragging: false,
            typesetter: Typesetter::new(&[]),
            frame_sync: FrameSync::start(vec![worker], FRAME_TIMEOUT)?,
            supply: imagery.supply(),
            should_save: false,
            saving: None,
        };
        preview.lay_out();
        Ok(preview)
    }

    /// What the layout follows from, apart from the calibrations.
    fn layout_inputs(&self) -> (Page, Guidance, [u32; 2]) {
        (self.page, self.guidance.clone(), self.window_px)
    }

    /// Places the panes, their captions and the guidance.
    fn lay_out(&mut self) {
        let shown = match self.page {
            Page::Ring => 0..0,
            Page::Outputs => 0..self.calibrations.len(),
            Page::Output(index) => {
                index.min(self.calibrations.len())..self.calibrations.len().min(index + 1)
            }
        };
        self.panes = grid(&self.calibrations[shown.clone()], self.window_px);
        let [width, height] = self.window_px.map(f64::from);
        let font_px = (height / 40.0).clamp(13.0, 32.0).round();
        let plate = Plate {
            font_px: font_px as f32,
            max_width_px: width as f32 - 8.0,
            padding: 0.25,
            shade: 0.85,
        };
        let caption = |(pane, projector): (&Pane, &Projector)| {
            let picture = self
                .typesetter
                .plate(&format!("{}  ·  GPU {}", projector.id, projector.gpu), plate);
            sprite_at(
                &picture,
                [0, 1].map(|axis| f64::from(pane.rect[axis]) + font_px / 2.0),
                self.window_px,
            )
        };
        self.captions = self.panes.iter().zip(&self.site.projectors[shown]).map(caption).collect();
        if self.page == Page::Ring {
            let reach_u = self.site.wall.turns() / 2.0;
            let ring = Calibration::flat(
                self.window_px,
                [WallPoint::new(0.5 - reach_u, 0.0), WallPoint::new(0.5 + reach_u, 1.0)],
            );
            self.panes = vec![Pane {
                calibration: Arc::new(ring),
                rect: [0, 0, self.window_px[0], self.window_px[1]],
            }];
        }
        if let Some(sprite) = self.guidance.sprite(&mut self.typesetter, plate, self.window_px) {
            self.captions.push(sprite);
        }
    }
}

impl OutputBackend for Preview {
    fn span(&self) -> f64 {
        if self.page == Page::Ring {
            span_of_pixels(self.wall_px())
        } else {
            self.site.wall.span(self.site.wall.pixels)
        }
    }

    fn wall_px(&self) -> [u32; 2] {
        if self.page == Page::Ring {
            self.site.wall.ring_px(self.window_px)
        } else {
            self.site.wall.pixels
        }
    }

    fn interpret(&mut self, _: usize, input: WindowInput) -> Vec<Event> {
        let before = self.layout_inputs();
        match input {
            WindowInput::Resized(size) => self.window_px = size.map(|side| side.max(1)),
            WindowInput::Key(Key::Help | Key::Character('h' | '?'))
                if self.guidance != Guidance::Help =>
            {
                self.guidance = Guidance::Help
            }
            WindowInput::Key(Key::Tab | Key::Character('o')) => {
                self.page = if self.page == Page::Ring { Page::Outputs } else { Page::Ring }
            }
            WindowInput::Key(Key::Escape | Key::Character('0')) => self.page = Page::Ring,
            WindowInput::Key(Key::Character(digit @ '1'..='9')) => {
                self.page = Page::Output(
                    (digit as usize - '1' as usize).min(self.site.projectors.len() - 1),
                )
            }
            WindowInput::Key(Key::Character('s')) => self.should_save = self.saving.is_none(),
            WindowInput::Grab(is_down) => self.is_dragging = is_down,
            WindowInput::Moved(at) | WindowInput::Touch(_, _, at) if !self.is_dragging => {
                let contains_point = |pane: &Pane| {
                    in_pane(pane, at).iter().all(|fraction| (0.0..=1.0).contains(fraction))
                };
                self.pointed_pane =
                    self.panes.iter().position(contains_point).unwrap_or(self.pointed_pane);
            }
            _ => {}
        }
        if self.guidance == before.1
            && matches!(
                input,
                WindowInput::Key(_)
                    | WindowInput::Grab(true)
                    | WindowInput::Fly(true)
                    | WindowInput::Touch(..)
                    | WindowInput::Wheel(_)
            )
        {
            self.guidance = Guidance::Nothing;
        }
        if before != self.layout_inputs() {
            self.lay_out();
        }
        let pane = self.panes.get(self.pointed_pane).or(self.panes.first());
        events_for(input, |at| pane?.calibration.warp.wall_from_picture(in_pane(pane?, at)))
    }

    fn show(&mut self, mut frame: Frame) -> Result<Vec<WorkerStatus>> {
        if std::mem::take(&mut self.should_save) {
            let size =
                if self.page == Page::Ring { self.window_px } else { self.site.wall.shown_px() };
            self.saving = Some(desktop_view::save(
                frame.clone(),
                size,
                self.site.wall.turns(),
                self.supply.another(),
            ));
        }
        if let Some(outcome) = self.saving.as_ref().and_then(|saving| saving.try_recv().ok()) {
            self.guidance = Guidance::Message(outcome);
            self.saving = None;
            self.lay_out();
        }
        if self.guidance == Guidance::Hint && frame.time_s > HINT_S {
            self.guidance = Guidance::Nothing;
            self.lay_out();
        }
        if !self.calibrations.iter().map(Arc::as_ptr).eq(frame.calibrations.iter().map(Arc::as_ptr))
        {
            self.calibrations.clone_from(&frame.calibrations);
            self.lay_out();
        }
        // On the ring, the topmost sprites are drawn at the window's own size, so that they stay
        // sharp while a moving picture is drawn small.
        let mut window_sprites = Vec::new();
        if self.page == Page::Ring && self.site.wall.arc_turns.is_none() {
            let below = frame.layers.iter().rposition(|layer| !matches!(layer, Layer::Sprites(_)));
            let on_top = frame.layers.split_off(below.map_or(0, |index| index + 1));
            window_sprites.extend(on_top.iter().flat_map(Layer::sprites).cloned());
        }
        window_sprites.extend_from_slice(&self.captions);
        Ok(self.frame_sync.show(PreviewFrame {
            frame,
            window_px: self.window_px,
            panes: self.panes.clone(),
            window_sprites,
        })?)
    }
}
