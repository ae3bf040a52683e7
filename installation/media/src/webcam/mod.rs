//! Live pictures. A camera is contacted only while somebody is looking at it, on a thread of its
//! own, and only its newest picture is decoded.

mod encoded;
mod feed;
mod http;
mod mjpeg;
mod video;

pub use self::encoded::MAX_PICTURE_BYTES;
pub use self::feed::{Feed, FeedState, Snapshot, Webcams};
pub use self::mjpeg::MjpegSplitter;
