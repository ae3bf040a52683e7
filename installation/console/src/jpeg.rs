//! A JPEG picture as a response.

use anyhow::Result;
use axum::body::Bytes;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use image::RgbImage;
use image::codecs::jpeg::JpegEncoder;

use crate::openapi::{DescribeResponse, Operation};

const MEDIA_TYPE: &str = "image/jpeg";

/// The bytes of a JPEG file, which browsers are told not to keep.
#[derive(Clone)]
pub(crate) struct Jpeg(pub Bytes);

impl Jpeg {
    pub(crate) fn encode(picture: &RgbImage) -> Result<Self> {
        let mut bytes = Vec::new();
        JpegEncoder::new_with_quality(&mut bytes, 85).encode_image(picture)?;
        Ok(Self(bytes.into()))
    }
}

impl IntoResponse for Jpeg {
    fn into_response(self) -> Response {
        ([(CONTENT_TYPE, MEDIA_TYPE), (CACHE_CONTROL, "no-store")], self.0).into_response()
    }
}

impl DescribeResponse for Jpeg {
    fn describe(operation: &mut Operation<'_>) {
        operation.responds_with_bytes(MEDIA_TYPE);
    }
}
