//! What a picture's file says of itself: its size, and its EXIF and XMP tags.

use std::io::Cursor;

use exif::{In, Tag, Value};
use image::metadata::Orientation;
use image::{ImageDecoder, ImageReader, ImageResult};
use perigon_geometry::LatLon;

use super::Media;
use crate::coordinates::parse_angle;
use crate::records::Element;

/// Nearly every file has its tags within so many bytes.
const START_BYTES: u64 = 256 << 10;
/// Tags count pixels and degrees. One that says more than this is damaged.
const MAX_IN_TAG: f64 = 1e9;
pub(super) const MAX_PIXELS: u64 = 400_000_000;

pub(super) struct Tags {
    /// The picture's width and height, once it is upright.
    pub size: [u32; 2],
    exif: Option<exif::Exif>,
    xmp: Element,
}

impl Media {
    pub(crate) fn size(&self) -> Result<[u32; 2], String> {
        Tags::read(self).map(|tags| tags.size)
    }

    /// Where a photo says it was taken, and whether it is wide enough to be a panorama.
    pub fn examine(&self) -> Result<(Option<LatLon>, bool), String> {
        let tags = Tags::read(self)?;
        Ok((tags.position(), f64::from(tags.size[0]) > 1.95 * f64::from(tags.size[1])))
    }
}

impl Tags {
    /// Reads a picture's size and tags. The error completes "the picture …".
    pub(super) fn read(media: &Media) -> Result<Self, String> {
        let unreadable = |error| format!("cannot be read: {error}");
        let start = media.read_start(START_BYTES).map_err(unreadable)?;
        // A JPEG has its tags before its pixels; the other formats need not.
        let tags = match start.starts_with(b"\xff\xd8").then(|| Self::parse(&start)) {
            Some(Ok(tags)) => tags,
            _ => Self::parse(&media.read().map_err(unreadable)?)
                .map_err(|error| format!("is not a JPEG, PNG or WebP picture ({error})"))?,
        };
        let [width, height] = tags.size.map(u64::from);
        if width * height > MAX_PIXELS {
            return Err(format!(
                "has {width}x{height} pixels, over the limit of {} million",
                MAX_PIXELS / 1_000_000
            ));
        }
        Ok(tags)
    }

    fn parse(bytes: &[u8]) -> ImageResult<Self> {
        let mut decoder =
            ImageReader::new(Cursor::new(bytes)).with_guessed_format()?.into_decoder()?;
        let (width, height) = decoder.dimensions();
        let is_on_its_side = matches!(
            decoder.orientation(),
            Ok(Orientation::Rotate90
                | Orientation::Rotate270
                | Orientation::Rotate90FlipH
                | Orientation::Rotate270FlipH)
        );
        let exif = decoder.exif_metadata().ok().flatten().and_then(|bytes| {
            let read = exif::Reader::new().continue_on_error(true).read_raw(bytes);
            read.or_else(|error| error.distill_partial_result(drop)).ok()
        });
        let xmp = decoder
            .xmp_metadata()
            .ok()
            .flatten()
            .and_then(|bytes| Element::parse(&String::from_utf8_lossy(&bytes)).ok());
        Ok(Self {
            size: if is_on_its_side { [height, width] } else { [width, height] },
            exif,
            xmp: xmp.unwrap_or_default(),
        })
    }

    /// The text of an XMP property, which may be an attribute, an element, or the first item of a
    /// list.
    pub(super) fn text(&self, name: &str) -> Option<&str> {
        let found =
            self.xmp.descendants().find_map(|element| {
                element.attribute(name).or((element.name == name)
                    .then(|| element.find("li").unwrap_or(element).text.as_str()))
            });
        found.map(str::trim).filter(|text| !text.is_empty())
    }

    pub(super) fn number(&self, name: &str) -> Option<f64> {
        let text = self.text(name)?;
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
            .filter(|number| number.abs() <= MAX_IN_TAG)
    }

    /// An EXIF angle in degrees, with or without minutes and seconds.
    fn exif_degrees(&self, tag: Tag) -> Option<f64> {
        let Value::Rational(parts) = &self.exif.as_ref()?.get_field(tag, In::PRIMARY)?.value else {
            return None;
        };
        Some(parts.iter().rev().fold(0.0, |finer, part| part.to_f64() + finer / 60.0))
            .filter(|degrees| degrees.is_finite())
    }

    /// Where the picture was taken. A camera that had no fix writes zeros.
    pub(super) fn position(&self) -> Option<LatLon> {
        let angle = |tag: Tag, side: Tag, name: &str| {
            let side = self.exif.as_ref().and_then(|exif| exif.get_field(side, In::PRIMARY));
            let is_negative =
                side.is_some_and(|side| side.display_value().to_string().contains(['S', 'W']));
            let from_exif =
                self.exif_degrees(tag).map(|degrees| if is_negative { -degrees } else { degrees });
            from_exif.or_else(|| Some(parse_angle(&self.text(name)?.replace(',', " ")).ok()?.0))
        };
        let lat_deg = angle(Tag::GPSLatitude, Tag::GPSLatitudeRef, "GPSLatitude")?;
        let lon_deg = angle(Tag::GPSLongitude, Tag::GPSLongitudeRef, "GPSLongitude")?;
        (lat_deg.abs() <= 90.0 && lon_deg.abs() <= 180.0 && (lat_deg, lon_deg) != (0.0, 0.0))
            .then_some(LatLon::new(lat_deg, lon_deg))
    }

    /// The bearing that the camera faced.
    pub(super) fn direction_deg(&self) -> Option<f64> {
        self.exif_degrees(Tag::GPSImgDirection).or_else(|| self.number("GPSImgDirection"))
    }
}
