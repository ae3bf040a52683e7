//! No source files of a crate import each other in a circle.

mod imports;
mod modules;

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

use imports::{Imports, imports_of_crate};

/// The `lib.rs` and `main.rs` of every crate under `dir`.
fn crate_roots(dir: &Path) -> Vec<PathBuf> {
    let mut roots = Vec::new();
    for entry in fs::read_dir(dir).unwrap() {
        let entry = entry.unwrap();
        let name = entry.file_name().to_string_lossy().into_owned();
        if name == "Cargo.toml" {
            let candidates = ["src/lib.rs", "src/main.rs"].map(|root| dir.join(root));
            roots.extend(candidates.into_iter().filter(|root| root.exists()));
        } else if entry.file_type().unwrap().is_dir() && name != "target" && !name.starts_with('.')
        {
            roots.extend(crate_roots(&entry.path()));
        }
    }
    roots.sort();
    roots
}

/// The files that `start` imports, directly or through others.
fn reachable<'a>(imports: &'a Imports, start: &'a PathBuf) -> BTreeSet<&'a PathBuf> {
    let mut found = BTreeSet::new();
    let mut pending = vec![start];
    while let Some(file) = pending.pop() {
        if let Some(targets) = imports.get(file) {
            pending.extend(targets.keys().filter(|target| found.insert(*target)));
        }
    }
    found
}

/// Describes each circle in the crates under `project`, with a line for each of its edges.
fn circles(project: &Path) -> Vec<String> {
    let short = |file: &Path| file.strip_prefix(project).unwrap().display().to_string();
    let mut descriptions = BTreeSet::new();
    for root in crate_roots(project) {
        let imports = imports_of_crate(&root);
        for start in imports.keys() {
            let mut circle = reachable(&imports, start);
            circle.retain(|file| reachable(&imports, file).contains(start));
            let mut edges = Vec::new();
            for file in &circle {
                for (target, names) in imports[*file].iter().filter(|edge| circle.contains(edge.0))
                {
                    let names = Vec::from_iter(names.iter().cloned()).join(", ");
                    edges.push(format!("{} -> {}: {names}", short(file), short(target)));
                }
            }
            if !edges.is_empty() {
                descriptions.insert(edges.join("\n"));
            }
        }
    }
    descriptions.into_iter().collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    assert!(crate_roots(project).contains(&project.join("geometry/src/lib.rs")));
    let circles = circles(project);
    assert!(circles.is_empty(), "files import each other:\n\n{}\n", circles.join("\n\n"));
}

#[test]
fn a_circle_is_found_through_re_exports_and_macros_but_not_through_tests() {
    let project = tempfile::tempdir().unwrap();
    fs::create_dir_all(project.path().join("src/b")).unwrap();
    for (file, text) in [
        ("Cargo.toml", ""),
        ("src/lib.rs", "mod a; mod b; mod d; pub use a::A; pub use d::D;"),
        ("src/a.rs", "use crate::{D, b::B as Other}; pub struct A(Other, D);"),
        ("src/b/mod.rs", "mod c; pub use c::make; pub struct B; fn f() { make(); }"),
        ("src/b/c.rs", "pub fn make() { dbg!([crate::A::new(); 2]); }"),
        ("src/d.rs", "pub struct D; #[cfg(test)] mod tests { use crate::A; }"),
    ] {
        fs::write(project.path().join(file), text).unwrap();
    }
    let expected = "src/a.rs -> src/b/mod.rs: B\n\
                    src/b/c.rs -> src/a.rs: A\n\
                    src/b/mod.rs -> src/b/c.rs: make";
    assert_eq!(circles(project.path()), [expected]);
}
