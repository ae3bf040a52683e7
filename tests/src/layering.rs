//! Each crate is kept from what docs/code-map.md says it must not know.

use std::collections::BTreeSet;

use crate::support::*;

/// The names of the crates that a crate is built with, down to a depth.
fn dependencies(name: &str, depth: u32) -> BTreeSet<String> {
    let mut tree = std::process::Command::new(env!("CARGO"));
    let words =
        format!("tree --frozen --edges normal --prefix none --depth {depth} --package {name}");
    let lines = tree.args(words.split(' ')).current_dir(env!("CARGO_MANIFEST_DIR")).succeeds();
    lines.lines().skip(1).filter_map(|line| line.split(' ').next()).map(str::to_owned).collect()
}

#[test]
fn the_show_depends_only_on_pure_crates() {
    let allowed = "anyhow dyn-clone glam perigon-geometry perigon-model perigon-places rustc-hash serde serde_json";
    assert_eq!(Vec::from_iter(dependencies("perigon-show", 1)).join(" "), allowed);
}

#[test]
fn no_crate_depends_on_what_it_must_not_know_even_through_another() {
    for (name, forbidden) in [
        ("show", "jiff libc perigon-config perigon-exhibits tokio wgpu"),
        ("frame", "wgpu"),
        ("renderer", "axum perigon-exhibits perigon-show reqwest"),
        ("imagery", "perigon-show wgpu"),
        ("content", "perigon-frame wgpu"),
        ("overlay", "perigon-exhibits perigon-media wgpu winit"),
        ("media", "perigon-show wgpu"),
        ("exhibits", "perigon-console wgpu winit"),
        ("osc", "perigon-frame wgpu"),
        ("supervisor", "wgpu"),
        ("rig", "perigon-console winit"),
        ("console", "perigon winit"),
    ] {
        let all = dependencies(&format!("perigon-{name}"), 99);
        let found: Vec<_> = forbidden.split(' ').filter(|other| all.contains(*other)).collect();
        assert!(!all.is_empty() && found.is_empty(), "perigon-{name} depends on {found:?}");
    }
}
