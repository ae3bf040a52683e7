//! A hotspot's photo, as pixels.

use image::RgbImage;
use perigon_config::{Media, Photo};
use perigon_frame::decode_picture;

/// A photo's pixels. A file that fails is logged, since visitors must not see why.
pub(crate) fn load(media: &Media) -> Option<RgbImage> {
    let decode = || decode_picture(&media.read()?, Photo::MAX_PIXELS);
    decode().inspect_err(|error| tracing::warn!("cannot show {media}: {error:#}")).ok()
}
