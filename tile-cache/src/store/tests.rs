use perigon_geometry::{Bounds, TileId};

use super::*;
use crate::region::Region;

fn tile(level: u8, n: u32) -> TileId {
    TileId::new(level, n % 32, n / 32).unwrap()
}

fn record() -> TileRecord {
    TileRecord { picture: Some(vec![7; 8000].into()), ..TileRecord::default() }
}

fn du(folder: &Path) -> u64 {
    let output = std::process::Command::new("du").args(["-s", "-B1"]).arg(folder).output().unwrap();
    String::from_utf8(output.stdout).unwrap().split('\t').next().unwrap().parse().unwrap()
}

#[tokio::test]
async fn the_least_used_go_first_and_pinned_and_coarse_tiles_stay() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path(), 1 << 20).unwrap();
    let coarse = tile(5, 0);
    let pinned = tile(12, 0);
    let favourite = tile(12, 1);
    store
        .change_catalogue("a", |catalogue| {
            catalogue.pins.push(Region::of_box(pinned.bounds(), 12..=12))
        })
        .unwrap();
    [coarse, pinned, favourite]
        .into_iter()
        .for_each(|tile| store.put("a", tile, &record()).unwrap());
    store.get("a", favourite).await.unwrap();
    for n in 2..1000 {
        store.put("a", tile(12, n), &record()).unwrap();
        assert!(n % 20 != 0 || du(folder.path()) <= 1 << 20);
    }
    assert_eq!(
        [coarse, pinned, favourite, tile(12, 2), tile(12, 999)]
            .map(|tile| store.peek("a", tile).is_some()),
        [true, true, true, false, true]
    );
    assert!(store.usage()["a"][&12].tiles > 70);
}

#[test]
fn a_quota_full_of_pins_refuses_more_until_they_are_lifted() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path(), 400_000).unwrap();
    store
        .change_catalogue("a", |catalogue| {
            catalogue.pins.push(Region::of_box(Bounds::WORLD, 9..=9))
        })
        .unwrap();
    let outcomes: Vec<_> = (0..60).map(|n| store.put("a", tile(9, n), &record())).collect();
    assert_eq!(
        (&outcomes[0], &outcomes[59], store.write_error()),
        (&Ok(()), &Err(WriteError::Quota), Some(WriteError::Quota))
    );
    store.change_catalogue("a", |catalogue| catalogue.pins.clear()).unwrap();
    assert_eq!((store.put("a", tile(9, 60), &record()), store.write_error()), (Ok(()), None));
}

#[test]
fn a_folder_that_is_in_use_foreign_or_newer_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let write_error = |name: &str| {
        format!("{:#}", Store::open(&folder.path().join(name), 1 << 20).err().unwrap())
    };
    let _owner = Store::open(&folder.path().join("used"), 1 << 20).unwrap();
    assert!(write_error("used").contains("another process"));
    std::fs::create_dir_all(folder.path().join("foreign/index")).unwrap();
    assert!(
        write_error("foreign").contains("not a tile store")
            && folder.path().join("foreign/index").exists()
    );
    std::fs::write(folder.path().join("foreign/store.json"), "{\"version\": 2}").unwrap();
    assert!(write_error("foreign").contains("version 2"));
}
