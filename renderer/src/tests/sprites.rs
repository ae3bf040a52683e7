//! The atlas that sprites share.

use std::sync::Arc;

use perigon_frame::{Layer, Picture, Sprite};
use perigon_geometry::WallPoint;

use super::fixtures::{World, frame, open_gpu};
use crate::error::RenderError;
use crate::film::Film;

/// How many sprites lie side by side.
const COUNT: u32 = 64;
/// The width of each sprite on the wall.
const WIDTH_PX: u32 = 32;

#[test]
fn each_sprite_keeps_its_colour_to_its_edges_as_pictures_of_all_sizes_come_and_go() {
    let mut film = Film::new(&open_gpu(), [COUNT * WIDTH_PX, 16], 1.0, Box::new(World)).unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut sprite = |index: u32| {
        let size = rng.choice([[1, 1], [3, 2], [700, 200], [1024, 256], [1100, 9]]).unwrap();
        let colour = [rng.u8(..), rng.u8(..), rng.u8(..), u8::MAX];
        let corner =
            |step: u32| WallPoint::new(f64::from(index + step) / f64::from(COUNT), step.into());
        Sprite {
            picture: Arc::new(Picture::from_fn(size, |_, _| colour)),
            corners: [0, 1].map(corner),
            opacity: 1.0,
        }
    };
    let mut sprites: Vec<_> = (0..COUNT).map(&mut sprite).collect();
    for number in 0..6 {
        let frame = frame(&[Layer::Sprites(sprites.clone())], 0.0);
        let check = |rows: &[u8]| {
            for (at, pixel) in (0..).zip(rows.chunks(3)) {
                let expected = sprites[(at / WIDTH_PX % COUNT) as usize].picture.pixels()[0];
                assert!(
                    pixel.iter().zip(expected).all(|(&a, b)| a.abs_diff(b) <= 1),
                    "pixel {at} in frame {number}"
                );
            }
            assert_eq!(rows.len() as u32, 3 * COUNT * WIDTH_PX * 16);
            Ok::<_, RenderError>(())
        };
        film.draw(&frame, check).unwrap();
        (number % 3..COUNT).step_by(3).for_each(|index| sprites[index as usize] = sprite(index));
    }
}
