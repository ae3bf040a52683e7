//! A camera's photo, and the ways in which a set of photos can be of no use.

/// An 8-bit picture.
pub struct Photo {
    /// Width and height.
    pub size: [usize; 2],
    /// The pixels, row by row.
    pub rgb: Vec<[u8; 3]>,
}

impl Photo {
    pub(super) fn greys(&self) -> impl Iterator<Item = f32> {
        self.rgb
            .iter()
            .map(|&[r, g, b]| f32::from(u16::from(r) + 2 * u16::from(g) + u16::from(b)) / 4.0)
    }
}

/// Photos that are of no use.
#[derive(Debug, thiserror::Error)]
pub enum DecodeError {
    /// A photo could not be loaded.
    #[error("{0}")]
    Unreadable(String),
    /// A photo is not the size of the first.
    #[error("the photo {0} has another size than the first")]
    Resized(String),
    /// The camera or the projector moved while the photos were taken, by so many of the camera's
    /// pixels.
    #[error(
        "the camera or the projector moved by {0:.1} pixels between the first pattern and the last"
    )]
    Moved(f64),
}
