//! The test cards, as sprites that cover the wall.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{UVec2, Vec2};
use perigon_calibration::Calibration;
use perigon_config::{Projector, Site};
use perigon_frame::{Picture, Sprite};
use perigon_geometry::WallPoint;
use perigon_overlay::Canvas;
use perigon_overlay::raster::{Bitmap, GOLD, Mask, TextFormat, Typesetter, WHITE};

use crate::patterns::{RigState, TestCard};

/// The grid's columns round the ring: one for every 7.5°.
const GRID_COLUMNS: u32 = 48;
const GREY_STEPS: u32 = 12;

/// The sprites of a test card, from back to front.
pub fn test_card_sprites(
    card: TestCard,
    state: &RigState,
    site: &Site,
    canvas: Canvas,
) -> Vec<Sprite> {
    let patch = |picture: &Arc<Picture>, [left, top, right, bottom]: [f64; 4]| Sprite {
        picture: picture.clone(),
        corners: [WallPoint::new(left, top), WallPoint::new(right, bottom)],
        opacity: 1.0,
    };
    let band = |value: u8, top: f64, bottom: f64| {
        patch(
            &Arc::new(Picture::from_fn([1, 1], |_, _| [value, value, value, u8::MAX])),
            [0.0, top, 1.0, bottom],
        )
    };
    let mut typesetter = Typesetter::new(&[]);
    let width_px = TAU * canvas.px_per_rad();
    let mut text = |text: &str, font_px: f64, colour, at: WallPoint| {
        let mask = typesetter.text_mask(text, TextFormat::plain(font_px, f64::MAX));
        let mut bitmap = Bitmap::new(mask.size + 2);
        bitmap.paint_centred(&mask, colour, 1.0);
        canvas.centred(&bitmap.finish(), at, 1.0)
    };
    match card {
        TestCard::Black => vec![band(0, -1.0, 2.0)],
        TestCard::White | TestCard::Overlaps => vec![band(u8::MAX, -1.0, 2.0)],
        TestCard::Greys => (0..GREY_STEPS)
            .map(|step| {
                band(
                    (255 * (GREY_STEPS - step) / GREY_STEPS) as u8,
                    f64::from(step) / f64::from(GREY_STEPS),
                    2.0,
                )
            })
            .collect(),
        TestCard::Identify => {
            let name = |(projector, calibration): (&Projector, &Arc<Calibration>)| {
                let sector = calibration.warp.sector(calibration.pixels);
                let at = WallPoint::new(
                    sector.min.u.midpoint(sector.max.u),
                    sector.min.v.midpoint(sector.max.v),
                );
                text(
                    &projector.id,
                    canvas.unit_px() * (0.9 / projector.id.chars().count() as f64).min(0.4),
                    WHITE,
                    at,
                )
            };
            [band(48, -1.0, 2.0)]
                .into_iter()
                .chain(site.projectors.iter().zip(&state.calibrations).map(name))
                .collect()
        }
        TestCard::Grid => {
            let rows =
                (f64::from(GRID_COLUMNS) * canvas.span / TAU).round().clamp(1.0, 64.0) as u32;
            let size = Vec2::new(
                (width_px / f64::from(GRID_COLUMNS)) as f32,
                canvas.wall_px[1] as f32 / rows as f32,
            )
            .round()
            .max(Vec2::splat(4.0));
            let mut cell = Bitmap::new(size.as_uvec2());
            cell.paint(
                &Mask::of_shape(cell.size, |at| {
                    (at.length() - 0.3 * size.min_element()).abs() - 0.5
                }),
                UVec2::ZERO,
                WHITE * 0.25,
                1.0,
            );
            cell.paint(
                &Mask::of_shape(cell.size, |at| (size / 2.0 - at.abs()).min_element() - 1.0),
                UVec2::ZERO,
                WHITE,
                1.0,
            );
            let cell = cell.finish();
            let step = [GRID_COLUMNS, rows].map(|count| f64::from(count).recip());
            let cells = (0..GRID_COLUMNS * rows)
                .map(|index| [index % GRID_COLUMNS, index / GRID_COLUMNS].map(f64::from))
                .map(|[x, y]| {
                    patch(
                        &cell,
                        [x * step[0], y * step[1], (x + 1.0) * step[0], (y + 1.0) * step[1]],
                    )
                });
            let degrees = (0..GRID_COLUMNS).step_by(4).map(|column| {
                let at = WallPoint::new(
                    (f64::from(column) + 0.5) * step[0],
                    (f64::from(rows / 2) + 0.5) * step[1],
                );
                text(
                    &format!("‹ {}°", column * 360 / GRID_COLUMNS),
                    0.17 * f64::from(size.min_element()),
                    GOLD,
                    at,
                )
            });
            [band(0, -1.0, 2.0)].into_iter().chain(cells).chain(degrees).collect()
        }
    }
}
