use perigon_geometry::{LatLon, Panorama, ExtendedTileId, Projection, View};

use super::*;
use crate::{Delivery, Film, Finality, Frame, Graphics, Picture, RenderError, TileSupply};

/// So many sprites side by side, each so many pixels wide.
const COUNT: u32 = 64;
const WIDTH_PX: u32 = 32;

struct NoImagery;

impl TileSupply for NoImagery {
    fn request(&mut self, _: &[ExtendedTileId]) {}

    fn delivery(&self, _: ExtendedTileId) -> Option<Delivery> {
        Some(Delivery { pixels: None, finality: Finality::Final })
    }

    fn another(&self) -> Box<dyn TileSupply> {
        Box::new(Self)
    }
}

#[test]
fn each_keeps_its_own_colour_to_its_edges_as_pictures_of_all_sizes_come_and_go() {
    let gpu = Graphics::new().unwrap().default_for(0).open().unwrap();
    let mut film = Film::new(&gpu, [COUNT * WIDTH_PX, 16], 1.0, Box::new(NoImagery)).unwrap();
    let view = View { centre: LatLon::new(0.0, 0.0), near_m: 1e6, heading_deg: 0.0 };
    let panorama =
        Panorama { view, projection: Projection::Stereographic, span: 0.05, opening_deg: 0.0 };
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
    for round in 0..6 {
        let frame = Frame {
            time_s: 0.0,
            panorama,
            wall_height_px: 16,
            sprites: sprites.clone(),
            calibrations: Vec::new(),
        };
        let check = |rows: &[u8]| {
            for (at, pixel) in (0..).zip(rows.chunks(3)) {
                let expected = sprites[(at / WIDTH_PX % COUNT) as usize].picture.pixels()[0];
                assert!(
                    pixel.iter().zip(expected).all(|(&a, b)| a.abs_diff(b) <= 1),
                    "pixel {at} in round {round}"
                );
            }
            assert_eq!(rows.len() as u32, 3 * COUNT * WIDTH_PX * 16);
            Ok::<_, RenderError>(())
        };
        film.draw(&frame, check).unwrap();
        (round % 3..COUNT).step_by(3).for_each(|index| sprites[index as usize] = sprite(index));
    }
}
