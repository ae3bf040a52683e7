//! Stops the build if the shaders have been edited since they were linked.

include!("fingerprint.rs");

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed={SOURCES}");
    println!("cargo::rerun-if-changed={LINKED}");
    if std::fs::read_to_string(FINGERPRINT_FILE)?.trim() != fingerprint()?.trim() {
        println!(
            "cargo::error=shaders/{LINKED} does not match shaders/{SOURCES}; run `make shaders`"
        );
    }
    Ok(())
}
