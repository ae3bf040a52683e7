//! What hangs in front of the Earth: cursors, the world menu, and the attract flight's hint.

mod menu;
mod shapes;

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec2;
use perigon_config::Destination;
use perigon_geometry::WallPoint;
use perigon_renderer::{Picture, Sprite};

use self::menu::MenuArt;
use crate::show::{Cursor, Menu, Mode, Scene, Standing};

/// As parts of the wall's height.
const CURSOR: f64 = 0.06;
const HINT: f64 = 0.26;
/// The hint shows at so many places round the ring, once in so many seconds.
const HINTS: u32 = 3;
const HINT_S: f64 = 6.0;

/// The wall that pictures are made for.
#[derive(Clone, Copy, PartialEq)]
struct Canvas {
    height_px: f64,
    span: f64,
}

impl Canvas {
    /// A picture's pixels are as high as the wall's, and square on it.
    fn size_rad(&self, picture: &Picture) -> DVec2 {
        DVec2::from(picture.size().map(f64::from)) * self.span / self.height_px
    }

    fn centred(&self, picture: &Arc<Picture>, middle: WallPoint, scale: f64) -> Sprite {
        let half = self.size_rad(picture) * scale / 2.0 / DVec2::new(TAU, self.span);
        Sprite {
            picture: picture.clone(),
            corners: [-1.0, 1.0]
                .map(|side| WallPoint::new(middle.u + side * half.x, middle.v + side * half.y)),
            opacity: 1.0,
        }
    }
}

pub(crate) struct Overlay {
    destinations: Vec<Destination>,
    art: Option<Art>,
}

struct Art {
    canvas: Canvas,
    free: Arc<Picture>,
    steering: Arc<Picture>,
    pointer: Arc<Picture>,
    menu: Option<MenuArt>,
}

impl Overlay {
    pub(crate) fn new(destinations: Vec<Destination>) -> Self {
        Self { destinations, art: None }
    }

    /// From back to front, on a wall that is so many pixels high.
    pub(crate) fn sprites(&mut self, scene: &Scene, height_px: u32) -> Vec<Sprite> {
        let canvas = Canvas { height_px: height_px.into(), span: scene.panorama.span };
        self.art.take_if(|art| art.canvas != canvas);
        let art = self.art.get_or_insert_with(|| Art::new(canvas));
        let mut sprites =
            match scene.mode {
                Mode::Explore => Vec::new(),
                Mode::Menu { menu, pointed_at, age_s } => art
                    .menu(&self.destinations, menu)
                    .sprites(canvas, menu, scene.panorama.view.centre, pointed_at, age_s),
                Mode::Attract { age_s } => (0..HINTS)
                    .flat_map(|index| art.hint((f64::from(index) + 0.5) / f64::from(HINTS), age_s))
                    .collect(),
            };
        sprites.extend(scene.cursors.iter().map(|cursor| art.cursor(cursor)));
        sprites
    }
}

impl Art {
    fn new(canvas: Canvas) -> Self {
        // In a tall window, sizes go by the width.
        let height_px = canvas.height_px * (2.0 / canvas.span).min(1.0);
        Self {
            canvas,
            free: shapes::ring(CURSOR * height_px, shapes::WHITE, 0.05),
            steering: shapes::ring(1.25 * CURSOR * height_px, shapes::GOLD, 0.1),
            pointer: shapes::pointer(HINT * height_px),
            menu: None,
        }
    }

    fn menu(&mut self, destinations: &[Destination], menu: Menu) -> &MenuArt {
        let [min, max] = menu.corners(self.canvas.span);
        self.menu.get_or_insert_with(|| {
            MenuArt::new(destinations, (max.v - min.v) * self.canvas.height_px)
        })
    }

    fn cursor(&self, cursor: &Cursor) -> Sprite {
        let (picture, scale, opacity) = match cursor.standing {
            Standing::Free => (&self.free, 1.0, 1.0),
            Standing::Steering => (&self.steering, 1.0, 1.0),
            Standing::Waiting => (&self.free, 0.7, 0.4),
        };
        Sprite { opacity, ..self.canvas.centred(picture, cursor.at, scale) }
    }

    /// A pointer appears, its ring turns gold as if a button were pressed, and a ripple spreads.
    fn hint(&self, u: f64, age_s: f64) -> [Sprite; 3] {
        let phase = (age_s / HINT_S).fract();
        let ramp = |from: f64, to: f64| ((phase - from) / (to - from)).clamp(0.0, 1.0);
        let (presence, pressed) = (ramp(0.0, 0.15) * (1.0 - ramp(0.8, 0.95)), ramp(0.35, 0.4));
        let (target, half) = (WallPoint::new(u, 0.42), self.canvas.size_rad(&self.pointer) / 2.0);
        let faded = |sprite: Sprite, opacity: f64| Sprite {
            opacity: (presence * opacity) as f32,
            ..sprite
        };
        [
            faded(
                self.canvas.centred(
                    &self.pointer,
                    target.moved_by(half * DVec2::new(-1.0, 1.0), self.canvas.span),
                    1.0,
                ),
                1.0,
            ),
            faded(
                self.canvas.centred(&self.free, target, 1.0 + 1.5 * ramp(0.35, 0.7)),
                1.0 - ramp(0.35, 0.7),
            ),
            faded(self.canvas.centred(&self.steering, target, 1.0), pressed),
        ]
    }
}
