//! A photo all round the ring.
//!
//! It is resampled once, for an eye in the middle of the cylinder at half its height, and cut into
//! strips. So it may be of any width, and the GPUs hold only what the wall shows.

use std::f64::consts::TAU;

use glam::UVec2;
use image::RgbImage;
use perigon_config::Photo;
use perigon_frame::resample::{Sides, picture};
use perigon_frame::{Layer, Sprite};
use perigon_geometry::WallPoint;
use perigon_overlay::Canvas;
use perigon_overlay::raster::{Pending, Plate, Typesetter};
use perigon_show::Scene;

use super::state::PhotoPanorama;
use crate::caption_card::CaptionCard;
use crate::photo;
use crate::view::{ExhibitView, ViewContext};

const STRIP_PX: u32 = 1024;
/// How long the caption card stays for reading, besides the time for its letters.
const CARD_S: f64 = 5.0;
/// How much longer the caption card stays for each letter.
const CARD_S_A_LETTER: f64 = 0.07;

pub(crate) struct PhotoPanoramaView {
    canvas: Canvas,
    /// The strips, placed as if the heading were 0, and the caption.
    pictures: Pending<(Vec<Sprite>, CaptionCard)>,
    shown_since_s: Option<f64>,
}

impl ExhibitView for PhotoPanoramaView {
    type State = PhotoPanorama;

    const DIMMING: f64 = 1.0;

    fn new(context: &ViewContext, state: &PhotoPanorama) -> Self {
        let ViewContext { canvas, ref wall, .. } = *context;
        let is_the_sites_wall =
            canvas.span == wall.span(canvas.wall_px) && canvas.wall_px == wall.pixels;
        let height_per_radius =
            if is_the_sites_wall { wall.height_per_radius() } else { canvas.span };
        let PhotoPanorama { hotspot, photo, middle_u } = state.clone();
        let job_context = context.clone();
        let pictures = context.worker.submit(move |typesetter| {
            let strips = match photo::load(&photo.media) {
                Some(pixels) => strips(&pixels, &photo, canvas, height_per_radius),
                None => vec![no_picture(typesetter, &job_context, middle_u)],
            };
            (strips, CaptionCard::new(typesetter, &job_context, &hotspot, UVec2::ZERO))
        });
        Self { canvas, pictures, shown_since_s: None }
    }

    fn layers(&mut self, state: &PhotoPanorama, scene: &Scene) -> Option<Vec<Layer>> {
        let (strips, card) = self.pictures.get()?;
        let heading_u = scene.panorama.view.heading_deg / 360.0;
        let turned = |strip: &Sprite| Sprite {
            corners: strip.corners.map(|corner| WallPoint::new(corner.u - heading_u, corner.v)),
            ..strip.clone()
        };
        let reading_s = CARD_S + CARD_S_A_LETTER * state.hotspot.caption.chars().count() as f64;
        let left_s = *self.shown_since_s.get_or_insert(scene.time_s) + reading_s - scene.time_s;
        let (card, _) = card.place(self.canvas, state.middle_u, 0.92);
        let mut sprites: Vec<_> = strips.iter().map(turned).collect();
        sprites.push(card.faded(left_s.clamp(0.0, 1.0)));
        Some(vec![Layer::Sprites(sprites)])
    }
}

/// The words that stand in for a photo that cannot be read.
fn no_picture(typesetter: &mut Typesetter, context: &ViewContext, middle_u: f64) -> Sprite {
    let font_px = 0.03 * context.canvas.unit_px() as f32;
    let plate = Plate { font_px, max_width_px: f32::MAX, padding: 0.2, shade: 0.0 };
    let words = typesetter.plate(&context.style.content.words.no_picture, plate);
    context.canvas.centred(&words, WallPoint::new(middle_u, 0.4), 1.0)
}

fn strips(pixels: &RgbImage, photo: &Photo, canvas: Canvas, height_per_radius: f64) -> Vec<Sprite> {
    let turns = photo.width_deg() / 360.0;
    let [photo_width, photo_height] = [pixels.width(), pixels.height()].map(f64::from);
    let row_at = |v: f64| photo.row_at((0.5 - v) * height_per_radius);
    let wall_rows =
        (0..canvas.wall_px[1]).map(|y| (f64::from(y) + 0.5) / f64::from(canvas.wall_px[1]));
    let shown: Vec<_> = wall_rows.filter(|&v| (0.0..=1.0).contains(&row_at(v))).collect();
    let (Some(first), Some(last)) = (shown.first(), shown.last()) else { return Vec::new() };
    let half_row = 0.5 / f64::from(canvas.wall_px[1]);
    let top = first - half_row;
    let bottom = last + half_row;

    let width = (turns * TAU * canvas.px_per_rad()).round().clamp(1.0, 32_768.0);
    let height = shown.len().min(4096) as f64;
    let left_u = 0.5 + photo.heading_deg() / 360.0 - turns / 2.0;
    let sides = if turns == 1.0 { Sides::Joined } else { Sides::Open };
    let strip = |left: u32| {
        let columns = [left, (left + STRIP_PX).min(width as u32)].map(f64::from);
        let column_at = |x_px: f64| (columns[0] + x_px) / width * photo_width;
        let size = [(columns[1] - columns[0]) as u32, height as u32];
        let picture = picture(pixels, size, sides, &column_at, &|y_px| {
            row_at(top + (bottom - top) * y_px / height) * photo_height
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
