//! `perigon-tiles`, and the same cache inside `perigon`.

mod commands;
mod durability;
mod show;
mod sources;
mod upstream;

use std::path::PathBuf;
use std::process::Command;

use image::{ImageFormat, Rgb, RgbImage};

use crate::support::*;

fn tiles(words: &str) -> Command {
    program("perigon-tiles", words)
}

fn serve(scratch: &Scratch, words: &str) -> Running {
    Running::start(&mut tiles(&format!("serve --dir {} {words}", scratch.path("store"))))
}

/// A small picture that no other tile has.
fn picture([level, x, y]: Tile) -> Vec<u8> {
    let mut rng =
        fastrand::Rng::with_seed(u64::from(level) << 50 | u64::from(x) << 25 | u64::from(y));
    encode(
        RgbImage::from_fn(32, 32, |_, _| Rgb([rng.u8(..), rng.u8(..), rng.u8(..)])),
        ImageFormat::Png,
    )
}

fn upstream() -> TileServer {
    TileServer::new(|tile| Some(picture(tile)))
}

fn path([level, x, y]: Tile) -> String {
    format!("/tiles/a/{level}/{x}/{y}")
}

fn files_in(folder: &str) -> Vec<PathBuf> {
    tool(&format!("find {folder} -type f")).succeeds().lines().map(PathBuf::from).collect()
}

/// Sends a request without waiting for its status and body.
fn request(daemon: &Running, tile: Tile, purpose: &str) -> tokio::task::JoinHandle<(u16, Vec<u8>)> {
    let request =
        CLIENT.get(format!("{}{}", daemon.url, path(tile))).header("sec-purpose", purpose);
    RUNTIME.spawn(async {
        let response = request.send().await.unwrap();
        (response.status().as_u16(), response.bytes().await.unwrap().to_vec())
    })
}
