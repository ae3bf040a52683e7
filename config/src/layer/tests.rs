use std::path::Path;

use perigon_geometry::TileId;

use super::*;
use crate::section::read_text;

fn address(layer: &Layer) -> String {
    let Location::Url(template) = &layer.location else { panic!("{layer:?}") };
    template.expand(TileId::new(1, 1, 0).unwrap(), RowOrder::Xyz, "K")
}

#[test]
fn a_flag_and_a_table_mean_the_same_and_secrets_stay_out_of_the_name() {
    let url = "https://me:secret@example.org/{z}/{x}/{y}.jpg?key={key}";
    let options = "levels=2-14&rows=TMS&bounds=9,46,17,49&seed=no&rate=2.5&\
                   placeholder=etag:a,colour:ff0000";
    let flag: Layer = format!("{url}#{options}").parse().unwrap();
    let table = format!(
        "tiles = '{url}'\nlevels = [2, 14]\nrows = 'tms'\nbounds = [9, 46.0, 17, 49]\nseed = false\nrate = 2.5\nplaceholder = ['etag:a', 'color:#FF0000']"
    );
    assert_eq!(read_text(Path::new("site.toml"), &table, Layer::read), Ok(Some(flag.clone())));
    assert_eq!(flag.name, "https://example.org/{z}/{x}/{y}.jpg");
    assert_eq!(
        (flag.levels, flag.request_policy.forbids_seeding, flag.request_policy.placeholders.len()),
        (Some(2..=14), true, 2)
    );
    assert!(
        format!("{url}#level=3").parse::<Layer>().unwrap_err().contains("did you mean `levels`")
    );
}

#[test]
fn a_file_may_have_odd_characters_in_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let name = "{old} #a=1.mbtiles";
    std::fs::write(folder.path().join(name), "").unwrap();
    assert_eq!(
        Layer::parse(name, folder.path()).unwrap().location,
        Location::Path(folder.path().join(name))
    );
    assert!(Layer::parse("gone.mbtiles", folder.path()).unwrap_err().contains("no file or folder"));
}

#[test]
fn a_path_may_have_backslashes() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("maps")).unwrap();
    std::fs::write(folder.path().join("maps/a"), "").unwrap();
    for spec in ["maps/a", "maps/{z}/{x}/{y}.png", "maps#key_file=maps/a&placeholder=maps/a"] {
        let [plain, odd] =
            [spec, &spec.replace('/', "\\")].map(|spec| Layer::parse(spec, folder.path()).unwrap());
        assert_eq!((odd.location, odd.request_policy), (plain.location, plain.request_policy));
    }
}

#[test]
fn a_wms_address_is_completed_for_its_version() {
    let bbox = "WIDTH=256&HEIGHT=256&BBOX=0,0,20037508.342789244,20037508.342789244";
    let new: Layer =
        "http://example.org/ows?Service=WMS&request=GetCapabilities&layers=a,b".parse().unwrap();
    assert_eq!(
        address(&new),
        format!(
            "http://example.org/ows?Service=WMS&layers=a,b&VERSION=1.3.0&STYLES=&FORMAT=image/png&TRANSPARENT=TRUE&REQUEST=GetMap&CRS=EPSG:3857&{bbox}"
        )
    );
    let old: Layer =
        "http://example.org/?service=wms&version=1.1.1&layers=a&format=image/jpeg&k={key}"
            .parse()
            .unwrap();
    assert!(
        address(&old).ends_with(&format!(
            "&k=K&STYLES=&TRANSPARENT=TRUE&REQUEST=GetMap&SRS=EPSG:3857&{bbox}"
        ))
    );
    assert!("http://example.org/?service=wms".parse::<Layer>().unwrap_err().contains("layers="));
}

#[test]
fn presets_carry_their_terms_and_online_leaves_out_what_it_must() {
    let gibs: Layer = "gibs".parse().unwrap();
    assert!(address(&gibs).ends_with("/1/0/1.jpeg") && gibs.request_policy.forbids_seeding);
    assert!(!"preset:gibs#seed=true".parse::<Layer>().unwrap().request_policy.forbids_seeding);
    assert!(
        "https://{s}.tile.openstreetmap.org/{z}/{x}/{y}.png"
            .parse::<Layer>()
            .unwrap()
            .request_policy
            .forbids_prefetch
    );
    let online = online_layers();
    assert_eq!(online.len(), PRESETS.len() - 1);
    assert!(
        online
            .iter()
            .all(|layer| layer.name != "osm" && layer.credit.is_some() && layer.bounds.is_some())
    );
}
