// Tells whether `linked/` was made from `wesl/` as it is. The linker and the build script include this.

const SOURCES: &str = "wesl";
const LINKED: &str = "linked";
const FINGERPRINT_FILE: &str = "linked/fingerprint";

/// A checksum of every shader, as it is written and as it is linked.
fn fingerprint() -> std::io::Result<String> {
    let mut pending = vec![std::path::PathBuf::from(SOURCES), LINKED.into()];
    let mut hasher = crc32fast::Hasher::new();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            for entry in path.read_dir()? {
                pending.push(entry?.path());
            }
            pending.sort();
        } else if path.extension().is_some_and(|ending| ending == "wesl" || ending == "wgsl") {
            hasher.update(std::fs::read_to_string(&path)?.replace('\r', "").as_bytes());
        }
    }
    Ok(format!("{:08x}\n", hasher.finalize()))
}
