//! A panoramic photo, and which way each of its pixels looks.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::field_reader::TaggedPicture;
use super::media::Media;
use crate::values::choice;

/// The height of an ordinary photo that says nothing of its lens.
const ORDINARY_HEIGHT: f64 = 0.75;

/// A photo that fills the ring, or a part of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Photo {
    /// The photo's file.
    pub media: Media,
    /// The bearing of the photo's middle.
    heading_deg: f64,
    width_deg: f64,
    /// Rows are evenly spaced in the tangent of the elevation, and not in the elevation itself.
    is_cylindrical: bool,
    /// The photo's height: in tangents of the elevation if it is cylindrical, and else in radians.
    height: f64,
    /// The horizon's row, as a part of the photo's height from the top.
    horizon: f64,
}

/// What a list says of a photo, which counts for more than the photo's own tags.
#[derive(Clone, Copy, Debug, Default)]
pub struct PhotoOverrides {
    /// Whether the photo's rows are those of a cylinder, and not of a sphere.
    pub is_cylindrical: Option<bool>,
    /// The bearing of the photo's middle.
    pub heading_deg: Option<f64>,
    /// How much of the ring the photo covers.
    pub width_deg: Option<f64>,
}

impl Photo {
    /// The most pixels that a picture may have.
    pub const MAX_PIXELS: u64 = super::tags::MAX_PIXELS;

    /// Works out a photo's shape. What the list says comes first, then the file's tags, then the
    /// picture's shape.
    pub fn new(TaggedPicture { media, tags }: &TaggedPicture, overrides: PhotoOverrides) -> Self {
        let PhotoOverrides { is_cylindrical, heading_deg, width_deg } = overrides;
        let aspect = f64::from(tags.size[0]) / f64::from(tags.size[1]);
        let is_two_to_one = (aspect / 2.0 - 1.0).abs() < 0.02;
        let projection = |word: &str| {
            choice(word, &[("equirectangular", false), ("spherical", false), ("cylindrical", true)])
        };
        let is_cylindrical =
            is_cylindrical.or(tags.text("ProjectionType").and_then(|word| projection(word).ok()));

        // The tags count pixels of the picture as it was taken, which it may have been scaled from.
        let length = |name| tags.number(name).filter(|&pixels| pixels >= 1.0);
        let full_width = length("FullPanoWidthPixels");
        let crop_width = length("CroppedAreaImageWidthPixels");
        let is_full = is_cylindrical.is_some() || is_two_to_one || aspect > 2.0;
        let is_cylindrical = is_cylindrical.unwrap_or(full_width.is_none() && !is_two_to_one);
        let default_width_deg =
            if is_full { 360.0 } else { (ORDINARY_HEIGHT * aspect).to_degrees() };
        let width_deg = width_deg.unwrap_or(
            full_width
                .zip(crop_width)
                .map_or(default_width_deg, |(full, crop)| 360.0 * (crop / full).min(1.0)),
        );
        let left =
            full_width.zip(tags.number("CroppedAreaLeftPixels")).map(|(full, left)| left / full);
        let posed_deg = tags
            .number("PoseHeadingDegrees")
            .map(|pose| pose + left.map_or(0.0, |left| 360.0 * left + width_deg / 2.0 - 180.0));

        let crop_height = length("CroppedAreaImageHeightPixels");
        let height = width_deg.to_radians()
            / crop_width.zip(crop_height).map_or(aspect, |(width, height)| width / height);
        let horizon =
            crop_height.zip(tags.number("CroppedAreaTopPixels")).and_then(|(height, top)| {
                // A cylinder has no zenith, so its rows count from the horizon.
                let full_height = match tags.text("ProjectionType").map(projection) {
                    Some(Ok(true)) => 0.0,
                    _ if top < 0.0 => 0.0,
                    _ => length("FullPanoHeightPixels").or(full_width.map(|width| width / 2.0))?,
                };
                Some((full_height / 2.0 - top) / height)
            });
        Self {
            media: media.clone(),
            heading_deg: heading_deg
                .or(posed_deg)
                .or(tags.direction_deg())
                .unwrap_or(0.0)
                .rem_euclid(360.0),
            width_deg,
            is_cylindrical,
            height: if is_cylindrical { height } else { height.min(PI) },
            horizon: horizon.unwrap_or(0.5),
        }
    }

    /// The bearing of the photo's middle.
    pub fn heading_deg(&self) -> f64 {
        self.heading_deg
    }

    /// How much of the ring the photo covers.
    pub fn width_deg(&self) -> f64 {
        self.width_deg
    }

    /// The row, as a part of the photo's height, that looks up at a slope.
    pub fn row_at(&self, tan_elevation: f64) -> f64 {
        self.horizon
            - if self.is_cylindrical { tan_elevation } else { tan_elevation.atan() } / self.height
    }
}
