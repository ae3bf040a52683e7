//! Pictures as files, through OpenCV.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use opencv::core::{CV_8UC1, CV_8UC3, Mat, Scalar, Vector};
use opencv::imgcodecs::{self, IMREAD_COLOR, IMREAD_IGNORE_ORIENTATION, IMWRITE_JPEG_QUALITY};
use opencv::prelude::*;
use perigon_calibration::Photo;
use perigon_service::save;

const MAX_BYTES: u64 = 256 << 20;
const MAX_PIXELS: u64 = 64_000_000;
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

/// Reads a PNG or a JPEG. A camera's sense of which way is up may change between shots, so it is
/// ignored.
pub(crate) fn read(file: &Path) -> Result<Photo> {
    let attempt = || {
        ensure!(
            file.metadata()?.len() <= MAX_BYTES,
            "it is larger than the limit of {} MiB",
            MAX_BYTES >> 20
        );
        let bytes = std::fs::read(file)?;
        // OpenCV fills in what is missing of a JPEG, and says nothing.
        ensure!(!is_cut_jpeg(&bytes), "it is cut short");
        // OpenCV would also unpack a thousand million pixels before their number could be asked.
        let not_whole = "it is not a whole PNG or JPEG picture";
        let header = image::ImageReader::new(Cursor::new(&bytes)).with_guessed_format()?;
        let (width, height) = header.into_dimensions().ok().context(not_whole)?;
        ensure!(
            u64::from(width) * u64::from(height) <= MAX_PIXELS,
            "it has more than the limit of {MAX_PIXELS} pixels"
        );
        let picture =
            imgcodecs::imdecode(&bytes.as_slice(), IMREAD_COLOR | IMREAD_IGNORE_ORIENTATION)
                .ok()
                .filter(|picture| !picture.empty())
                .context(not_whole)?;
        let rgb = picture.data_bytes()?.as_chunks().0.iter().map(|&[b, g, r]| [r, g, b]).collect();
        Ok(Photo { size: [picture.cols() as usize, picture.rows() as usize], rgb })
    };
    attempt().with_context(|| format!("cannot read {}", file.display()))
}

/// Whether no end marker follows the pixels. One among the segments before them is a thumbnail's, and
/// after the picture a phone may have put anything, such as a film.
fn is_cut_jpeg(bytes: &[u8]) -> bool {
    let Some(mut rest) = bytes.strip_prefix(b"\xff\xd8") else { return false };
    // Each application segment has its length.
    while let [0xff, 0xe0..=0xef, high, low, ..] = *rest {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    !rest.windows(2).any(|pair| pair == b"\xff\xd9")
}

pub(crate) fn write_picture(file: &Path, picture: &image::RgbImage) -> Result<()> {
    let size = [picture.width(), picture.height()].map(|side| side as usize);
    write(file, &Photo { size, rgb: picture.pixels().map(|pixel| pixel.0).collect() })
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

/// Writes a JPEG if the file's name says so, and else a PNG. The file's folder is made if need be.
fn write_as(file: &Path, [width, height]: [usize; 2], kind: i32, values: &[u8]) -> Result<()> {
    let mut picture =
        Mat::new_rows_cols_with_default(height as i32, width as i32, kind, Scalar::default())?;
    let mut bytes = Vector::new();
    picture.data_bytes_mut()?.copy_from_slice(values);
    let ending =
        if file.extension().is_some_and(|ending| ending == "jpg") { ".jpg" } else { ".png" };
    imgcodecs::imencode(
        ending,
        &picture,
        &mut bytes,
        &Vector::from_slice(&[IMWRITE_JPEG_QUALITY, JPEG_QUALITY]),
    )?;
    if let Some(folder) = file.parent() {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make the folder of {}", file.display()))?;
    }
    save(file, bytes.as_slice())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jpeg_may_have_a_film_after_it_but_may_not_be_cut_short_or_huge() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.jpg");
        write(&file, &Photo { size: [64, 48], rgb: vec![[200, 100, 50]; 64 * 48] }).unwrap();
        let plain = std::fs::read(&file).unwrap();
        let outcome = |bytes: &[u8]| {
            std::fs::write(&file, bytes).unwrap();
            read(&file).map(|photo| photo.size).map_err(|error| error.root_cause().to_string())
        };
        let length = (plain.len() as u16 + 2).to_be_bytes();
        let with_thumbnail = [&plain[..2], b"\xff\xe5", &length, &plain, &plain[2..]].concat();
        assert_eq!(outcome(&[&with_thumbnail, &b"ftypmp42\xff\xda"[..]].concat()), Ok([64, 48]));
        assert_eq!(
            outcome(&with_thumbnail[..with_thumbnail.len() - 9]),
            Err("it is cut short".to_owned())
        );
        let mut huge = plain.clone();
        let frame = plain.windows(2).position(|pair| pair == b"\xff\xc0").unwrap();
        huge[frame + 5..frame + 9].fill(0x70);
        assert!(outcome(&huge).unwrap_err().contains("limit of 64000000 pixels"));
    }
}
