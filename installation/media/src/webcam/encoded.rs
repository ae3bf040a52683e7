//! A picture as it comes from a camera, by whatever protocol.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use tokio::sync::watch;

/// The largest picture that a camera may send.
pub const MAX_PICTURE_BYTES: usize = 32 << 20;
/// A camera that sends nothing for so long has stalled.
pub(super) const STALL_TIMEOUT: Duration = Duration::from_secs(8);

/// A picture that is not yet decoded, and when it was taken.
#[derive(Clone)]
pub(super) struct EncodedPicture {
    pub bytes: Arc<[u8]>,
    pub taken: SystemTime,
}

impl EncodedPicture {
    pub(super) fn now(bytes: Vec<u8>) -> Self {
        Self { bytes: bytes.into(), taken: SystemTime::now() }
    }
}

/// Where pictures go as they arrive. Each replaces the one before.
pub(super) type PictureSender = watch::Sender<Option<EncodedPicture>>;
