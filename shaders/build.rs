//! Links each shader's WESL modules into one WGSL file, so that imports cost nothing at run time.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use wesl::{CompileOptions, FileResolver, Mangler, ModulePath};

const SOURCES: &str = "wesl";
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
    println!("cargo::rerun-if-changed={SOURCES}");
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    for folder in ROOT_FOLDERS {
        fs::create_dir_all(out_dir.join(folder))?;
        for file in fs::read_dir(Path::new(SOURCES).join(folder))? {
            let file_name = file?.file_name();
            if let Some(name) = file_name.to_str().and_then(|name| name.strip_suffix(".wesl")) {
                link(folder, name, &out_dir)?;
            }
        }
    }
    Ok(())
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
        Ok(linked) => Ok(linked.write_to_file(out_dir.join(format!("{folder}/{name}.wgsl")))?),
        Err(error) => {
            // An error that `main` returns is printed in its debug form, without the source line.
            eprintln!("{error}");
            Err(format!("{folder}/{name}.wesl does not link").into())
        }
    }
}
