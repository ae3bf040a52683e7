//! Pictures as files, through OpenCV.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use opencv::core::{CV_8UC1, CV_8UC3, Mat, Scalar, Vector};
use opencv::imgcodecs::{self, IMREAD_COLOR, IMREAD_IGNORE_ORIENTATION, IMWRITE_JPEG_QUALITY};
use opencv::prelude::*;
use perigon_calibration::Photo;
use perigon_service::write_atomically;

const MOST_BYTES: u64 = 256 << 20;
const MOST_PIXELS: usize = 64_000_000;
const JPEG_QUALITY: i32 = 90;

/// What lies in a folder, in the order of the names.
pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = std::fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    paths.retain(|path| {
        path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b"."))
    });
    paths.sort();
    paths
}

/// A camera's sense of which way is up may change between shots, so it is ignored.
pub(crate) fn read(file: &Path) -> Result<Photo> {
    let attempt = || {
        ensure!(
            file.metadata()?.len() <= MOST_BYTES,
            "it is larger than the limit of {} MiB",
            MOST_BYTES >> 20
        );
        let bytes = std::fs::read(file)?;
        // OpenCV fills in what is missing of a JPEG, and says nothing.
        let last = |marker: u8| bytes.windows(2).rposition(|pair| pair == [0xff, marker]);
        ensure!(!bytes.starts_with(b"\xff\xd8") || last(0xd9) > last(0xda), "it is cut short");
        let picture =
            imgcodecs::imdecode(&bytes.as_slice(), IMREAD_COLOR | IMREAD_IGNORE_ORIENTATION)
                .ok()
                .filter(|picture| !picture.empty());
        let picture = picture.context("it is not a whole PNG or JPEG picture")?;
        ensure!(
            picture.total() <= MOST_PIXELS,
            "it has more than the limit of {MOST_PIXELS} pixels"
        );
        let rgb = picture.data_bytes()?.as_chunks().0.iter().map(|&[b, g, r]| [r, g, b]).collect();
        Ok(Photo { size: [picture.cols() as usize, picture.rows() as usize], rgb })
    };
    attempt().with_context(|| format!("cannot read {}", file.display()))
}

pub(crate) fn write(file: &Path, photo: &Photo) -> Result<()> {
    write_as(
        file,
        photo.size,
        CV_8UC3,
        photo.rgb.iter().map(|&[r, g, b]| [b, g, r]).collect::<Vec<_>>().as_flattened(),
    )
}

pub(crate) fn write_grey(file: &Path, size: [usize; 2], values: &[u8]) -> Result<()> {
    write_as(file, size, CV_8UC1, values)
}

/// A JPEG if the file's name says so, and else a PNG. Its folder is made.
fn write_as(file: &Path, [width, height]: [usize; 2], kind: i32, values: &[u8]) -> Result<()> {
    let (mut picture, mut bytes) = (
        Mat::new_rows_cols_with_default(height as i32, width as i32, kind, Scalar::default())?,
        Vector::new(),
    );
    picture.data_bytes_mut()?.copy_from_slice(values);
    let ending =
        if file.extension().is_some_and(|ending| ending == "jpg") { ".jpg" } else { ".png" };
    imgcodecs::imencode(
        ending,
        &picture,
        &mut bytes,
        &Vector::from_slice(&[IMWRITE_JPEG_QUALITY, JPEG_QUALITY]),
    )?;
    file.parent()
        .map(std::fs::create_dir_all)
        .transpose()
        .with_context(|| format!("cannot make the folder of {}", file.display()))?;
    write_atomically(file, |file, _| Ok(file.write_all(bytes.as_slice())?))
}
