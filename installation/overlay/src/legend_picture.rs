//! The picture that says what a vector layer's colours mean.

use std::sync::Arc;

use glam::{UVec2, Vec3};
use perigon_frame::{Picture, linear_from_srgb};
use perigon_vectors::Legend;

use crate::raster::{Bitmap, GOLD, Mask, TextFormat, Typesetter, WHITE};

pub(crate) fn legend_picture(
    typesetter: &mut Typesetter,
    legend: &Legend,
    font_px: f64,
) -> Arc<Picture> {
    let mut rasterise =
        |text: &str| typesetter.text_mask(text, TextFormat::plain(0.85 * font_px, 40.0 * font_px));
    let title = rasterise(&legend.title);
    let rows: Vec<_> =
        legend.entries.iter().map(|(colour, text)| (colour, rasterise(text))).collect();
    let [margin, line, swatch] = [0.7, 1.25, 1.0].map(|ems| (ems * font_px) as u32);
    let width = rows.iter().map(|row| swatch + margin + row.1.size.x).fold(title.size.x, u32::max);
    let mut bitmap = Bitmap::new(UVec2::new(width, line * (rows.len() as u32 + 1)) + 2 * margin);
    bitmap.paint(&Mask::rounded(bitmap.size, margin as f32), UVec2::ZERO, Vec3::splat(0.004), 0.96);
    let at = |left: u32, row: u32, size: UVec2| {
        UVec2::new(margin + left, (margin + line * row + line / 2).saturating_sub(size.y / 2))
    };
    bitmap.paint(&title, at(0, 0, title.size), GOLD, 1.0);
    let square = Mask::rounded(UVec2::splat(swatch), swatch as f32 / 5.0);
    for (row, ([red, green, blue, _], text)) in (1..).zip(&rows) {
        bitmap.paint(
            &square,
            at(0, row, square.size),
            [*red, *green, *blue].map(linear_from_srgb).into(),
            1.0,
        );
        bitmap.paint(text, at(swatch + margin, row, text.size), WHITE, 1.0);
    }
    bitmap.finish()
}
