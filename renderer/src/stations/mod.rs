//! The kinds of [`Station`](crate::Station).

pub(crate) mod bench;
pub(crate) mod preview;
pub(crate) mod projectors;
