//! Placing pictures on the wall.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec2;
use perigon_frame::{Picture, Sprite};
use perigon_geometry::WallPoint;
use perigon_show::unit_rad;

/// The wall that pictures are made for. Their pixels are as high as the wall's, and square on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Canvas {
    /// The whole ring's width and height.
    pub wall_px: [u32; 2],
    /// The wall's height in radians.
    pub span: f64,
}

impl Canvas {
    /// How many pixels of a picture make one radian of the wall.
    pub fn px_per_rad(&self) -> f64 {
        f64::from(self.wall_px[1]) / self.span
    }

    /// What things on the wall are sized by: its height, or less in a tall window.
    pub fn unit_px(&self) -> f64 {
        unit_rad(self.span) * self.px_per_rad()
    }

    /// A picture's own size on the wall.
    pub fn size_rad(&self, picture: &Picture) -> DVec2 {
        DVec2::from(picture.size().map(f64::from)) / self.px_per_rad()
    }

    /// A picture at a multiple of its own size, round a point.
    pub fn centred(&self, picture: &Arc<Picture>, middle: WallPoint, scale: f64) -> Sprite {
        self.stretched(picture, middle, self.size_rad(picture) * scale)
    }

    /// A picture at any size, round a point.
    pub fn stretched(&self, picture: &Arc<Picture>, middle: WallPoint, size_rad: DVec2) -> Sprite {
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
