//! The kinds of [`RenderWorker`](crate::RenderWorker).

pub(crate) mod bench;
pub(crate) mod preview;
pub(crate) mod projectors;
