//! How much detail a second pass costs.
//!
//! The pixels of a real projector fall anywhere between those of the strip. Those of the patch that
//! is compared here are a little larger than the strip's, and so meet them in every phase.

use std::sync::Arc;

use perigon_calibration::Calibration;
use perigon_geometry::WallPoint;

use super::strip::Strip;
use crate::error::RenderError;
use crate::frame_renderer::FrameRenderer;
use crate::gpu::COLOUR_FORMAT;
use crate::gpu::readback::read_rows;
use crate::layers::LayerRenderer;
use crate::output::Output;
use crate::pass::Pass;

/// How much larger the patch's pixels are than the strip's.
const ENLARGEMENT: f64 = 1.02;

/// The finest detail after one pass, over that after two. The frame must have a globe,
/// and the strip must have been drawn.
pub(super) fn compare(renderer: &mut FrameRenderer, strip: &Strip) -> Result<f64, RenderError> {
    let gpu = renderer.gpu.clone();
    let sector = strip.output.sector;
    let size = sector.pixels().map(|px| (px / ENLARGEMENT).clamp(2.0, 1024.0) as u32);
    let end = WallPoint::new(
        sector.min.u + f64::from(size[0]) * sector.pixel.du * ENLARGEMENT,
        f64::from(size[1]) * sector.pixel.dv * ENLARGEMENT,
    );
    let patch = Arc::new(Calibration::flat(size, [sector.min, end]));
    let output = Output::filling(&gpu, patch, size);
    let [direct, warped] = [(); 2].map(|()| gpu.render_texture(size, COLOUR_FORMAT));
    let mut encoder = gpu.encoder();
    let mut pass = Pass::clearing(&mut encoder, &direct);
    let (layers, mut context) = renderer.layers_in_context(&mut pass, &output);
    layers.globe.draw(&mut context, 0..1);
    drop(pass);
    strip.warp(&mut renderer.pipelines, &mut Pass::clearing(&mut encoder, &warped), &output);
    gpu.submit(encoder);

    // The root of the sum of the squared steps from each pixel to the next, across and down.
    let detail = |texture| {
        let mut sum = 0.0;
        let mut above = Vec::new();
        read_rows(&gpu, texture, |_, row| {
            let pairs = row.iter().zip(&row[4..]).chain(row.iter().zip(&above));
            sum += pairs.map(|(&a, &b)| (f64::from(a) - f64::from(b)).powi(2)).sum::<f64>();
            row.clone_into(&mut above);
        })?;
        Ok::<_, RenderError>(sum.sqrt())
    };
    Ok(detail(&direct)? / detail(&warped)?)
}
