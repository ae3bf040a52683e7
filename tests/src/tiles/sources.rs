//! WMS, PMTiles on a real web server, and local files behind the daemon.

use std::f64::consts::TAU;

use pmtiles::{PmTilesWriter, TileCoord, TileType};

use super::*;
use crate::layers::{self, EXPECTED, VIEW};

struct Nginx {
    url: String,
    _process: Killed,
}

impl Nginx {
    /// Serves the files in a folder.
    fn start(scratch: &Scratch) -> Self {
        let folder = scratch.path("");
        let address = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        let drafts: String = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
            .map(|kind| format!("{kind}_temp_path {folder};"))
            .concat();
        let server = format!(
            "server {{ listen {address}; root {folder}; location /whole/ {{ alias {folder}; max_ranges 0; }} }}"
        );
        let config = format!(
            "daemon off; master_process off; pid {folder}pid; events {{}} http {{ access_log off; {drafts} {server} }}"
        );
        let process = tool(&format!(
            "/usr/sbin/nginx -e {folder}errors -c {}",
            scratch.write("nginx.conf", config)
        ))
        .spawn()
        .unwrap();
        let nginx = Self { url: format!("http://{address}"), _process: Killed(process) };
        eventually("nginx answers", || try_get(&nginx.url));
        nginx
    }
}

#[test]
fn an_export_on_a_web_server_is_read_by_ranges_even_after_it_is_replaced() {
    let scratch = Scratch::new();
    let other = Scratch::new();
    let export = |server: TileServer, name: &str| {
        tiles(&format!(
            "seed {name} --dir {} --bounds -180,-90,180,90 --levels 2 --source {name}={}",
            other.path("store"),
            server.template()
        ))
        .succeeds();
        tiles(&format!(
            "export {name} {} --dir {}",
            scratch.path("world.pmtiles"),
            other.path("store")
        ))
        .succeeds();
    };
    export(TileServer::new(layers::png), "first");
    let nginx = Nginx::start(&scratch);
    assert_alike(
        "ranges",
        &render(&format!("{VIEW} --tiles {}/world.pmtiles", nginx.url)),
        &EXPECTED,
        IDENTICAL,
    );
    assert_mentions(
        &perigon(&format!(
            "render --size 99x9 --out /dev/null --tiles {}/whole/world.pmtiles",
            nginx.url
        ))
        .fails(),
        &["range requests"],
    );

    let daemon = serve(&scratch, &format!("--source a={}/world.pmtiles", nginx.url));
    assert_eq!(
        [daemon.get("/tiles/a/2/1/1"), daemon.get("/tiles/a/3/1/1")].map(|answer| answer.0),
        [200, 404]
    );
    export(upstream(), "second");
    assert_eq!(
        eventually("the new file is read", || Some(daemon.get("/tiles/a/2/3/2"))
            .filter(|answer| answer.0 == 200))
        .1,
        picture([2, 3, 2])
    );
}

#[test]
fn a_wms_and_local_files_give_the_same_picture_through_the_daemon() {
    let wms = TileServer::raw(|request| {
        let query = request.uri().query().unwrap();
        assert_mentions(query, &["REQUEST=GetMap", "CRS=EPSG:3857", "WIDTH=256", "layers=ortho"]);
        let edges: Vec<_> = query
            .split("BBOX=")
            .nth(1)
            .unwrap()
            .split(',')
            .map(|m| m.parse::<f64>().unwrap() / (TAU * RADIUS_M))
            .collect();
        let side = edges[2] - edges[0];
        found_or_404(layers::png(
            [-side.log2(), (edges[0] + 0.5) / side, (0.5 - edges[3]) / side]
                .map(|number| number.round() as u32),
        ))
    });
    let scratch = Scratch::new();
    for tile @ [level, x, y] in layers::all_tiles() {
        drop(scratch.write(&format!("xyz/{level}/{x}/{y}.png"), layers::png(tile).unwrap()));
    }
    let daemon = serve(
        &scratch,
        &format!(
            "--source wms={}/?SERVICE=WMS&layers=ortho --source files={}",
            wms.url,
            scratch.path("xyz")
        ),
    );
    for name in ["wms", "files"] {
        assert_alike(
            name,
            &render(&format!("{VIEW} --tiles {}/tiles/{name}", daemon.url)),
            &EXPECTED,
            IDENTICAL,
        );
    }
    scratch.write("xyz/0/0/0.png", "oops");
    assert_eq!(daemon.get("/tiles/files/0/0/0").0, 502);
}

#[test]
fn an_archives_header_is_taken_as_its_specification_means_it() {
    let scratch = Scratch::new();
    let gzip = |bytes: &[u8]| {
        tool(&format!("gzip -c {}", scratch.write("plain", bytes))).output().unwrap().stdout
    };
    // Bytes 98 and 99 are the tiles' compression and their type.
    let archive = |name: &str, header: [u8; 2], tile: &[u8]| {
        let mut file = std::io::Cursor::new(Vec::new());
        let mut writer = PmTilesWriter::new(TileType::Png).create(&mut file).unwrap();
        writer.add_tile(TileCoord::new(0, 0, 0).unwrap(), tile).unwrap();
        writer.finalize().unwrap();
        file.get_mut()[98..100].copy_from_slice(&header);
        format!(" --source {name}={}", scratch.write(&format!("{name}.pmtiles"), file.get_ref()))
    };
    let tile = picture([0, 0, 0]);
    let sources = [
        archive("unknown", [0, 0], &tile),
        archive("gzip", [2, 2], &gzip(&tile)),
        archive("huge", [2, 2], &gzip(&vec![0; 9 << 20])),
    ];
    let daemon = serve(&scratch, &sources.concat());
    assert_eq!(daemon.get("/tiles/unknown/0/0/0"), (200, tile.clone()));
    assert_eq!(daemon.get("/tiles/gzip/0/0/0"), (200, tile.clone()));
    assert_mentions(&daemon.text("/tiles/huge/0/0/0"), &["limit of 8 MiB"]);

    let refusal = |source: &str| {
        tiles(&format!("serve --listen 0 --dir {} {source}", scratch.path("other"))).fails()
    };
    for (header, cause) in [([1, 5], "AVIF"), ([1, 6], "vector tiles"), ([4, 2], "Zstandard")] {
        assert_mentions(&refusal(&archive("a", header, &tile)), &[cause]);
    }
    let schema =
        "CREATE TABLE tiles AS SELECT 0 zoom_level, 0 tile_column, 0 tile_row, '' tile_data;
        CREATE TABLE metadata AS SELECT 'format' name, 'application/vnd.mapbox-vector-tile' value";
    rusqlite::Connection::open(scratch.path("a.mbtiles")).unwrap().execute_batch(schema).unwrap();
    assert_mentions(
        &refusal(&format!("--source a={}", scratch.path("a.mbtiles"))),
        &["vector tiles"],
    );
}
