//! A photo all round the ring.
//!
//! It is resampled once, for an eye in the middle of the cylinder at half its height, and cut into
//! strips. So it may be of any width, and the GPUs hold only what the wall shows.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::UVec2;
use image::RgbImage;
use perigon_config::{Hotspot, Photo};
use perigon_geometry::WallPoint;
use perigon_frame::Sprite;

use super::card::Card;
use super::{Exhibit, ViewContext, photo};
use crate::art::{Canvas, Order, Plate, faded};
use crate::resample::{Sides, picture};
use perigon_show::Scene;

const STRIP_PX: u32 = 1024;
/// The card goes when it has been read: after so long, and so much more for each letter.
const CARD_S: [f64; 2] = [5.0, 0.07];

pub(super) struct Panorama {
    canvas: Canvas,
    middle_u: f64,
    /// The strips lie as if the heading were 0.
    made: Pending<(Vec<Sprite>, Card)>,
    card_s: f64,
    shown_since_s: Option<f64>,
}

impl Panorama {
    pub(super) fn new(
        context: &ViewContext,
        hotspot: &Arc<Hotspot>,
        photo: Photo,
        middle_u: f64,
    ) -> Self {
        let (own, own_hotspot, canvas, wall) =
            (context.clone(), hotspot.clone(), context.canvas, &context.venue.site.wall);
        let height_per_radius =
            if canvas.span == wall.span(canvas.wall_px) && canvas.wall_px == wall.pixels {
                wall.height_per_radius()
            } else {
                canvas.span
            };
        let made = context.worker.submit(move |typesetter| {
            let strips = photo::load(&photo.media).map_or_else(
                || {
                    let plate = Plate {
                        font_px: 0.03 * canvas.unit_px() as f32,
                        max_width_px: f32::MAX,
                        padding: 0.2,
                        shade: 0.0,
                    };
                    let at = WallPoint::new(middle_u, 0.4);
                    vec![canvas.centred(
                        &typesetter.plate(&own.style.content.words.no_picture, plate),
                        at,
                        1.0,
                    )]
                },
                |pixels| strips(&pixels, &photo, canvas, height_per_radius),
            );
            (strips, Card::new(typesetter, &own, &own_hotspot, UVec2::ZERO))
        });
        Self {
            canvas,
            middle_u,
            made,
            card_s: CARD_S[0] + CARD_S[1] * hotspot.caption.chars().count() as f64,
            shown_since_s: None,
        }
    }
}

impl Exhibit for Panorama {
    fn sprites(&mut self, scene: &Scene) -> Option<Vec<Sprite>> {
        let (strips, card) = self.made.get()?;
        let turned = |strip: &Sprite| Sprite {
            corners: strip.corners.map(|corner| {
                WallPoint::new(corner.u - scene.panorama.view.heading_deg / 360.0, corner.v)
            }),
            ..strip.clone()
        };
        let left_s = *self.shown_since_s.get_or_insert(scene.time_s) + self.card_s - scene.time_s;
        Some(
            strips
                .iter()
                .map(turned)
                .chain([faded(
                    card.hang(self.canvas, self.middle_u, 0.92).0,
                    left_s.clamp(0.0, 1.0),
                )])
                .collect(),
        )
    }

    fn shade(&self) -> f64 {
        1.0
    }
}

fn strips(pixels: &RgbImage, photo: &Photo, canvas: Canvas, height_per_radius: f64) -> Vec<Sprite> {
    let (turns, [own_width, own_height]) =
        (photo.width_deg() / 360.0, [pixels.width(), pixels.height()].map(f64::from));
    let row_at = |v: f64| photo.row_at((0.5 - v) * height_per_radius);
    let wall_rows =
        (0..canvas.wall_px[1]).map(|y| (f64::from(y) + 0.5) / f64::from(canvas.wall_px[1]));
    let shown: Vec<_> = wall_rows.filter(|&v| (0.0..=1.0).contains(&row_at(v))).collect();
    let (Some(first), Some(last)) = (shown.first(), shown.last()) else { return Vec::new() };
    let half_row = 0.5 / f64::from(canvas.wall_px[1]);
    let (top, bottom) = (first - half_row, last + half_row);

    let (width, height) = (
        (turns * TAU * canvas.px_per_rad()).round().clamp(1.0, 32_768.0),
        shown.len().min(4096) as f64,
    );
    let (left_u, sides) = (
        0.5 + photo.heading_deg() / 360.0 - turns / 2.0,
        if turns == 1.0 { Sides::Joined } else { Sides::Open },
    );
    let strip = |left: u32| {
        let columns = [left, (left + STRIP_PX).min(width as u32)].map(f64::from);
        let column_at = |x_px: f64| (columns[0] + x_px) / width * own_width;
        let size = [(columns[1] - columns[0]) as u32, height as u32];
        let picture = picture(pixels, size, sides, column_at, |y_px| {
            row_at(top + (bottom - top) * y_px / height) * own_height
        });
        let corner = |column: f64, v: f64| WallPoint::new(left_u + turns * column / width, v);
        Sprite {
            picture,
            corners: [corner(columns[0], top), corner(columns[1], bottom)],
            opacity: 1.0,
        }
    };
    (0..width as u32).step_by(STRIP_PX as usize).map(strip).collect()
}
