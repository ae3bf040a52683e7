use std::io::Cursor;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};

use async_trait::async_trait;
use image::{ImageFormat, Rgba, RgbaImage};
use perigon_frame::{Delivery, Finality, TileSupply, Timing};
use perigon_geometry::{Bounds, ExtendedTileId, LatLon, TileId};
use perigon_tile_cache::{Backend, Coverage, Source, TileBytes, TileError, Urgency};

use crate::imagery::Imagery;
use crate::patch::{GUTTER, SIDE};

type Answer = Result<Option<TileBytes>, TileError>;

/// A remote layer. Where its function gives `None`, it never answers.
struct Fake<F>(F);

#[async_trait]
impl<F: Fn(TileId) -> Option<Answer> + Send + Sync> Backend for Fake<F> {
    async fn read(&self, tile: TileId, _: Urgency) -> Answer {
        match (self.0)(tile) {
            Some(answer) => answer,
            None => std::future::pending().await,
        }
    }

    fn is_remote(&self) -> bool {
        true
    }
}

fn source(finest: u8, answer: impl Fn(TileId) -> Option<Answer> + Send + Sync + 'static) -> Source {
    Source::new(
        "fake",
        Coverage { levels: 0..=finest, ..Coverage::default() },
        Arc::new(Fake(answer)),
    )
}

fn png(side: u32, pixel: impl Fn(u32, u32) -> [u8; 4]) -> Option<Answer> {
    let mut bytes = Cursor::new(Vec::new());
    RgbaImage::from_fn(side, side, |x, y| Rgba(pixel(x, y)))
        .write_to(&mut bytes, ImageFormat::Png)
        .unwrap();
    Some(Ok(Some(bytes.into_inner().into())))
}

fn plain(finest: u8, colour: [u8; 4]) -> Source {
    source(finest, move |_| png(256, |_, _| colour))
}

fn tile(level: u8, x: u32, y: u32) -> TileId {
    TileId::new(level, x, y).unwrap()
}

