//! A still as a PNG file.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use perigon_frame::{Frame, TileSupply};
use perigon_renderer::{Graphics, Pattern, Still};

/// Draws a still on a device of its own, once all its tiles are there, and writes it atomically.
pub(crate) fn write(
    path: &Path,
    still: &Still,
    frame: &Frame,
    supply: Box<dyn TileSupply>,
) -> Result<()> {
    let gpu = Graphics::new()?.default_for(0).open()?;
    perigon_service::write_atomically(path, |file, _| {
        let mut writer = png_encoder(file, still).write_header()?;
        let mut rows = writer.stream_writer_with_size(1 << 20)?;
        still.draw(&gpu, frame, supply, |band| anyhow::Ok(rows.write_all(band)?))?;
        rows.finish()?;
        Ok(writer.finish()?)
    })
}

fn png_encoder<W: Write>(file: W, still: &Still) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(file, still.size[0], still.size[1]);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    match still.pattern {
        Some(Pattern::Stmap) => encoder.set_depth(png::BitDepth::Sixteen),
        None => encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual),
    }
    encoder
}
