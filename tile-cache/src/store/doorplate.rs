//! The file `address`, by which commands find the process that has a store.

use super::Folder;

const BRIEF: &str = "brief";

/// How long a process means to have a store.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tenure {
    /// A daemon or a show. If it goes, it is expected back.
    Lasting,
    /// A command, which ends when its own work is done.
    Brief,
}

pub(crate) struct Doorplate {
    pub url: String,
    pub tenure: Tenure,
}

impl Doorplate {
    pub(crate) fn put_up(&self, folder: &Folder) -> std::io::Result<()> {
        let remark = if self.tenure == Tenure::Brief { format!(" {BRIEF}") } else { String::new() };
        std::fs::write(folder.0.join("address"), format!("{}{remark}\n", self.url))
    }

    /// `None` until the whole line is there.
    pub(crate) fn read(folder: &Folder) -> Option<Self> {
        let text = std::fs::read_to_string(folder.0.join("address")).ok()?;
        let mut words = text.strip_suffix('\n')?.split(' ');
        Some(Self {
            url: words.next()?.to_owned(),
            tenure: if words.next() == Some(BRIEF) { Tenure::Brief } else { Tenure::Lasting },
        })
    }

    pub(super) fn take_down(folder: &Folder) {
        let _ = std::fs::remove_file(folder.0.join("address"));
    }
}
