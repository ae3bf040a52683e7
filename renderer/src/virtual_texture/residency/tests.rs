use std::collections::HashMap;

use perigon_geometry::{Hemisphere, TileId};

use super::*;

#[derive(Clone, Default)]
struct FakeSupply {
    ready: HashMap<ExtendedTileId, Delivery>,
    requests: Vec<ExtendedTileId>,
}

impl TileSupply for FakeSupply {
    fn request(&mut self, tiles: &[ExtendedTileId]) {
        self.requests = tiles.to_vec();
    }

    fn delivery(&self, tile: ExtendedTileId) -> Option<Delivery> {
        self.ready.get(&tile).cloned()
    }

    fn another(&self) -> Box<dyn TileSupply> {
        Box::new(self.clone())
    }
}

struct Fixture {
    residency: Residency,
    supply: FakeSupply,
    /// The grey of the tile in each slot.
    pool: HashMap<u16, u8>,
    uploads: usize,
}

impl Fixture {
    fn new(slots: u32, timing: Timing) -> Self {
        Self {
            residency: Residency::new(slots, timing),
            supply: FakeSupply::default(),
            pool: HashMap::from([(0, 0)]),
            uploads: 0,
        }
    }

    fn deliver(&mut self, id: ExtendedTileId, grey: Option<u8>, finality: Finality) {
        let pixels = grey.map(|grey| Arc::new(TilePixels::new(vec![[grey; 4]])));
        self.supply.ready.insert(id, Delivery { pixels, finality });
    }

    /// The grey that the last of the tiles shows.
    fn show(&mut self, tiles: &[ExtendedTileId], time_s: f64) -> f64 {
        let needed: Vec<_> = tiles
            .iter()
            .map(|&id| NeededTile {
                id,
                parent: tiles.iter().position(|&other| Some(other) == id.parent()),
                hemisphere: Hemisphere::Near,
                finest_level: id.level().into(),
            })
            .collect();
        self.residency.update(
            &needed,
            time_s,
            &mut self.supply,
            |Upload { slot, pixels, .. }| {
                self.pool.insert(slot, pixels.texels()[0][0]);
                self.uploads += 1;
            },
        );
        let TileMix { under, over, opacity } = self.residency.mixes(&needed).last().unwrap();
        f64::from(self.pool[&under.slot]) * (1.0 - opacity)
            + f64::from(self.pool[&over.slot]) * opacity
    }
}

fn chain(levels: u8) -> Vec<ExtendedTileId> {
    (0..levels).map(|level| TileId::new(level, 0, 0).unwrap().into()).collect()
}

#[test]
fn tiles_fade_in_one_after_another_without_a_jump() {
    let mut fixture = Fixture::new(8, Timing::Live);
    let tiles = chain(3);
    for (&id, grey) in tiles.iter().zip([100, 200, 40]) {
        fixture.deliver(id, Some(grey), Finality::Final);
    }
    let greys = [0.0, 0.5, 1.0, 1.5, 2.0].map(|fades| fixture.show(&tiles, fades * FADE_S));
    assert_eq!(greys, [100.0, 150.0, 200.0, 120.0, 40.0]);
    assert!(fixture.residency.is_final());
}

#[test]
fn a_missing_or_late_tile_shows_its_best_ancestor() {
    let mut fixture = Fixture::new(8, Timing::Blocking);
    let tiles = chain(4);
    for (&id, grey) in tiles.iter().zip([Some(10), Some(20), None]) {
        fixture.deliver(id, grey, Finality::Final);
    }
    assert_eq!(fixture.show(&tiles, 0.0), 20.0);
    assert_eq!((fixture.residency.awaited(), &fixture.supply.requests[..]), (1, &tiles[3..]));
    fixture.deliver(tiles[3], Some(40), Finality::Final);
    assert_eq!(fixture.show(&tiles, 0.0), 40.0);
}

#[test]
fn a_stand_in_fades_into_the_real_tile_and_gives_its_slot_back() {
    let mut fixture = Fixture::new(3, Timing::Live);
    let tiles = chain(1);
    fixture.deliver(tiles[0], Some(100), Finality::Interim);
    assert_eq!([0.0, 1.0].map(|time_s| fixture.show(&tiles, time_s)), [100.0, 100.0]);
    fixture.deliver(tiles[0], Some(200), Finality::Final);
    assert_eq!(
        [2.0, 2.0 + FADE_S / 2.0, 3.0].map(|time_s| fixture.show(&tiles, time_s)),
        [100.0, 150.0, 200.0]
    );
    assert_eq!((fixture.uploads, fixture.residency.free_slots.len()), (2, 1));
}

#[test]
fn a_flawed_tile_counts_as_sharp_but_stays_on_the_list() {
    let mut fixture = Fixture::new(3, Timing::Blocking);
    let tiles = chain(1);
    fixture.deliver(tiles[0], Some(100), Finality::Flawed);
    fixture.show(&tiles, 0.0);
    assert!(fixture.residency.is_sharp() && !fixture.residency.is_final());
    assert_eq!(fixture.supply.requests, tiles);
}

#[test]
fn a_frame_uploads_only_its_share() {
    let mut fixture = Fixture::new(481, Timing::Live);
    let tiles = chain(20);
    tiles.iter().for_each(|&id| fixture.deliver(id, Some(1), Finality::Final));
    fixture.show(&tiles, 1.0 / 60.0);
    assert_eq!((fixture.uploads, fixture.residency.awaited()), (8, 12));
}

#[test]
fn a_full_pool_keeps_the_coarse_tiles_and_comes_to_rest() {
    let mut fixture = Fixture::new(3, Timing::Blocking);
    let tiles = chain(4);
    tiles.iter().for_each(|&id| fixture.deliver(id, Some(id.level()), Finality::Final));
    assert_eq!(fixture.show(&tiles, 0.0), 1.0);
    assert!(fixture.residency.is_final());
}

#[test]
fn a_long_wander_shows_the_right_tiles_and_remembers_few() {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut fixture = Fixture::new(12, Timing::Blocking);
    let grey = |id: ExtendedTileId| {
        (id.level() < 7).then_some((id.x() * 7 + id.y() as u32 * 13) as u8 ^ id.level())
    };
    for _ in 0..300 {
        let leaf = ExtendedTileId::from(TileId::new(9, rng.u32(..512), rng.u32(..512)).unwrap());
        let mut tiles: Vec<_> = leaf.ancestors().chain([leaf]).collect();
        tiles.sort();
        fixture.supply.ready.clear();
        tiles.iter().for_each(|&id| fixture.deliver(id, grey(id), Finality::Final));
        assert_eq!(fixture.show(&tiles, 0.0), f64::from(grey(tiles[6]).unwrap()));
        assert!(fixture.residency.tiles.len() < 60 && fixture.pool.len() <= 12);
    }
}
