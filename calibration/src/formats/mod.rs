//! Other tools' calibrations. docs/calibration.md lists the conventions, and their switches.

mod bourke;
mod context;
mod csv;
mod error;
mod limits;
mod mask;
mod mpcdi;
mod pfm;
#[cfg(test)]
mod tests;

use std::path::Path;

use glam::DVec2;
use perigon_config::Projector;

pub(crate) use self::bourke::write as write_bourke;
use self::context::Context;
pub use self::error::FormatError;
use self::limits::read_within_limit;
pub(crate) use self::mpcdi::write as write_mpcdi;
use crate::blend::Masks;
use crate::mesh::Mesh;

/// What a projector's files give. With no masks, its blend is worked out.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Imported {
    pub mesh: Option<Mesh>,
    pub masks: Option<Masks>,
}

/// Reads the warp and the blend mask that the site names for a projector. `share` is the part of
/// the wall that the projector would have if it were evenly spaced.
pub(crate) fn import(
    projector: &Projector,
    share: [DVec2; 2],
    height: f64,
) -> Result<Imported, FormatError> {
    let mut imported = Imported::default();
    if let Some(switches) = &projector.warp {
        imported = with_bytes(&switches.file, |bytes| {
            warp(bytes, &Context { projector, switches, height }, share)
        })?;
    }
    if let Some(file) = &projector.blend {
        let (blend, gain) = with_bytes(file, |bytes| mask::read(bytes, projector.blend_gamma))?;
        imported.masks =
            Some(Masks { blend: Some(blend), gain, ..imported.masks.unwrap_or_default() });
    }
    Ok(imported)
}

fn with_bytes<T>(
    file: &Path,
    read: impl FnOnce(&[u8]) -> Result<T, String>,
) -> Result<T, FormatError> {
    let bytes = std::fs::File::open(file)
        .map_err(|error| format!("cannot be read: {error}"))
        .and_then(read_within_limit);
    bytes
        .and_then(|bytes| read(&bytes))
        .map_err(|cause| FormatError { file: file.to_owned(), cause })
}

/// Reads a warp, in the format that its contents show.
fn warp(bytes: &[u8], context: &Context<'_>, [min, max]: [DVec2; 2]) -> Result<Imported, String> {
    let (mut mesh, masks) = if bytes.starts_with(b"PK") {
        mpcdi::read(bytes, context)?
    } else {
        let (mut mesh, masks) = if bytes.starts_with(b"PF") || bytes.starts_with(b"Pf") {
            (
                pfm::read(bytes)?
                    .mesh(context, pfm::Defaults { is_top_first: false, has_offsets: false }),
                None,
            )
        } else {
            let text = perigon_config::decode_text(bytes);
            match text.trim_start().chars().next() {
                Some('1' | '2') => (bourke::read(&text, context)?, Some(Masks::default())),
                _ => (csv::read(&text, context)?, None),
            }
        };
        if context.switches.spans_region == Some(true) {
            mesh.nodes
                .iter_mut()
                .flatten()
                .for_each(|node| node.wall = min + (max - min) * node.wall);
        }
        (mesh, masks)
    };
    // In a coarser mesh, so long a step may be meant.
    if mesh.size.iter().max() >= Some(&4) {
        mesh.unwrap_u(if mesh.size[0] >= 4 { 0.75 } else { f64::INFINITY });
    }
    if mesh.nodes.iter().flatten().any(|node| {
        node.wall.x.abs() > 3.0
            || node.wall.y.abs() > 1e3
            || node.picture.abs().max_element() > 100.0
    }) {
        let advice = "they must be parts of the picture and of the wall, and not pixels";
        return Err(format!("has coordinates far outside 0 to 1; {advice}"));
    }
    if !mesh.shows_wall() {
        return Err("puts no part of the picture on the wall".to_owned());
    }
    Ok(Imported { mesh: Some(mesh), masks })
}
