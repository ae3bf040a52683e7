use std::collections::{HashMap, HashSet};
use std::f64::consts::FRAC_PI_2;

use super::*;
use crate::panorama::tests::random_panorama;
use crate::{LatLon, PixelSize, Projection, View, detail_level, span_of_pixels};

/// The tile that the shader looks up for a pixel.
fn shown_at(
    panorama: &Panorama,
    point: WallPoint,
    pixel: PixelSize,
    quality: Quality,
) -> Option<(ExtendedTileId, Hemisphere)> {
    let level = detail_level(panorama, point, pixel, quality)?.ceil() as u8;
    let is_near = panorama.distance_rad_at(panorama.stripe_from_wall(point)?.v)? <= FRAC_PI_2;
    let tile = ExtendedTileId::containing(panorama.sphere_from_wall(point)?.into(), level);
    Some((tile, if is_near { Hemisphere::Near } else { Hemisphere::Far }))
}

#[test]
fn every_pixel_finds_its_tile_and_every_tile_its_parent() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..600 {
        let pixels = rng.choice([[8192, 928], [1600, 600], [720, 4000], [64, 64]]).unwrap();
        let span = span_of_pixels(pixels) * rng.choice([1.0, 0.8, 3.0]).unwrap();
        let panorama = random_panorama(&mut rng, span);
        let left = rng.f64() - 0.5;
        let width = rng.choice([0.02, 0.19, 1.0]).unwrap();
        let (min, max) = (WallPoint::new(left, 0.0), WallPoint::new(left + width, 1.0));
        let sector = Sector { min, max, ..Sector::whole_wall(pixels) };

        let quality = rng.choice(Quality::ALL).unwrap();
        let mut listed = HashSet::new();
        let needed = cover(&panorama, &[sector], quality);
        for &NeededTile { id, hemisphere, parent, .. } in &needed {
            assert_eq!(parent.map(|index| needed[index].id), id.parent());
            assert!(id.parent().is_none_or(|parent| listed.contains(&(parent, hemisphere))));
            assert!(listed.insert((id, hemisphere)), "{id:?} is listed twice");
        }
        let by_id: HashMap<_, _> = visible_tiles(&panorama, &[sector])
            .into_iter()
            .map(|visible| ((visible.id, visible.hemisphere), visible))
            .collect();
        for _ in 0..500 {
            let point = WallPoint::new(left + width * rng.f64(), rng.f64());
            if let Some(tile) = shown_at(&panorama, point, sector.pixel, quality) {
                assert!(listed.contains(&tile), "{tile:?} at {point:?} of {panorama:?}");
                let place = panorama.sphere_from_wall(point).unwrap();
                let holding = (0..=24).filter_map(|level| {
                    by_id.get(&(ExtendedTileId::containing(place.into(), level), tile.1))
                });
                let u = panorama.stripe_from_wall(point).unwrap().u;
                let holding = holding.filter(|visible| {
                    (visible.u - u - (visible.u - u).round()).abs() <= visible.reach_u
                });
                assert!(
                    holding.count() == 1 || place.lat_deg.abs() > 89.999_98,
                    "{point:?} of {panorama:?}"
                );
            }
        }
    }
}

#[test]
fn few_tiles_are_listed_that_no_pixel_shows() {
    let pixels = [8192, 928];
    let view = View { centre: LatLon::new(40.8, -74.0), near_m: 1000.0, heading_deg: 0.0 };
    let panorama = Panorama {
        view,
        projection: Projection::Stereographic,
        span: span_of_pixels(pixels),
        opening_deg: 0.0,
    };
    let sector = Sector { max: WallPoint::new(0.35, 1.0), ..Sector::whole_wall(pixels) };
    let mut shown = HashSet::new();
    for (x, y) in (0..=700).flat_map(|x| (0..=200).map(move |y| (x, y))) {
        let point = WallPoint::new(f64::from(x) / 2000.0, f64::from(y) / 200.0);
        let (tile, _) = shown_at(&panorama, point, sector.pixel, Quality::Fast).unwrap();
        shown.extend(tile.ancestors().chain([tile]));
    }
    let listed = cover(&panorama, &[sector], Quality::Fast).len();
    assert!(listed * 100 <= shown.len() * 115, "{listed} listed for {} shown", shown.len());
}
