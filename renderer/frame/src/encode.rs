//! PNG files, written as their rows arrive, so that a large picture is never held whole.

use std::io::Write;

use anyhow::Result;

/// What a PNG file's red, green and blue samples are.
#[derive(Clone, Copy)]
pub enum PngSamples {
    /// Colours in sRGB, of 8 bits.
    Srgb,
    /// Numbers of 16 bits, big-endian, in no colour space.
    Data,
}

/// Writes a PNG file. `rows` must write all its samples, from the top left, to the writer it is given.
pub fn encode_png(
    file: &mut dyn Write,
    size: [u32; 2],
    samples: PngSamples,
    rows: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    encode(file, size, samples, Box::new(rows))
}

type Rows<'a> = Box<dyn FnOnce(&mut dyn Write) -> Result<()> + 'a>;

/// Not generic, so that the encoder is compiled here, for speed, and not in the caller's crate.
fn encode(file: &mut dyn Write, size: [u32; 2], samples: PngSamples, rows: Rows) -> Result<()> {
    let mut encoder = png::Encoder::new(file, size[0], size[1]);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    match samples {
        PngSamples::Srgb => encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual),
        PngSamples::Data => encoder.set_depth(png::BitDepth::Sixteen),
    }
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer_with_size(1 << 20)?;
    rows(&mut stream)?;
    stream.finish()?;
    Ok(writer.finish()?)
}
