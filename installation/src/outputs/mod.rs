//! Where the show appears, and what the mouse and the keys mean there.

mod backend;
mod bindings;
mod desktop_view;
mod guidance;
mod panes;
mod preview;
mod projectors;

pub(crate) use self::backend::OutputBackend;
pub(crate) use self::desktop_view::fit_to_desktop;
pub(crate) use self::preview::Preview;
pub(crate) use self::projectors::Projectors;
