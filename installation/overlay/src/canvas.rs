//! Making the pictures that hang in front of the Earth: text, shapes, plates and photos.

mod decode;
pub mod shapes;
mod bitmap;
mod typesetter;
mod worker;

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec2;
use perigon_geometry::WallPoint;
use perigon_frame::{Picture, Sprite};

pub use self::decode::decode;
pub use self::bitmap::{GOLD, Mask, Bitmap, WHITE};
pub use self::typesetter::{TextFormat, Fonts, Plate, Typesetter};
pub use self::worker::{Order, Timing, RasterWorker};
use perigon_show::unit_rad;

/// The wall that pictures are made for. Their pixels are as high as the wall's, and square on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Canvas {
    pub wall_px: [u32; 2],
    pub span: f64,
}

impl Canvas {
    pub fn px_per_rad(&self) -> f64 {
        f64::from(self.wall_px[1]) / self.span
    }

    /// What things are sized by.
    pub fn unit_px(&self) -> f64 {
        unit_rad(self.span) * self.px_per_rad()
    }

    pub fn size_rad(&self, picture: &Picture) -> DVec2 {
        DVec2::from(picture.size().map(f64::from)) / self.px_per_rad()
    }

    pub fn centred(&self, picture: &Arc<Picture>, middle: WallPoint, scale: f64) -> Sprite {
        self.stretched(picture, middle, self.size_rad(picture) * scale)
    }

    pub fn stretched(
        &self,
        picture: &Arc<Picture>,
        middle: WallPoint,
        size_rad: DVec2,
    ) -> Sprite {
        let half = size_rad / 2.0 / DVec2::new(TAU, self.span);
        let corners = [-1.0, 1.0]
            .map(|side| WallPoint::new(middle.u + side * half.x, middle.v + side * half.y));
        Sprite { picture: picture.clone(), corners, opacity: 1.0 }
    }
}

/// A picture at its own size, with its top left corner on a pixel of a wall of so many pixels.
pub fn sprite_at(picture: &Arc<Picture>, corner_px: [f64; 2], wall_px: [u32; 2]) -> Sprite {
    let [left, top] = corner_px.map(f64::round);
    let [width, height] = picture.size().map(f64::from);
    let point =
        |x: f64, y: f64| WallPoint::new(x / f64::from(wall_px[0]), y / f64::from(wall_px[1]));
    Sprite {
        picture: picture.clone(),
        corners: [point(left, top), point(left + width, top + height)],
        opacity: 1.0,
    }
}

pub fn faded(sprite: Sprite, opacity: f64) -> Sprite {
    Sprite { opacity: sprite.opacity * opacity as f32, ..sprite }
}
