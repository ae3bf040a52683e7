//! A still as a PNG file.

use std::path::Path;

use anyhow::Result;
use perigon_frame::{Frame, PngSamples, TileSupply, encode_png};
use perigon_renderer::{Graphics, Pattern, Still};

/// Draws a still on a device of its own, once all its tiles are there, and writes it atomically.
pub(crate) fn write(
    path: &Path,
    still: &Still,
    frame: &Frame,
    supply: Box<dyn TileSupply>,
) -> Result<()> {
    let gpu = Graphics::new()?.default_for(0).open()?;
    let samples = match still.pattern {
        Some(Pattern::Stmap) => PngSamples::Data,
        None => PngSamples::Srgb,
    };
    perigon_service::write_atomically(path, |file, _| {
        encode_png(file, still.size, samples, |rows| {
            still.draw(&gpu, frame, supply, |band| anyhow::Ok(rows.write_all(band)?))
        })
    })
}
