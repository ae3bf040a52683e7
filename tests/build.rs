//! Tests that need the reference data are ignored where it is not at hand.

use std::path::PathBuf;

fn main() {
    let beside_the_project =
        PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../shared/data/reference");
    let folder = std::env::var_os("PERIGON_REFERENCE").map_or(beside_the_project, PathBuf::from);
    println!("cargo::rerun-if-env-changed=PERIGON_REFERENCE");
    println!("cargo::rerun-if-changed={}", folder.display());
    println!("cargo::rustc-env=REFERENCE_FOLDER={}", folder.display());
    println!("cargo::rustc-check-cfg=cfg(has_reference)");
    if folder.is_dir() {
        println!("cargo::rustc-cfg=has_reference");
    }
}
