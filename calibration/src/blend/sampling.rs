//! A light for every pixel, from few evaluations.

use glam::DVec2;

use crate::{Light, LightMap};

const CELL_PX: u32 = 6;
/// A cell over which the blend changes by more than this is not interpolated.
const STEEP: f32 = 0.08;
const WITHIN_A_PIXEL: [[f64; 2]; 4] =
    [[0.125, 0.375], [0.375, 0.875], [0.625, 0.125], [0.875, 0.625]];

/// Samples `light_at` over a picture. Beside the light, `light_at` gives a number that differs
/// wherever the light jumps. A cell whose corners agree on it is interpolated; any other is worked
/// out pixel by pixel.
pub(super) fn light_map(
    pixels @ [width, height]: [u32; 2],
    light_at: impl Fn(DVec2) -> (Light, u64),
) -> LightMap {
    let at_pixel = |x: u32, y: u32| {
        light_at(DVec2::new(
            (f64::from(x) + 0.5) / f64::from(width),
            (f64::from(y) + 0.5) / f64::from(height),
        ))
    };
    // The lift jumps at a neighbour's edge, so a pixel on that edge gets the part that it lacks.
    let on_edge = |x: u32, y: u32| {
        let lift_at = |[right, down]: [f64; 2]| {
            light_at(
                (DVec2::new(f64::from(x) + right, f64::from(y) + down))
                    / DVec2::from(pixels.map(f64::from)),
            )
            .0
            .lift
        };
        Light { lift: WITHIN_A_PIXEL.map(lift_at).iter().sum::<f32>() / 4.0, ..at_pixel(x, y).0 }
    };
    let stops =
        |side: u32| (0..side - 1).step_by(CELL_PX as usize).chain([side - 1]).collect::<Vec<_>>();
    let (columns, rows) = (stops(width), stops(height));
    let row_of = |y: u32| columns.iter().map(|&x| at_pixel(x, y)).collect::<Vec<_>>();

    let mut cells = vec![Light::DARK; (width * height) as usize];
    let mut upper = row_of(0);
    for [top, bottom] in rows.windows(2).map(|pair| [pair[0], pair[1]]) {
        let lower = row_of(bottom);
        for (index, [left, right]) in columns.windows(2).map(|pair| [pair[0], pair[1]]).enumerate()
        {
            let [a, b, c, d] = [upper[index], upper[index + 1], lower[index], lower[index + 1]];
            let is_smooth = [b, c, d]
                .iter()
                .all(|other| other.1 == a.1 && (other.0.blend - a.0.blend).abs() < STEEP);
            for y in top..=bottom {
                let down = (y - top) as f32 / (bottom - top) as f32;
                let (from, to) = (a.0.lerp(c.0, down), b.0.lerp(d.0, down));
                for x in left..=right {
                    cells[(y * width + x) as usize] = if is_smooth {
                        from.lerp(to, (x - left) as f32 / (right - left) as f32)
                    } else if [b, c, d].iter().any(|other| other.0.lift != a.0.lift) {
                        on_edge(x, y)
                    } else {
                        at_pixel(x, y).0
                    };
                }
            }
        }
        upper = lower;
    }
    LightMap::new(pixels, cells)
}
