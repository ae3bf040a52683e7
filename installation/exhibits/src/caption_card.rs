//! A dark card with a hotspot's name and caption, and room for a picture on its left.

use std::sync::Arc;

use glam::{DVec2, UVec2, Vec3};
use perigon_config::Hotspot;
use perigon_frame::{Picture, Sprite};
use perigon_geometry::WallPoint;
use perigon_overlay::Canvas;
use perigon_overlay::raster::{Bitmap, GOLD, Mask, TextFormat, Typesetter, WHITE};

use crate::view::ViewContext;

/// The font's size, as a fraction of the canvas's unit.
const FONT_SIZE: f64 = 0.029;
/// The greatest height of the text, as a fraction of the canvas's unit.
const MAX_TEXT_HEIGHT: f64 = 0.8;
/// How wide the lines of a short caption may be.
const LINE_WIDTH_EM: f64 = 22.0;

pub(crate) struct CaptionCard {
    picture: Arc<Picture>,
    /// The offset from the card's middle to the picture's, in pixels.
    slot_offset_px: DVec2,
}

impl CaptionCard {
    /// Draws a card with room for a picture of `slot_px`. A long caption gets a wider card, and
    /// then smaller type.
    pub(crate) fn new(
        typesetter: &mut Typesetter,
        context: &ViewContext,
        hotspot: &Hotspot,
        slot_px: UVec2,
    ) -> Self {
        let unit_px = context.canvas.unit_px();
        let mut font_px = (FONT_SIZE * unit_px).max(11.0) * context.style.labels.size;
        let mut line_width_em = LINE_WIDTH_EM;
        let padding = font_px.round() as u32;
        let mut typeset = |font_px: f64, line_width_em: f64| {
            let parts = [
                (&hotspot.name, 1.55, GOLD.lerp(WHITE, 0.25)),
                (&hotspot.caption, 1.0, WHITE),
                (&hotspot.credit, 0.62, WHITE * 0.45),
            ];
            let parts = parts.into_iter().filter(|part| !part.0.is_empty());
            parts
                .map(|(text, scale, colour)| {
                    let format = TextFormat::plain(scale * font_px, line_width_em * font_px);
                    (typesetter.text_mask(text, format), colour)
                })
                .collect::<Vec<_>>()
        };
        let height_of = |blocks: &[(Mask, Vec3)]| {
            blocks
                .iter()
                .map(|block| block.0.size.y + padding / 3)
                .sum::<u32>()
                .saturating_sub(padding / 3)
        };
        let mut blocks = typeset(font_px, line_width_em);
        while f64::from(height_of(&blocks)) > MAX_TEXT_HEIGHT * unit_px
            && line_width_em < 4.0 * LINE_WIDTH_EM
        {
            font_px *= 0.93;
            line_width_em *= 1.25;
            blocks = typeset(font_px, line_width_em);
        }

        let text = UVec2::new(
            blocks.iter().map(|block| block.0.size.x).max().unwrap_or(0),
            height_of(&blocks),
        );
        let left = if slot_px == UVec2::ZERO { padding } else { slot_px.x + 2 * padding };
        let margin = if slot_px == UVec2::ZERO { 3 * padding / 2 } else { 2 * padding };
        let mut bitmap =
            Bitmap::new(UVec2::new(left + text.x + padding, text.y.max(slot_px.y) + margin));
        bitmap.paint(
            &Mask::rounded(bitmap.size, 0.6 * padding as f32),
            UVec2::ZERO,
            Vec3::new(0.004, 0.005, 0.008),
            0.99,
        );
        let mut top = bitmap.size.y.saturating_sub(text.y) / 2;
        let is_from_right = starts_on_the_right(&hotspot.name);
        for (mask, colour) in &blocks {
            bitmap.paint(
                mask,
                UVec2::new(left + if is_from_right { text.x - mask.size.x } else { 0 }, top),
                *colour,
                1.0,
            );
            top += mask.size.y + padding / 3;
        }
        let slot_offset_px = DVec2::X
            * (f64::from(padding) + (f64::from(slot_px.x) - f64::from(bitmap.size.x)) / 2.0);
        Self { picture: bitmap.finish(), slot_offset_px }
    }

    /// The card, and the middle of its room for a picture. `down` is 0 at the top and 1 at the
    /// foot.
    pub(crate) fn place(&self, canvas: Canvas, middle_u: f64, down: f64) -> (Sprite, WallPoint) {
        let height = canvas.size_rad(&self.picture).y / canvas.span;
        let middle = WallPoint::new(middle_u, height / 2.0 + down * (1.0 - height));
        (
            canvas.centred(&self.picture, middle, 1.0),
            middle.moved_by(self.slot_offset_px / canvas.px_per_rad(), canvas.span),
        )
    }
}

/// Whether text is in a script that runs from right to left, such as Hebrew or Arabic.
fn starts_on_the_right(text: &str) -> bool {
    text.chars()
        .find(|c| c.is_alphabetic())
        .is_some_and(|first| ('\u{590}'..'\u{900}').contains(&first))
}
