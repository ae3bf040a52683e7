//! The curators' work: their files, labels, photos, webcams, tours and sound.

mod files;
mod photos;
mod sound;
mod wall;
mod webcams;

const EXAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../config/examples/museum/site.toml");
