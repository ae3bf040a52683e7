//! Finding whole JPEG pictures in a stream.
//!
//! Cameras get the multipart wrapping wrong in every possible way, so it is not read at all. The
//! pictures' own markers are followed instead, segment by segment, which also steps over a
//! thumbnail's end marker.

use std::sync::LazyLock;

use anyhow::{Result, ensure};
use image::codecs::jpeg::JpegEncoder;

use super::encoded::MAX_PICTURE_BYTES;

const MARKER: u8 = 0xff;
const START: u8 = 0xd8;
const END: u8 = 0xd9;
const HUFFMAN_TABLES: u8 = 0xc4;

/// Motion JPEG may leave out the standard Huffman tables. An encoder that uses them has them.
static STANDARD_TABLES: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut sample = Vec::new();
    let mut tables = Vec::new();
    let mut at = 2;
    let _ = JpegEncoder::new(&mut sample).encode_image(&image::RgbImage::new(1, 1));
    while let Some(segment) =
        segment_length(&sample, at).and_then(|length| sample.get(at..at + length))
    {
        if segment[..2] == [MARKER, HUFFMAN_TABLES] {
            tables.extend(segment);
        }
        at += segment.len();
    }
    tables
});

fn segment_length(bytes: &[u8], at: usize) -> Option<usize> {
    Some(2 + usize::from(u16::from_be_bytes(*bytes.get(at + 2..)?.first_chunk()?)))
}

/// Takes the bytes of a stream, and yields the whole JPEG pictures in them.
#[derive(Default)]
pub struct MjpegSplitter {
    /// The bytes that are not yet used up. Within a picture, they begin with that picture.
    buffer: Vec<u8>,
    /// How far the buffer has been read. This may lie in a segment that is still to come.
    at: usize,
    is_in_picture: bool,
    has_tables: bool,
}

impl MjpegSplitter {
    /// Adds the next bytes. It fails if a picture grows beyond [`MAX_PICTURE_BYTES`].
    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        if !self.is_in_picture {
            self.buffer.drain(..std::mem::take(&mut self.at));
        }
        ensure!(
            self.buffer.len() + bytes.len() <= MAX_PICTURE_BYTES,
            "a picture is over the limit of {} MiB",
            MAX_PICTURE_BYTES >> 20
        );
        self.buffer.extend(bytes);
        Ok(())
    }
}

impl Iterator for MjpegSplitter {
    type Item = Vec<u8>;

    /// The next whole picture in what has been pushed so far.
    fn next(&mut self) -> Option<Vec<u8>> {
        loop {
            let rest = self.buffer.get(self.at..)?;
            self.at += rest.iter().position(|&byte| byte == MARKER).unwrap_or(rest.len());
            match *self.buffer.get(self.at + 1)? {
                // Within a picture, this means that it was cut short.
                START => {
                    self.buffer.drain(..self.at);
                    self.at = 2;
                    self.is_in_picture = true;
                    self.has_tables = false;
                }
                MARKER => self.at += 1,
                _ if !self.is_in_picture => self.at += 1,
                END => {
                    let mut picture: Vec<u8> = self.buffer.drain(..self.at + 2).collect();
                    if !self.has_tables {
                        picture.splice(2..2, STANDARD_TABLES.iter().copied());
                    }
                    self.at = 0;
                    self.is_in_picture = false;
                    return Some(picture);
                }
                // A stuffed byte or a restart, within the pixels.
                0x00 | 0x01 | 0xd0..=0xd7 => self.at += 2,
                kind => {
                    self.at += segment_length(&self.buffer, self.at)?;
                    self.has_tables |= kind == HUFFMAN_TABLES;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn jpeg(seed: u64) -> Vec<u8> {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut bytes = Vec::new();
        JpegEncoder::new(&mut bytes)
            .encode_image(&image::RgbImage::from_fn(40, 24, |_, _| {
                [rng.u8(..), rng.u8(..), 9].into()
            }))
            .unwrap();
        bytes
    }

    #[test]
    fn pictures_come_out_whole_however_the_stream_is_cut_and_wrapped() {
        let mut rng = fastrand::Rng::with_seed(1);
        let thumbnail = jpeg(9);
        let plain = jpeg(1);
        let with_thumbnail = [
            &plain[..2],
            &[MARKER, 0xe1],
            &(thumbnail.len() as u16 + 2).to_be_bytes(),
            &thumbnail,
            &plain[2..],
        ]
        .concat();
        let tables_at = plain
            .windows(STANDARD_TABLES.len())
            .position(|window| window == *STANDARD_TABLES)
            .unwrap();
        let without_tables =
            [&plain[..tables_at], &plain[tables_at + STANDARD_TABLES.len()..]].concat();
        let stream = [
            &plain[..],
            b"--b\xff\r\n\r\n",
            &with_thumbnail,
            &plain[..plain.len() - 50],
            b"\r\n--b",
            &without_tables,
        ]
        .concat();
        for _ in 0..50 {
            let mut splitter = MjpegSplitter::default();
            let mut pictures = Vec::new();
            for chunk in stream.chunks(rng.usize(1..300)) {
                splitter.push(chunk).unwrap();
                pictures.extend(
                    splitter.by_ref().map(|picture| image::load_from_memory(&picture).unwrap()),
                );
            }
            assert_eq!(pictures, [(); 3].map(|()| image::load_from_memory(&plain).unwrap()));
        }
    }

    #[test]
    fn noise_is_neither_kept_nor_a_cause_for_panic() {
        let mut rng = fastrand::Rng::with_seed(2);
        let mut splitter = MjpegSplitter::default();
        for _ in 0..20_000 {
            let noise: Vec<u8> = (0..rng.usize(..40))
                .map(|_| rng.choice([MARKER, MARKER, START, END, 0, 1, HUFFMAN_TABLES]).unwrap())
                .collect();
            splitter.push(&noise).unwrap();
            assert!(
                splitter.by_ref().all(|picture| picture.starts_with(&[MARKER, START]))
                    && splitter.buffer.len() < 200_000
            );
        }
    }
}
