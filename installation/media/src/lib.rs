//! Webcams, sound, and ffmpeg. This crate knows nothing of the show's rules.

pub mod ffmpeg;
mod sound;
mod webcam;

pub use sound::{Clips, Mixer, Player, RATE_HZ, SoundCondition};
pub use webcam::{Feed, FeedState, MAX_PICTURE_BYTES, MjpegSplitter, Snapshot, Webcams};
