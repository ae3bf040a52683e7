//! Changing one hotspot in a list, and nothing else: comments, order, encoding and line ends stay.
//!
//! The change is made to the file's text. The result is read like any list before anybody may save
//! it, so what the editors here get wrong is refused rather than stored.

mod change;
mod csv;
mod draft;
#[cfg(test)]
mod tests;
mod toml;

pub use self::change::Change;
pub use self::draft::{Draft, Edit};
