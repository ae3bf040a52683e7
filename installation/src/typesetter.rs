//! Text as pictures, in the embedded font, so that every machine draws the same wall.

use std::sync::Arc;

use cosmic_text::{Attrs, Buffer, Color, Family, FontSystem, Metrics, Shaping, SwashCache, fontdb};
use perigon_geometry::WallPoint;
use perigon_renderer::{Picture, Sprite, srgb_from_linear};

/// No picture of text is wider or higher than this; every GPU can hold one of this size.
const MOST_PX: f32 = 4096.0;
const LINE_HEIGHT: f32 = 1.4;

pub(crate) struct Typesetter {
    fonts: FontSystem,
    glyphs: SwashCache,
}

/// White text on a dark plate with round corners, legible over ice and over ocean.
#[derive(Clone, Copy)]
pub(crate) struct Plate {
    pub font_px: f32,
    /// Longer lines are wrapped.
    pub most_width_px: f32,
    /// Around the text, as a part of the font's size.
    pub padding: f32,
    /// How much of the light behind it the plate takes away.
    pub shade: f32,
}

impl Typesetter {
    pub(crate) fn new() -> Self {
        let mut fonts = fontdb::Database::new();
        fonts.load_font_source(fontdb::Source::Binary(Arc::new(include_bytes!(
            "../assets/NotoSans-Regular.ttf"
        ))));
        fonts.set_sans_serif_family("Noto Sans");
        Self {
            fonts: FontSystem::new_with_locale_and_db("en".to_owned(), fonts),
            glyphs: SwashCache::new(),
        }
    }

    /// Sets text on a plate. A tab leads to a second column.
    pub(crate) fn plate(&mut self, text: &str, plate: Plate) -> Arc<Picture> {
        let padding =
            [plate.padding + 0.3, plate.padding].map(|part| (part * plate.font_px).round());
        let mut buffer =
            Buffer::new_empty(Metrics::new(plate.font_px, (plate.font_px * LINE_HEIGHT).round()));
        let most_width_px =
            (plate.most_width_px.min(MOST_PX) - 2.0 * padding[0]).max(plate.font_px);
        buffer.set_size(Some(most_width_px), Some(MOST_PX / 2.0));
        buffer.set_tab_width(30);
        buffer.set_text(
            text,
            &Attrs::new().family(Family::SansSerif),
            Shaping::Advanced,
            Some(cosmic_text::Align::Left),
        );
        buffer.shape_until_scroll(&mut self.fonts, false);
        let extent = buffer.layout_runs().fold([0.0f32; 2], |[width, _], line| {
            [width.max(line.line_w), line.line_top + line.line_height]
        });
        let size =
            [0, 1].map(|axis| (extent[axis] + 2.0 * padding[axis]).ceil().min(MOST_PX) as u32);

        let mut ink = vec![0u8; (size[0] * size[1]) as usize];
        buffer.draw(
            &mut self.fonts,
            &mut self.glyphs,
            Color::rgb(255, 255, 255),
            |x, y, _, _, colour| {
                let (x, y) = ((x + padding[0] as i32) as u32, (y + padding[1] as i32) as u32);
                if x < size[0] && y < size[1] {
                    let ink = &mut ink[(y * size[0] + x) as usize];
                    *ink = colour.a().max(*ink);
                }
            },
        );
        Arc::new(Picture::from_fn(size, |x, y| {
            // Light on dark looks too bold when its coverage is taken as linear light.
            let ink = (f32::from(ink[(y * size[0] + x) as usize]) / 255.0).powf(1.5);
            let shade = plate.shade * rounded_box([x, y], size, plate.font_px * 0.35);
            let white = srgb_from_linear(0.9 * ink);
            [white, white, white, ((ink + shade * (1.0 - ink)) * 255.0).round() as u8]
        }))
    }
}

/// How much of a pixel lies within a box with round corners, one pixel in from the picture's edge.
fn rounded_box(pixel: [u32; 2], size: [u32; 2], radius: f32) -> f32 {
    let [x, y] = [0, 1].map(|axis| {
        let half = size[axis] as f32 / 2.0;
        ((pixel[axis] as f32 + 0.5 - half).abs() - (half - 1.0 - radius)).max(0.0)
    });
    (radius + 0.5 - x.hypot(y)).clamp(0.0, 1.0)
}

/// A picture at its own size, with its top left corner on a pixel of a wall of so many pixels.
pub(crate) fn sprite_at(picture: &Arc<Picture>, corner_px: [f64; 2], wall_px: [u32; 2]) -> Sprite {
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
