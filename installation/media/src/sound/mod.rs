//! Sound on a ring of loudspeakers.

mod clips;
mod mixer;
mod player;

pub use self::clips::{Clips, RATE_HZ};
pub use self::mixer::Mixer;
pub use self::player::{Player, SoundCondition};
