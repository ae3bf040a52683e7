//! The world map that the Map button opens, with the destinations on it and the tours along its
//! foot.

mod layout;
mod state;
mod view;

pub(crate) use self::state::Menu;
pub(crate) use self::view::MenuView;
