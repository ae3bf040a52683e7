//! Small pictures by what they show: made once, off this thread, and forgotten when out of use.

use std::sync::Arc;

use glam::{DVec2, UVec2, Vec2, Vec3};
use perigon_frame::Picture;
use perigon_places::NameKind;
use perigon_vectors::Legend;
use rustc_hash::FxHashMap;

use crate::canvas::Canvas;
use crate::legend_picture::legend_picture;
use crate::marker_picture::{Badge, marker_picture};
use crate::raster::{
    Bitmap, GOLD, Mask, Pending, Plate, RasterWorker, TextFormat, Typesetter, WHITE, shapes,
};

/// Cached pictures glide across the wall. With more pixels than the wall has, they do not shimmer.
const OVERSAMPLING: f64 = 2.0;
/// The font size of a town's name, as a fraction of the canvas's unit.
const FONT_SIZE: f64 = 0.024;
const MIN_FONT_PX: f64 = 11.0;
const EVICT_AFTER_S: f64 = 4.0;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SpriteKey {
    Name(Box<str>, NameKind),
    /// A marker, with its side in pixels.
    Marker(Badge, u32),
    /// Text on a plate.
    Note(String),
    Credits(String),
    Legend(Legend),
    CompassPoint(String),
    /// A tick of the scale, with its distance above it.
    Tick(String),
}

pub(crate) struct CachedSprite {
    pub picture: Arc<Picture>,
    pub size_rad: DVec2,
    /// The offset from the point that the picture marks to its middle.
    pub offset_rad: DVec2,
}

pub(crate) struct SpriteCache {
    pub canvas: Canvas,
    pub font_px: f64,
    pub worker: RasterWorker,
    time_s: f64,
    swept_s: f64,
    /// Each picture, and when it was last used.
    sprites: FxHashMap<SpriteKey, (Pending<Arc<CachedSprite>>, f64)>,
}

impl SpriteCache {
    pub(crate) fn new(worker: RasterWorker, canvas: Canvas, size: f64) -> Self {
        let font_px = (FONT_SIZE * canvas.unit_px()).max(MIN_FONT_PX) * size;
        Self { canvas, font_px, worker, time_s: 0.0, swept_s: 0.0, sprites: FxHashMap::default() }
    }

    pub(crate) fn begin_frame(&mut self, time_s: f64) {
        self.time_s = time_s;
        if time_s > self.swept_s + 0.25 {
            self.swept_s = time_s;
            self.sprites.retain(|_, (_, used_s)| time_s < *used_s + EVICT_AFTER_S);
        }
    }

    /// The picture for a key, or `None` until it is ready. The first call queues it.
    pub(crate) fn get(&mut self, key: SpriteKey) -> Option<Arc<CachedSprite>> {
        let canvas = self.canvas;
        let font_px = self.font_px;
        let (pending, used_s) = self.sprites.entry(key).or_insert_with_key(|key| {
            let key = key.clone();
            let job = move |typesetter: &mut Typesetter| {
                Arc::new(rasterise(typesetter, &key, canvas, font_px))
            };
            (self.worker.submit(job), 0.0)
        });
        *used_s = self.time_s;
        pending.get().cloned()
    }
}

