//! The newest warnings of the log, kept for people who have no terminal.

use std::collections::VecDeque;
use std::time::SystemTime;

use parking_lot::Mutex;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer};

const MAX_ENTRIES: usize = 200;
const MAX_CHARS: usize = 2000;

/// The log target for saying that a problem is over. These lines are kept too.
pub const MENDED: &str = "perigon::mended";

static ENTRIES: Mutex<VecDeque<JournalEntry>> = Mutex::new(VecDeque::new());

/// A problem, or the end of one.
#[derive(Clone, Debug)]
pub struct JournalEntry {
    /// When the entry was logged.
    pub at: SystemTime,
    /// What was logged.
    pub text: String,
    /// Whether the entry says that a problem is over.
    pub is_mended: bool,
}

/// The kept warnings of the log, the newest first.
pub fn journal() -> Vec<JournalEntry> {
    ENTRIES.lock().iter().cloned().collect()
}

pub(crate) struct Journal;

impl<S: Subscriber> Layer<S> for Journal {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let is_mended = event.metadata().target() == MENDED;
        if is_mended || *event.metadata().level() <= Level::WARN {
            let mut text = String::new();
            event.record(&mut |_: &tracing::field::Field, value: &dyn std::fmt::Debug| {
                text.extend(format!("{value:?}").chars().take(MAX_CHARS))
            });
            let mut entries = ENTRIES.lock();
            entries.push_front(JournalEntry { at: SystemTime::now(), text, is_mended });
            entries.truncate(MAX_ENTRIES);
        }
    }
}
