//! A dark card with a hotspot's name and caption, and room for a picture on its left.

use std::sync::Arc;

use glam::{DVec2, UVec2, Vec3};
use perigon_config::{Hotspot, Media};
use perigon_geometry::WallPoint;
use perigon_frame::{Picture, Sprite};

use super::{Exhibit, ViewContext, photo};
use crate::art::{Canvas, TextFormat, GOLD, Mask, Order, Bitmap, Typesetter, WHITE};
use crate::resample::fitted;
use perigon_show::Scene;

/// As parts of the canvas's unit.
const FONT: f64 = 0.029;
const PICTURE: DVec2 = DVec2::new(0.75, 0.46);
const TALLEST: f64 = 0.8;
/// In ems.
const MEASURE: f64 = 22.0;

pub(super) struct Card {
    backing: Arc<Picture>,
    /// From the card's middle to the picture's, in pixels.
    slot_offset_px: DVec2,
}

impl Card {
    /// A long caption gets a wider card, and then smaller type.
    pub(super) fn new(
        typesetter: &mut Typesetter,
        context: &ViewContext,
        hotspot: &Hotspot,
        slot_px: UVec2,
    ) -> Self {
        let unit_px = context.canvas.unit_px();
        let (mut font_px, mut measure) =
            ((FONT * unit_px).max(11.0) * context.style.labels.size, MEASURE);
        let padding = font_px.round() as u32;
        let mut set = |font_px: f64, measure: f64| {
            let parts = [
                (&hotspot.name, 1.55, GOLD.lerp(WHITE, 0.25)),
                (&hotspot.caption, 1.0, WHITE),
                (&hotspot.credit, 0.62, WHITE * 0.45),
            ];
            let parts = parts.into_iter().filter(|part| !part.0.is_empty());
            parts
                .map(|(text, scale, colour)| {
                    (typesetter.text_mask(text, TextFormat::plain(scale * font_px, measure * font_px)), colour)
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
        let mut blocks = set(font_px, measure);
        while f64::from(height_of(&blocks)) > TALLEST * unit_px && measure < 4.0 * MEASURE {
            (font_px, measure) = (font_px * 0.93, measure * 1.25);
            blocks = set(font_px, measure);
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
        let (mut top, is_from_right) =
            (bitmap.size.y.saturating_sub(text.y) / 2, starts_on_the_right(&hotspot.name));
        for (ink, colour) in &blocks {
            bitmap.paint(
                ink,
                UVec2::new(left + if is_from_right { text.x - ink.size.x } else { 0 }, top),
                *colour,
                1.0,
            );
            top += ink.size.y + padding / 3;
        }
        let slot_offset_px = DVec2::X
            * (f64::from(padding) + (f64::from(slot_px.x) - f64::from(bitmap.size.x)) / 2.0);
        Self { backing: bitmap.finish(), slot_offset_px }
    }

    /// The card, and the middle of its room for a picture. `down` is 0 at the top and 1 at the foot.
    pub(super) fn hang(&self, canvas: Canvas, middle_u: f64, down: f64) -> (Sprite, WallPoint) {
        let height = canvas.size_rad(&self.backing).y / canvas.span;
        let middle = WallPoint::new(middle_u, height / 2.0 + down * (1.0 - height));
        (
            canvas.centred(&self.backing, middle, 1.0),
            middle.moved_by(self.slot_offset_px / canvas.px_per_rad(), canvas.span),
        )
    }
}

/// Hebrew and Arabic do.
fn starts_on_the_right(text: &str) -> bool {
    text.chars()
        .find(|c| c.is_alphabetic())
        .is_some_and(|first| ('\u{590}'..'\u{900}').contains(&first))
}

/// What goes with the flight to a place.
pub(super) struct PlaceCard {
    canvas: Canvas,
    middle_u: f64,
    made: Pending<(Card, Option<Arc<Picture>>)>,
}

impl PlaceCard {
    pub(super) fn new(
        context: &ViewContext,
        hotspot: &Arc<Hotspot>,
        picture: Option<Media>,
        middle_u: f64,
    ) -> Self {
        let (own, hotspot) = (context.clone(), hotspot.clone());
        let made = context.worker.submit(move |typesetter| {
            let picture = picture
                .as_ref()
                .and_then(photo::load)
                .map(|picture| fitted(&picture, (PICTURE * own.canvas.unit_px()).into()));
            (
                Card::new(
                    typesetter,
                    &own,
                    &hotspot,
                    picture.as_ref().map_or(UVec2::ZERO, |picture| picture.size().into()),
                ),
                picture,
            )
        });
        Self { canvas: context.canvas, middle_u, made }
    }
}

impl Exhibit for PlaceCard {
    fn sprites(&mut self, _: &Scene) -> Option<Vec<Sprite>> {
        let (card, picture) = self.made.get()?;
        let (backing, slot) = card.hang(self.canvas, self.middle_u, 0.45);
        Some(
            [backing]
                .into_iter()
                .chain(picture.iter().map(|picture| self.canvas.centred(picture, slot, 1.0)))
                .collect(),
        )
    }

    fn shade(&self) -> f64 {
        0.0
    }
}
