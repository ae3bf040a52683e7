//! How much detail a second pass costs.
//!
//! The pixels of a real projector fall anywhere between those of the strip. Those of the patch that
//! is compared here are a little larger than the strip's, and so meet them in every phase.

use std::sync::Arc;

use perigon_calibration::Calibration;
use perigon_geometry::WallPoint;

use super::strip::Strip;
use crate::RenderError;
use crate::output::Output;
use crate::painter::Painter;
use crate::pass::Pass;
use crate::pipelines::{COLOUR_FORMAT, Program};
use crate::readback::read_rows;

const ENLARGEMENT: f64 = 1.02;

/// The finest detail after one pass, over that after two. The strip must have been painted.
pub(super) fn compare(painter: &mut Painter, strip: &Strip) -> Result<f64, RenderError> {
    let (gpu, sector) = (painter.pipelines.gpu.clone(), strip.output.sector);
    let size = sector.pixels().map(|px| (px / ENLARGEMENT).clamp(2.0, 1024.0) as u32);
    let end = WallPoint::new(
        sector.min.u + f64::from(size[0]) * sector.pixel.du * ENLARGEMENT,
        f64::from(size[1]) * sector.pixel.dv * ENLARGEMENT,
    );
    let patch = Arc::new(Calibration::flat(size, [sector.min, end]));
    let output = Output::filling(&painter.pipelines, patch, size);
    let ([direct, warped], mut encoder) =
        ([(); 2].map(|()| gpu.canvas(size, COLOUR_FORMAT)), gpu.encoder());
    painter.paint_globe(&mut Pass::clearing(&mut encoder, &direct), &output, Program::Panorama);
    strip.warp(&mut painter.pipelines, &mut Pass::clearing(&mut encoder, &warped), &output);
    gpu.submit(encoder);

    // The root of the sum of the squared steps from each pixel to the next, across and down.
    let detail = |canvas| {
        let (mut sum, mut above) = (0.0, Vec::new());
        read_rows(&gpu, canvas, |_, row| {
            let pairs = row.iter().zip(&row[4..]).chain(row.iter().zip(&above));
            sum += pairs.map(|(&a, &b)| (f64::from(a) - f64::from(b)).powi(2)).sum::<f64>();
            row.clone_into(&mut above);
        })?;
        Ok::<_, RenderError>(sum.sqrt())
    };
    Ok(detail(&direct)? / detail(&warped)?)
}