fn rasterise(
    typesetter: &mut Typesetter,
    key: &SpriteKey,
    canvas: Canvas,
    wall_font_px: f64,
) -> CachedSprite {
    let oversampling = if matches!(key, SpriteKey::Credits(_)) { 1.0 } else { OVERSAMPLING };
    let font_px = wall_font_px * oversampling;
    let format = |scale: f64| TextFormat::plain(scale * font_px, 40.0 * font_px);
    let sign = |scale: f64, shape: fn(Vec2) -> f32| Some(shapes::mask(scale * font_px, shape));
    let (picture, offset_px) = match key {
        SpriteKey::Name(text, kind) => {
            let (format, colour, sign) = match kind {
                NameKind::Land => {
                    (TextFormat { is_spaced: true, ..format(1.2) }, Vec3::new(1.0, 0.8, 0.46), None)
                }
                NameKind::Water => (
                    TextFormat { is_slanted: true, is_spaced: true, ..format(1.0) },
                    Vec3::new(0.46, 0.74, 1.0),
                    None,
                ),
                NameKind::Capital => (
                    format(1.1),
                    WHITE,
                    sign(0.55, |at| (at.length() - 0.4).min((at.length() - 0.82).abs() - 0.12)),
                ),
                NameKind::Town => (format(0.95), WHITE, sign(0.32, |at| at.length() - 0.85)),
                NameKind::Peak => (
                    TextFormat { is_slanted: true, ..format(0.9) },
                    WHITE,
                    sign(0.55, |at| shapes::triangle(at, 0.48)),
                ),
            };
            above_sign(&typesetter.text_mask(text, format), sign, colour, font_px)
        }
        SpriteKey::CompassPoint(text) => above_sign(
            &typesetter.text_mask(text, format(1.6)),
            sign(0.6, |at| shapes::triangle(-at, 0.48)),
            GOLD,
            font_px,
        ),
        SpriteKey::Tick(text) => {
            let line = Mask::rounded(
                Vec2::new(3.0 * font_px as f32, 2.0 + 0.09 * font_px as f32).ceil().as_uvec2(),
                1.0,
            );
            above_sign(&typesetter.text_mask(text, format(0.8)), Some(line), WHITE * 0.8, font_px)
        }
        SpriteKey::Marker(badge, side_px) => {
            (marker_picture(typesetter, badge, f64::from(*side_px) * oversampling), 0.0)
        }
        SpriteKey::Legend(legend) => (legend_picture(typesetter, legend, font_px), 0.0),
        SpriteKey::Note(text) => {
            let plate = Plate {
                font_px: 1.15 * font_px as f32,
                max_width_px: 22.0 * font_px as f32,
                padding: 0.3,
                shade: 0.97,
            };
            (typesetter.plate(text, plate), 0.0)
        }
        SpriteKey::Credits(text) => {
            let font_px = (0.65 * font_px).max(MIN_FONT_PX).round() as f32;
            let max_width_px = canvas.wall_px[0] as f32 - font_px;
            let plate = Plate { font_px, max_width_px, padding: 0.2, shade: 0.8 };
            (typesetter.plate(text, plate), 0.0)
        }
    };
    CachedSprite {
        size_rad: canvas.size_rad(&picture) / oversampling,
        offset_rad: DVec2::Y * offset_px / oversampling / canvas.px_per_rad(),
        picture,
    }
}

/// Text with a halo, above the sign that marks its place. Also gives how far the picture's middle
/// lies below that place, in pixels.
fn above_sign(
    text_mask: &Mask,
    sign: Option<Mask>,
    colour: Vec3,
    font_px: f64,
) -> (Arc<Picture>, f64) {
    let halo_px = 0.16 * font_px as f32;
    let sign_size = sign.as_ref().map_or(UVec2::ZERO, |sign| sign.size);
    let margin = (halo_px + 1.5).ceil() as u32;
    let mut bitmap = Bitmap::new(
        UVec2::new(text_mask.size.x.max(sign_size.x), text_mask.size.y + sign_size.y) + 2 * margin,
    );
    let (width, height) = bitmap.size.into();
    bitmap.paint(
        text_mask,
        UVec2::new(width.saturating_sub(text_mask.size.x) / 2, margin),
        colour,
        1.0,
    );
    let offset_px = sign.map_or(0.0, |sign| {
        let top = margin + text_mask.size.y;
        bitmap.paint(&sign, UVec2::new((width - sign.size.x) / 2, top), colour, 1.0);
        f64::from(height) / 2.0 - f64::from(top) - f64::from(sign.size.y) / 2.0
    });
    (bitmap.with_halo(halo_px).finish(), offset_px)
}
