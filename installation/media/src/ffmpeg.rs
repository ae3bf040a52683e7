//! Running ffmpeg, which reads webcams and sounds, and writes films.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};

/// The ffmpeg command, quiet but for its errors, which are piped.
pub fn command() -> Command {
    let mut command = Command::new("ffmpeg");
    command
        .args(["-nostdin", "-hide_banner", "-loglevel", "error"])
        .stdin(Stdio::null())
        .stderr(Stdio::piped());
    command
}

/// The error for an ffmpeg that did not start, with what to do about it.
pub fn cannot_start(error: std::io::Error) -> anyhow::Error {
    anyhow::anyhow!("cannot start ffmpeg ({error}); on Debian, `apt install ffmpeg`")
}

/// A path that cannot be taken for an option or an address.
pub fn file(path: &Path) -> OsString {
    OsString::from_iter(["file:".as_ref(), path.as_os_str()])
}

/// The last line of ffmpeg's error output.
pub fn last_error(errors: &[u8]) -> String {
    String::from_utf8_lossy(errors).lines().next_back().unwrap_or("ffmpeg failed").to_owned()
}
