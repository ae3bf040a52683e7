//! The text of a name as the wall shows it.

use crate::text::one_line;

const MAX_CHARACTERS: usize = 60;

/// A name on one line, cut off at the length that a label may have.
pub(super) fn label_text(text: &str) -> String {
    one_line(text).chars().take(MAX_CHARACTERS).collect()
}
