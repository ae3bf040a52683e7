//! Writing a file so that it is never seen half done.

use std::fs::{File, Permissions};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use anyhow::{Context, Result, ensure};

/// [`write_atomically`], for contents that are at hand.
pub fn save(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    write_atomically(path, |file, _| Ok(file.write_all(contents.as_ref())?))
}

/// The same, readable by its owner alone.
pub fn save_privately(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    write_atomically(path, |file, _| {
        file.set_permissions(Permissions::from_mode(0o600))?;
        Ok(file.write_all(contents.as_ref())?)
    })
}

/// Whatever happens, `path` holds its old contents or the whole of the new ones. `write` gets an
/// empty file, and that file's path for the libraries that insist on opening it themselves.
pub fn write_atomically<T>(
    path: &Path,
    write: impl FnOnce(&mut File, &Path) -> Result<T>,
) -> Result<T> {
    let attempt = || {
        // A pipe or a device is not to be replaced by a file.
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return write(&mut File::create(path)?, path);
        }
        let path = path.canonicalize().unwrap_or(path.to_owned());
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        ensure!(folder.is_dir(), "there is no folder {}", folder.display());
        let (mut file, draft) = tempfile::Builder::new()
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(folder)?
            .into_parts();
        // Whoever could edit the old file can edit the new, as far as this user may say so.
        if let Ok(old) = path.metadata() {
            let _ = fchown(&file, Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(&file, None, Some(old.gid())));
            let _ = file.set_permissions(old.permissions());
        }
        let written = write(&mut file, &draft)?;
        file.sync_all()?;
        draft.persist(path)?;
        Ok(written)
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}

/// A hash that differs once the file, or any file in the folder, has been written, replaced or
/// removed.
pub fn file_stamp(path: &Path) -> u64 {
    let stamp_of = |path: &Path| {
        let mut hasher = DefaultHasher::new();
        let metadata = path.metadata().ok().map(|found| {
            (found.ino(), found.len(), found.modified().ok(), found.ctime(), found.ctime_nsec())
        });
        (path, metadata).hash(&mut hasher);
        hasher.finish()
    };
    let entries = std::fs::read_dir(path).into_iter().flatten().flatten();
    entries.fold(stamp_of(path), |stamp, entry| stamp ^ stamp_of(&entry.path()))
}
