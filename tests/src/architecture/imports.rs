//! Resolves the paths that a crate's modules mention to the files that define them.
//!
//! A `mod` declaration or a re-export is no import by itself. A path that leads through re-exports
//! imports the file at their end.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
};

use super::modules::{Module, parse_crate};

/// For each file, the files that it imports, and the names that it takes from each.
pub(super) type Imports = BTreeMap<PathBuf, BTreeMap<PathBuf, BTreeSet<String>>>;

/// Ends the search where globs lead to each other, or an alias has the name of its own crate.
const MAX_RE_EXPORTS: u32 = 8;

/// The imports between the files of the crate whose root file is `root`.
pub(super) fn imports_of_crate(root: &Path) -> Imports {
    let modules = parse_crate(root);
    let mut imports = Imports::new();
    for (index, module) in modules.iter().enumerate() {
        for path in &module.mentioned {
            if let Some((file, name)) = resolve(&modules, index, path, 0)
                && *file != module.file
            {
                let targets = imports.entry(module.file.clone()).or_default();
                targets.entry(file.clone()).or_default().insert(name.clone());
            }
        }
    }
    imports
}

/// The file and the name of the item that `path` means in the module `scope`. `None` for a module,
/// a local name, or an item of another crate.
fn resolve<'a>(
    modules: &'a [Module],
    scope: usize,
    path: &[String],
    re_exports: u32,
) -> Option<(&'a PathBuf, &'a String)> {
    let module = &modules[scope];
    let (first, rest) = path.split_first().filter(|_| re_exports <= MAX_RE_EXPORTS)?;
    let named_module = match first.as_str() {
        "crate" => Some(0),
        "self" => Some(scope),
        "super" => Some(module.parent),
        // A function may have the name of its module, as in `pub use decode::decode`.
        _ => module.children.get(first).copied().filter(|_| !rest.is_empty()),
    };
    if let Some(next) = named_module {
        return resolve(modules, next, rest, re_exports);
    }
    if let Some(name) = module.defined.get(first) {
        return Some((&module.file, name));
    }
    let follow =
        |start: &[String], rest| resolve(modules, scope, &[start, rest].concat(), re_exports + 1);
    match module.aliases.get(first) {
        Some(alias) => follow(alias, rest),
        None => module.globs.iter().find_map(|glob| follow(glob, path)),
    }
}
