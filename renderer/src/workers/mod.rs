//! The kinds of [`RenderWorker`](crate::RenderWorker).

mod preview;
mod projector;

pub use self::preview::{Pane, PreviewFrame, PreviewWorker};
pub use self::projector::ProjectorWorker;
