//! The preview window: the whole ring, all the projectors' pictures, or one of them.

use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::Duration;

use anyhow::Result;
use perigon_calibration::Calibration;
use perigon_config::Site;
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
use super::bindings::common_meaning;
use super::desktop_view;
use super::panes::{grid, in_pane};
use crate::desktop::{Input, Key};

const HINT: &str = "Click or drag to travel  ·  wheel to rise and sink  ·  H for help";
/// The hint goes when it has been followed, or after this long.
const HINT_S: f64 = 12.0;
const HELP: &str = "You stand in the middle of a ring. Left to right is the compass, and each step up is further away.

Click\tFly there
Right button\tFly while it is held, like a laser's button; the space bar too
M\tThe world map
Drag\tTravel: pull a place down to go there, or sideways to turn
Wheel, + –\tSink and rise
Arrow keys\tTurn, rise and sink
Home\tBack to the start
P\tNext projection: stereographic, equidistant, orthographic
U\tRoll up into the ordinary map, or unroll again
, .\tThe same, step by step
S\tSave a picture
O or Tab\tThe projectors' pictures, or the ring again
1 to 9\tOne projector's picture
F\tFull screen
H or F1\tThis help
Q\tQuit";
/// With one GPU nobody is kept waiting, but the show must notice when it is told to quit.
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, PartialEq)]
enum Page {
    Ring,
    Outputs,
    Output(usize),
}

#[derive(Clone, PartialEq)]
enum Guidance {
    Hint,
    News(String),
    Help,
    Nothing,
}

pub(crate) struct Preview {
    site: Site,
    calibrations: Vec<Arc<Calibration>>,
    window_px: [u32; 2],
    page: Page,
    guidance: Guidance,
    panes: Vec<Pane>,
    notes: Vec<Sprite>,
    /// A drag belongs to the pane in which it began, wherever it then leads.
    pointed_pane: usize,
    is_dragging: bool,
    typesetter: Typesetter,
    frame_sync: FrameSync<PreviewFrame>,
    supply: Box<dyn TileSupply>,
    is_to_save: bool,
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
            notes: Vec::new(),
            pointed_pane: 0,
            is_dragging: false,
            typesetter: Typesetter::new(&[]),
            frame_sync: FrameSync::start(vec![worker], PATIENCE)?,
            supply: imagery.supply(),
            is_to_save: false,
            saving: None,
        };
        preview.lay_out();
        Ok(preview)
    }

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
        let caption = |(pane, projector): (&Pane, &perigon_config::Projector)| {
            let picture = self
                .typesetter
                .plate(&format!("{}  ·  GPU {}", projector.id, projector.gpu), plate);
            sprite_at(
                &picture,
                [0, 1].map(|axis| f64::from(pane.rect[axis]) + font_px / 2.0),
                self.window_px,
            )
        };
        self.notes = self.panes.iter().zip(&self.site.projectors[shown]).map(caption).collect();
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
        let (text, plate, down) = match &self.guidance {
            Guidance::Hint => (HINT, plate, 0.92),
            Guidance::News(text) => (text.as_str(), plate, 0.92),
            Guidance::Help => (HELP, Plate { padding: 1.4, shade: 0.97, ..plate }, 0.5),
            Guidance::Nothing => return,
        };
        let picture = self.typesetter.plate(text, plate);
        let [text_width, text_height] = picture.size().map(f64::from);
        self.notes.push(sprite_at(
            &picture,
            [(width - text_width) / 2.0, (height - text_height) * down],
            self.window_px,
        ));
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

    fn interpret(&mut self, _: usize, input: Input) -> Vec<Event> {
        let before = (self.page, self.guidance.clone(), self.window_px);
        match input {
            Input::Resized(size) => self.window_px = size.map(|side| side.max(1)),
            Input::Key(Key::Help | Key::Character('h' | '?'))
                if self.guidance != Guidance::Help =>
            {
                self.guidance = Guidance::Help
            }
            Input::Key(Key::Tab | Key::Character('o')) => {
                self.page = if self.page == Page::Ring { Page::Outputs } else { Page::Ring }
            }
            Input::Key(Key::Escape | Key::Character('0')) => self.page = Page::Ring,
            Input::Key(Key::Character(digit @ '1'..='9')) => {
                self.page = Page::Output(
                    (digit as usize - '1' as usize).min(self.site.projectors.len() - 1),
                )
            }
            Input::Key(Key::Character('s')) => self.is_to_save = self.saving.is_none(),
            Input::Grab(is_down) => self.is_dragging = is_down,
            Input::Moved(at) | Input::Touch(_, _, at) if !self.is_dragging => {
                let holds_it =
                    |pane: &Pane| in_pane(pane, at).iter().all(|part| (0.0..=1.0).contains(part));
                self.pointed_pane =
                    self.panes.iter().position(holds_it).unwrap_or(self.pointed_pane);
            }
            _ => {}
        }
        if self.guidance == before.1
            && matches!(
                input,
                Input::Key(_)
                    | Input::Grab(true)
                    | Input::Fly(true)
                    | Input::Touch(..)
                    | Input::Wheel(_)
            )
        {
            self.guidance = Guidance::Nothing;
        }
        if before != (self.page, self.guidance.clone(), self.window_px) {
            self.lay_out();
        }
        let pane = self.panes.get(self.pointed_pane).or(self.panes.first());
        common_meaning(input, |at| pane?.calibration.warp.wall_from_picture(in_pane(pane?, at)))
    }

    fn show(&mut self, mut frame: Frame) -> Result<Vec<WorkerStatus>> {
        if std::mem::take(&mut self.is_to_save) {
            let size =
                if self.page == Page::Ring { self.window_px } else { self.site.wall.shown_px() };
            self.saving = Some(desktop_view::save(
                frame.clone(),
                size,
                self.site.wall.turns(),
                self.supply.another(),
            ));
        }
        if let Some(news) = self.saving.as_ref().and_then(|saving| saving.try_recv().ok()) {
            self.guidance = Guidance::News(news);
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
        // On the ring, the topmost sprites are drawn at the window's own size, so that they stay sharp
        // while a moving picture is drawn small.
        let mut window_sprites = Vec::new();
        if self.page == Page::Ring && self.site.wall.arc_turns.is_none() {
            let below = frame.layers.iter().rposition(|layer| !matches!(layer, Layer::Sprites(_)));
            let on_top = frame.layers.split_off(below.map_or(0, |index| index + 1));
            window_sprites.extend(on_top.iter().flat_map(Layer::sprites).cloned());
        }
        window_sprites.extend_from_slice(&self.notes);
        Ok(self.frame_sync.show(PreviewFrame {
            frame,
            window_px: self.window_px,
            panes: self.panes.clone(),
            window_sprites,
        })?)
    }
}
