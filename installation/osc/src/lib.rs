//! OSC and TUIO: pointers and buttons in, and the show's state and events out. This crate knows
//! nothing of rendering.

mod out;
mod packet;
mod reader;
mod receiver;
#[cfg(test)]
mod tests;
mod tuio;

pub use out::OscOut;
pub use packet::Dropped;
pub use reader::PacketReader;
pub use receiver::{PacketCounts, bind, start_receiving};
