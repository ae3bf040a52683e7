//! The progress bar of the commands that take long.

use indicatif::{ProgressBar, ProgressStyle};

/// A progress bar for so many tiles. It shows only on a terminal.
pub(super) fn progress_bar(tiles: u64) -> ProgressBar {
    let style = ProgressStyle::with_template(
        "{bar:40} {human_pos} of {human_len} tiles, {eta} to go {msg}",
    );
    ProgressBar::new(tiles).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
