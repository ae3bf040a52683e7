//! A small JSON file of the state folder, with a version. It is never seen half written, and one
//! that cannot be read is put aside rather than overwritten.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::Result;
use parking_lot::Mutex;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    #[serde(flatten)]
    value: T,
}

pub(crate) struct StateFile<T> {
    file: Option<PathBuf>,
    value: Mutex<T>,
    /// What the file holds. It is locked while that is written.
    saved: Mutex<T>,
}

impl<T: Clone + Default + PartialEq + Serialize + DeserializeOwned> StateFile<T> {
    pub(crate) fn open(mut file: Option<PathBuf>) -> Self {
        let value = file.clone().map(|path| {
            read(&path).unwrap_or_else(|error| {
                let aside =
                    path.with_extension(format!("{}.json", jiff::Timestamp::now().as_second()));
                if std::fs::rename(&path, &aside).is_err() {
                    file = None;
                }
                let fate = if file.is_some() {
                    format!("it is now {}", aside.display())
                } else {
                    "it is left alone".to_owned()
                };
                tracing::warn!("cannot read {} ({error:#}); {fate}", path.display());
                T::default()
            })
        });
        let value: T = value.unwrap_or_default();
        Self { file, saved: Mutex::new(value.clone()), value: Mutex::new(value) }
    }

    pub(crate) fn with<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        change(&mut self.value.lock())
    }

    /// Writes the value if it has changed. After a failure the change is still held, for the next
    /// try.
    pub(crate) fn save(&self) -> Result<()> {
        let mut saved = self.saved.lock();
        let changed = self.with(|value| (*value != *saved).then(|| value.clone()));
        if let Some((file, value)) = self.file.as_ref().zip(changed) {
            let json = serde_json::to_vec(&Versioned { version: VERSION, value: &value })?;
            perigon_service::save(file, json)?;
            *saved = value;
        }
        Ok(())
    }
}

fn read<T: Default + DeserializeOwned>(file: &Path) -> Result<T> {
    let text = match std::fs::read(file) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(T::default()),
        bytes => perigon_config::decode_text(&bytes?),
    };
    Ok(perigon_service::from_versioned_json::<Versioned<T>>(text.as_bytes(), VERSION)?.value)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn a_damaged_or_newer_file_is_put_aside_whole() {
        for text in ["{\"version\":1,\"a\":", "{\"version\":2,\"a\":1}"] {
            let folder = tempfile::tempdir().unwrap();
            let file = folder.path().join("state.json");
            std::fs::write(&file, text).unwrap();
            let stored = StateFile::<BTreeMap<String, u8>>::open(Some(file));
            stored.with(|map| map.insert("b".to_owned(), 2));
            stored.save().unwrap();
            let mut found: Vec<_> = std::fs::read_dir(&folder)
                .unwrap()
                .map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap())
                .collect();
            found.retain(|found| found != text);
            assert_eq!(
                (found, std::fs::read_dir(&folder).unwrap().count()),
                (vec!["{\"version\":1,\"b\":2}".to_owned()], 2)
            );
        }
    }
}