fn await_delivery(
    supply: &mut dyn TileSupply,
    tile: impl Into<ExtendedTileId>,
    finality: Finality,
) -> Option<Vec<[u8; 4]>> {
    let tile = tile.into();
    supply.request(&[tile]);
    let started = Instant::now();
    loop {
        match supply.delivery(tile) {
            Some(Delivery { pixels, finality: found }) if found == finality => {
                return pixels.map(|pixels| pixels.texels().to_vec());
            }
            _ => assert!(
                started.elapsed() < Duration::from_secs(60),
                "no {finality:?} delivery of {tile:?}"
            ),
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn composed(sources: Vec<Source>, tile: impl Into<ExtendedTileId>) -> Option<Vec<[u8; 4]>> {
    await_delivery(
        &mut *Imagery::from_sources(sources, Timing::Blocking).unwrap().supply(),
        tile,
        Finality::Final,
    )
}

#[test]
fn the_embedded_earth_has_sand_sea_and_ice_in_their_places() {
    let colour_at = |lat, lon, level| {
        let point = LatLon::new(lat, lon).into();
        let id = TileId::containing(point, level);
        let px =
            |fraction: f64| (fraction * f64::from(id.level_side())).fract() * 256.0 + GUTTER as f64;
        composed(Vec::new(), id).unwrap()[px(point.y) as usize * SIDE + px(point.x) as usize]
    };
    for level in [0, 3, 5] {
        let sand = colour_at(23.0, 20.0, level);
        let sea = colour_at(-30.0, -179.9, level);
        let ice = colour_at(75.0, -40.0, level);
        assert!(
            sand[0] > 140 && sand[0] > sand[2] + 30 && sea[0] < 40 && ice[2] > 240,
            "{sand:?} {sea:?} {ice:?}"
        );
    }
    assert_eq!(composed(Vec::new(), tile(6, 30, 30)), None);
}

#[test]
fn gutters_hold_the_neighbours_at_either_tile_size_and_across_the_date_line() {
    for side in [256, 512] {
        let world_px = move |id: TileId| {
            png(side, |x, y| {
                [
                    (id.x() * side + x) as u8,
                    ((id.x() * side + x) >> 8) as u8,
                    (id.y() * side + y) as u8,
                    255,
                ]
            })
        };
        let texels = composed(vec![source(3, world_px)], tile(3, 0, 5)).unwrap();
        for (index, texel) in texels.into_iter().enumerate() {
            let x = (index % SIDE + 2048 - GUTTER) % 2048;
            let y = index / SIDE + 5 * 256 - GUTTER;
            assert_eq!(texel, [x as u8, (x >> 8) as u8, y as u8, 255], "{side} px, texel {index}");
        }
    }
}

#[test]
fn a_512_pixel_layer_has_one_more_level() {
    let layer = || vec![source(6, |_| png(512, |_, _| [1, 2, 3, 255]))];
    assert_eq!(
        [0, 7, 8].map(|level| composed(layer(), tile(level, 0, 0)).map(|texels| texels[9])),
        [Some([1, 2, 3, 255]), Some([1, 2, 3, 255]), None]
    );
}

#[test]
fn a_coarse_translucent_layer_mixes_over_a_fine_one_in_linear_light() {
    let texels =
        composed(vec![plain(10, [0, 0, 255, 255]), plain(2, [255, 0, 0, 128])], tile(10, 5, 5))
            .unwrap();
    assert!(texels.iter().all(|&texel| texel == [188, 0, 187, 255]), "{:?}", texels[0]);
}

#[test]
fn a_layer_under_an_opaque_one_is_never_asked() {
    let hidden = source(10, |_| panic!("asked"));
    assert_eq!(composed(vec![hidden, plain(2, [9, 9, 9, 255])], tile(4, 5, 5)), None);
}

#[test]
fn a_layer_ends_at_its_bounds() {
    let coverage = Coverage {
        bounds: Bounds::new([90.0, -80.0, 135.0, 80.0]).unwrap(),
        ..Coverage::default()
    };
    let red = Source::new("red", coverage, Arc::new(Fake(|_| png(256, |_, _| [255, 0, 0, 255]))));
    let texels = composed(vec![plain(5, [0, 255, 0, 255]), red], tile(2, 3, 1)).unwrap();
    assert_eq!([0, 1, 128, 129].map(|x| texels[100 * SIDE + GUTTER - 1 + x][0]), [0, 255, 255, 0]);
}

#[test]
fn a_cap_goes_on_from_the_last_row_and_fades_into_its_mean() {
    // Black and white halves of the world, on a red that tells north from south.
    let halves = |id: TileId| {
        let is_second = move |tile: u32, px| (tile * 256 + px) >> (id.level() + 7) == 1;
        png(256, |x, y| {
            [is_second(id.y(), y), is_second(id.x(), x), false, true].map(|is| 255 * u8::from(is))
        })
    };
    for (y, red, first_row) in [(-1, 0, GUTTER + 255), (4, 255, GUTTER)] {
        let row_of = |level, y| {
            let pyramid =
                std::iter::successors(Some(Vec::from_iter(ExtendedTileId::roots())), |ids| {
                    Some(ids.iter().flat_map(|id| id.children()).collect())
                });
            pyramid.into_iter().nth(level).unwrap().into_iter().filter(move |id| id.y() == y)
        };
        for id in row_of(2, y) {
            let texels = composed(vec![source(2, halves)], id).unwrap();
            let green = if id.x() < 2 { 0 } else { 255 };
            let edge = texels[first_row * SIDE + 128];
            let deep = texels[128 * SIDE + 128];
            assert!(edge[0] == red && edge[1].abs_diff(green) < 30, "{edge:?} in {id:?}");
            assert_eq!(deep, [red, 188, 0, 255], "{id:?}");
        }
        for id in row_of(2, y + y.signum()) {
            assert_eq!(composed(vec![source(2, halves)], id), None);
        }
    }
}

#[test]
fn two_gpus_cause_one_fetch_of_each_tile() {
    static FETCHES: AtomicUsize = AtomicUsize::new(0);
    let counted = source(8, |id| {
        FETCHES.fetch_add(usize::from(id.level() == 8), SeqCst);
        png(256, |_, _| [5; 4].map(|c| c * 51))
    });
    let imagery = Imagery::from_sources(vec![counted], Timing::Live).unwrap();
    for x in [10, 10, 11] {
        await_delivery(&mut *imagery.supply(), tile(8, x, 10), Finality::Final);
    }
    assert_eq!(FETCHES.load(SeqCst), 4 * 3);
}

#[test]
fn a_layer_that_never_answers_does_not_keep_the_others_off_the_wall() {
    let imagery = Imagery::from_sources(vec![source(8, |_| None)], Timing::Live).unwrap();
    assert_eq!(
        await_delivery(&mut *imagery.supply(), tile(2, 1, 1), Finality::Interim),
        composed(Vec::new(), tile(2, 1, 1))
    );
}

#[test]
fn a_failed_tile_is_reported_once_and_comes_back() {
    static IS_DOWN: AtomicBool = AtomicBool::new(true);
    let target = tile(8, 3, 3);
    let flaky = source(8, move |id| match id == target && IS_DOWN.load(SeqCst) {
        true => Some(Err(TileError::Unavailable("down".to_owned()))),
        false => png(256, |_, _| [id.level(), 0, 0, 255]),
    });
    let imagery = Imagery::from_sources(vec![flaky], Timing::Live).unwrap();
    let mut supply = imagery.supply();
    assert_eq!(await_delivery(&mut *supply, target, Finality::Flawed), None);
    await_delivery(&mut *imagery.supply(), tile(8, 4, 3), Finality::Flawed);
    IS_DOWN.store(false, SeqCst);
    assert_eq!(await_delivery(&mut *supply, target, Finality::Final).unwrap()[0], [8, 0, 0, 255]);
    assert_eq!(imagery.faults().lines(9), ["tile 8/3/3 of fake could not be had: down"]);
}
