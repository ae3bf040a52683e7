//! Links each shader's WESL modules into one WGSL file in `linked/`. `make shaders` runs this.
//!
//! The result is committed, since compiling the linker would be a tenth of a newcomer's first build.

use std::error::Error;
use std::fs;
use std::path::Path;

use wesl::{CompileOptions, FileResolver, Mangler, ModulePath};

include!("../../fingerprint.rs");

/// Each file in these folders of [`SOURCES`] is the root of a shader.
const ROOT_FOLDERS: [&str; 2] = ["entry", "bench"];

/// Names an imported item `perigon_<module>_<item>`. Pipeline constants are set by these names, and
/// the prefix keeps them apart from those in a shader layer's own code.
struct Prefixed;

impl Mangler for Prefixed {
    fn mangle(&self, path: &ModulePath, item: &str) -> String {
        format!("perigon_{}_{item}", path.components.join("_"))
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))?;
    let out_dir = Path::new(LINKED);
    fs::remove_dir_all(out_dir).ok();
    for folder in ROOT_FOLDERS {
        fs::create_dir_all(out_dir.join(folder))?;
        for file in fs::read_dir(Path::new(SOURCES).join(folder))? {
            let file_name = file?.file_name();
            if let Some(name) = file_name.to_str().and_then(|name| name.strip_suffix(".wesl")) {
                link(folder, name, out_dir)?;
            }
        }
    }
    Ok(fs::write(FINGERPRINT_FILE, fingerprint()?)?)
}

fn link(folder: &str, name: &str, out_dir: &Path) -> Result<(), Box<dyn Error>> {
    let options = CompileOptions {
        // wgpu refuses a pipeline constant that the module lacks, so unused ones must stay.
        strip: false,
        // The shader layer calls `shade`, which is added at run time.
        validate: name != "shader_layer",
        ..CompileOptions::default()
    };
    let root = format!("package::{folder}::{name}").parse::<ModulePath>()?;
    match wesl::compile_sourcemap(&root, &FileResolver::new(SOURCES), &Prefixed, &options) {
        Ok(mut linked) => {
            // The modules come in no fixed order, and a committed file must not change without cause.
            linked.syntax.global_declarations.sort_by_cached_key(ToString::to_string);
            let header = format!(
                "// Linked from wesl/{folder}/{name}.wesl by `make shaders`. Do not edit.\n"
            );
            Ok(fs::write(
                out_dir.join(format!("{folder}/{name}.wgsl")),
                format!("{header}{linked}"),
            )?)
        }
        Err(error) => {
            // An error that `main` returns is printed in its debug form, without the source line.
            eprintln!("{error}");
            Err(format!("{folder}/{name}.wesl does not link").into())
        }
    }
}
