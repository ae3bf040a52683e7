//! Writes a whole rig as MPCDI, in the profile 2d. Every region is the whole buffer, so that
//! readers need not agree on which of the two u and v span.

use std::error::Error;
use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::Calibration;
use crate::formats::{FormatError, mask, pfm};
use crate::mesh::{Locator, Mesh, Node};

const CELL_PX: u32 = 4;
const ALPHA_GAMMA: f64 = 2.2;
/// Some readers take a gamma only from the alpha map's description, so the beta map is linear.
const BETA_GAMMA: f64 = 1.0;

pub(crate) fn write<'a>(
    wall_pixels: [u32; 2],
    projectors: impl Iterator<Item = (&'a str, (Mesh, Calibration))>,
) -> Result<Vec<u8>, FormatError> {
    archive(wall_pixels, projectors)
        .map_err(|error| FormatError { file: "MPCDI".into(), cause: error.to_string() })
}

fn archive<'a>(
    [wall_width, wall_height]: [u32; 2],
    projectors: impl Iterator<Item = (&'a str, (Mesh, Calibration))>,
) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut regions = String::new();
    let mut filesets = String::new();
    for (id, (mesh, Calibration { pixels, light, tone, .. })) in projectors {
        let nodes = pixels.map(|side| (side / CELL_PX).min(500) as usize + 1);
        for (name, bytes) in [
            ("warp.pfm", pfm::write(&regular(&mesh, nodes))),
            ("alpha.png", mask::write(pixels, ALPHA_GAMMA, tone.gain, |at| light.at(at).weight())?),
            ("beta.png", mask::write(pixels, BETA_GAMMA, [1.0; 3], |at| light.at(at).lift)?),
        ] {
            let options = SimpleFileOptions::default().compression_level(Some(1));
            zip.start_file(format!("{id}_{name}"), options)?;
            zip.write_all(&bytes)?;
        }
        regions += &region(id, pixels);
        filesets += &fileset(id, if mask::is_grey(tone.gain) { 1 } else { 3 });
    }
    let date = jiff::Timestamp::now().strftime("%Y-%m-%d %H:%M:%S");
    zip.start_file("mpcdi.xml", SimpleFileOptions::default())?;
    write!(
        zip,
        r#"<?xml version="1.0" encoding="utf-8"?>
<MPCDI profile="2d" geometry="1" color="1" date="{date}" version="2.0">
  <display>
    <buffer id="wall" xResolution="{wall_width}" yResolution="{wall_height}">{regions}
    </buffer>
  </display>
  <files>{filesets}
  </files>
</MPCDI>
"#
    )?;
    Ok(zip.finish()?.into_inner())
}

fn region(id: &str, [width, height]: [u32; 2]) -> String {
    format!(
        r#"
      <region id="{id}" x="0" y="0" xsize="1" ysize="1" xResolution="{width}" yResolution="{height}"/>"#
    )
}

fn fileset(id: &str, alpha_channels: u8) -> String {
    let map = |kind: &str, channels: u8, gamma: f64| {
        format!(
            "<{kind}Map><path>{id}_{kind}.png</path><componentDepth>{channels}</componentDepth>\
             <bitDepth>16</bitDepth><gammaEmbedded>{gamma}</gammaEmbedded></{kind}Map>"
        )
    };
    let alpha = map("alpha", alpha_channels, ALPHA_GAMMA);
    let beta = map("beta", 1, BETA_GAMMA);
    format!(
        r#"
    <fileset region="{id}">
      <geometryWarpFile><path>{id}_warp.pfm</path><interpolation>linear</interpolation></geometryWarpFile>
      {alpha}
      {beta}
    </fileset>"#
    )
}

/// A mesh resampled on an even grid. The grid is carried on beyond the mesh's rim, where the mask
/// then cuts it exactly.
fn regular(mesh: &Mesh, size @ [columns, _]: [usize; 2]) -> Mesh {
    let locator = Locator::new(mesh);
    let mut regular = Mesh::regular(size, |picture| Some(locator.at_picture(picture)?.0.wall));
    for step in [1, columns] {
        let known = regular.nodes.clone();
        for (index, node) in regular.nodes.iter_mut().enumerate().filter(|(_, node)| node.is_none())
        {
            let beside = |steps: isize| {
                known
                    .get(
                        index
                            .checked_add_signed(steps * step as isize)
                            .filter(|other| step > 1 || other / columns == index / columns)?,
                    )
                    .copied()?
            };
            *node = [1, -1].into_iter().find_map(|side| {
                Some(Node::mix([(beside(side)?, 2.0), (beside(2 * side)?, -1.0)]))
            });
        }
    }
    regular
}
