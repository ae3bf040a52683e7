//! The file `address`, by which commands find the process that has a store.

use super::Folder;

const COMMAND_MARK: &str = "brief";

/// The kind of process that has a store, which says how long it means to have it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OwnerKind {
    /// A daemon or a show. If it goes, it is expected back.
    Service,
    /// A command, which ends when its own work is done.
    Command,
}

/// The contents of a store's file `address`.
pub(crate) struct AddressFile {
    pub url: String,
    pub owner_kind: OwnerKind,
}

impl AddressFile {
    pub(crate) fn write(&self, folder: &Folder) -> std::io::Result<()> {
        let remark = if self.owner_kind == OwnerKind::Command {
            format!(" {COMMAND_MARK}")
        } else {
            String::new()
        };
        std::fs::write(folder.0.join("address"), format!("{}{remark}\n", self.url))
    }

    /// Reads the file, or gives `None` until the whole line is there.
    pub(crate) fn read(folder: &Folder) -> Option<Self> {
        let text = std::fs::read_to_string(folder.0.join("address")).ok()?;
        let mut words = text.strip_suffix('\n')?.split(' ');
        Some(Self {
            url: words.next()?.to_owned(),
            owner_kind: if words.next() == Some(COMMAND_MARK) {
                OwnerKind::Command
            } else {
                OwnerKind::Service
            },
        })
    }

    pub(super) fn remove(folder: &Folder) {
        let _ = std::fs::remove_file(folder.0.join("address"));
    }
}
