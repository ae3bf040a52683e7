//! Portable float maps: a header in text, then three floats for each node.

use glam::DVec2;

use super::context::{Context, from_top};
use super::limits::MAX_NODES_A_SIDE;
use crate::mesh::{Mesh, Node};

pub(super) struct Pfm<'a> {
    size: [usize; 2],
    is_little_endian: bool,
    nodes: &'a [[u8; 12]],
}

/// The conventions that hold where the site sets no switch.
pub(super) struct Defaults {
    pub is_top_first: bool,
    pub has_offsets: bool,
}

pub(super) fn read(bytes: &[u8]) -> Result<Pfm<'_>, String> {
    let mut rest = bytes;
    // Just one byte of white space follows the last word, since the floats may begin with another.
    let mut word = || {
        let start = rest.trim_ascii_start();
        let (word, after) =
            start.split_at(start.iter().take(64).position(u8::is_ascii_whitespace)?);
        rest = &after[1..];
        str::from_utf8(word).ok()
    };
    match word() {
        Some("PF") => {}
        Some("Pf") => return Err("is a PFM with one channel, and a warp needs three".to_owned()),
        _ => return Err("is not a PFM".to_owned()),
    }
    let mut header = || {
        Some((
            [word()?.parse::<usize>().ok()?, word()?.parse().ok()?],
            word()?.parse::<f64>().ok().filter(|scale| scale.is_normal())?,
        ))
    };
    let (size @ [width, height], scale) = header().ok_or("has a damaged PFM header")?;
    if size.iter().any(|side| !(2..=16_384).contains(side)) {
        return Err(format!("has {width}x{height} nodes, and may have 2 to 16384 a side"));
    }
    // Windows programs end the header with two bytes.
    let rest =
        rest.strip_prefix(b"\n").filter(|after| after.len() == 12 * width * height).unwrap_or(rest);
    let nodes = rest.as_chunks().0.get(..width * height);
    let nodes = nodes.ok_or_else(|| {
        format!(
            "is cut short: {width}x{height} nodes take {} bytes, and it has {}",
            12 * width * height,
            rest.len()
        )
    })?;
    Ok(Pfm { size, is_little_endian: scale < 0.0, nodes })
}

impl Pfm<'_> {
    /// A node's red and green. Blue means nothing, even as NaN.
    fn value(&self, index: usize) -> Option<DVec2> {
        let from_bytes =
            if self.is_little_endian { f32::from_le_bytes } else { f32::from_be_bytes };
        let floats = self.nodes[index].as_chunks().0;
        Some(DVec2::new(from_bytes(floats[0]).into(), from_bytes(floats[1]).into()))
            .filter(|value| value.is_finite())
    }

    /// Whether the values seem to be offsets. Positions lie round a half, and offsets round zero.
    pub(super) fn looks_like_offsets(&self) -> bool {
        let values: Vec<_> = (0..self.nodes.len())
            .step_by(self.nodes.len() / 5000 + 1)
            .filter_map(|index| self.value(index))
            .collect();
        (values.iter().sum::<DVec2>() / values.len() as f64).abs().max_element() < 0.2
    }

    /// The map as a mesh, whose wall positions are the content's, from (0, 0) at the top left to
    /// (1, 1).
    pub(super) fn mesh(
        &self,
        Context { projector, switches, .. }: &Context<'_>,
        defaults: Defaults,
    ) -> Mesh {
        let is_top_first = switches.is_top_first.unwrap_or(defaults.is_top_first);
        let has_offsets = switches.has_offsets.unwrap_or(defaults.has_offsets);
        let counts_up = switches.v_counts_up.unwrap_or(has_offsets);
        let [columns, rows] = self.size.map(|side| {
            (0..side - 1)
                .step_by((side - 1).div_ceil(MAX_NODES_A_SIDE / 2))
                .chain([side - 1])
                .collect::<Vec<_>>()
        });
        // A node for each pixel stands at the pixel's middle. Any other grid reaches the picture's edges.
        let inset = if self.size == projector.pixels.map(|side| side as usize) { 0.5 } else { 0.0 };
        let part = |index: usize, axis: usize| {
            (index as f64 + inset) / (self.size[axis] as f64 - 1.0 + 2.0 * inset)
        };
        let node = |x: usize, y: usize| {
            let value = self.value(y * self.size[0] + x)?;
            let regular = DVec2::new(part(x, 0), from_top(part(y, 1), !is_top_first));
            Some(match has_offsets {
                true => Node::new(
                    regular + value * DVec2::new(1.0, if counts_up { -1.0 } else { 1.0 }),
                    regular,
                ),
                false => Node::new(regular, value.with_y(from_top(value.y, counts_up))),
            })
        };
        let mut mesh = Mesh {
            size: [columns.len(), rows.len()],
            nodes: rows.iter().flat_map(|&y| columns.iter().map(move |&x| node(x, y))).collect(),
        };
        if inset > 0.0 {
            reach_the_edges(&mut mesh, [&columns, &rows]);
        }
        mesh
    }
}

/// Carries the outermost nodes on by half a pixel.
fn reach_the_edges(mesh: &mut Mesh, pixels: [&[usize]; 2]) {
    let [columns, rows] = mesh.size;
    let across = (0..rows).flat_map(|y| {
        [
            (y * columns, y * columns + 1, 0, 0),
            (y * columns + columns - 1, y * columns + columns - 2, 0, columns - 2),
        ]
    });
    let down = (0..columns).flat_map(|x| {
        [(x, columns + x, 1, 0), ((rows - 1) * columns + x, (rows - 2) * columns + x, 1, rows - 2)]
    });
    for (outer, inner, axis, cell) in across.chain(down) {
        let part = 0.5 / (pixels[axis][cell + 1] - pixels[axis][cell]) as f64;
        if let (Some(a), Some(b)) = (mesh.nodes[outer], mesh.nodes[inner]) {
            mesh.nodes[outer] = Some(Node::mix([(a, 1.0 + part), (b, -part)]))
                .filter(|_| (a.wall.x - b.wall.x).abs() < 0.5)
                .or(Some(a));
        }
    }
}

/// Writes a mesh as a PFM: the top row first, little-endian, with NaN where nothing is shown.
pub(super) fn write(mesh: &Mesh) -> Vec<u8> {
    let floats = mesh.nodes.iter().flat_map(|node| {
        node.map_or([f32::NAN; 3], |node| [node.wall.x as f32, node.wall.y as f32, 0.0])
    });
    format!("PF\n{} {}\n-1.0\n", mesh.size[0], mesh.size[1])
        .bytes()
        .chain(floats.flat_map(f32::to_le_bytes))
        .collect()
}
