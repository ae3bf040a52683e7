//! Paul Bourke's meshes: a type, a size, and then `x y u v i` for each node, from the bottom up.

use glam::DVec2;
use perigon_config::parse_decimal;

use super::context::{Context, from_top};
use super::limits::checked_size;
use crate::Calibration;
use crate::mesh::{Mesh, Node};

/// The size of a written mesh's cells. The blend is only as fine as the mesh.
const WRITTEN_CELL_PX: u32 = 8;

pub(super) fn read(
    text: &str,
    Context { projector, switches, .. }: &Context<'_>,
) -> Result<Mesh, String> {
    let lines = (1..).zip(text.lines().map(|line| line.split('#').next().unwrap_or(line)));
    let mut numbers = lines.flat_map(|(number, line)| {
        line.split_whitespace()
            .map(move |word| parse_decimal(word).map_err(|cause| format!("line {number}: {cause}")))
    });
    let mut next = || {
        numbers.next().unwrap_or_else(|| {
            Err("is cut short: it has fewer nodes than its second line says".to_owned())
        })
    };
    let is_polar = match next()? {
        1.0 => true,
        2.0 => false,
        other => return Err(format!("line 1: a Bourke mesh has the type 1 or 2, not {other}")),
    };
    let [columns, rows] = checked_size([next()? as usize, next()? as usize])?;
    let lines = (0..columns * rows)
        .map(|_| Ok([next()?, next()?, next()?, next()?, next()?]))
        .collect::<Result<Vec<_>, String>>()?;
    if numbers.next().is_some() {
        return Err(format!("has more than the {columns}x{rows} nodes that its second line says"));
    }

    // A mesh that fills a picture shows the shape that it was made for.
    let [left, bottom, ..] = lines[0];
    let [right, top, ..] = lines[lines.len() - 1];
    let fills = (left + right).abs() < 1e-3
        && right > 0.0
        && (bottom + 1.0).abs() < 1e-4
        && (top - 1.0).abs() < 1e-4;
    let aspect =
        if fills { right } else { f64::from(projector.pixels[0]) / f64::from(projector.pixels[1]) };
    let node = |&[x, y, u, v, intensity]: &[f64; 5]| {
        let node = Node::new(
            DVec2::new(x / aspect, -y) / 2.0 + 0.5,
            DVec2::new(u, from_top(v, switches.v_counts_up.unwrap_or(true))),
        );
        (intensity >= 0.0 && [u, v].iter().all(|part| (0.0..=1.0).contains(part)))
            .then_some(Node { intensity: intensity.min(1.0), ..node })
    };
    let nodes = lines
        .chunks(columns)
        .flat_map(|row| row.iter().chain(row.first().filter(|_| is_polar)))
        .map(node);
    Ok(Mesh { size: [columns + usize::from(is_polar), rows], nodes: nodes.collect() })
}

/// Writes a Bourke mesh. The format has no place off the wall, so nodes beyond its top and bottom
/// are drawn in to the edge.
pub(crate) fn write(mesh: &Mesh, calibration: &Calibration) -> String {
    let Mesh { size: [columns, rows], mut nodes } = mesh.refined(
        calibration.pixels.map(|side| (side / WRITTEN_CELL_PX).clamp(1, 500) as usize + 1),
    );
    let rise = |step: usize| {
        nodes
            .iter()
            .zip(&nodes[step..])
            .take(columns)
            .find_map(|(a, b)| Some((a.as_ref()?.wall.y - b.as_ref()?.wall.y).abs()))
    };
    let original = nodes.clone();
    let lines: Vec<Vec<usize>> = match rise(1) > rise(columns) {
        true => (0..rows).map(|y| (y * columns..(y + 1) * columns).collect()).collect(),
        false => (0..columns).map(|x| (x..rows * columns).step_by(columns).collect()).collect(),
    };
    for (line, (edge, side)) in
        lines.iter().flat_map(|line| [(0.0, -1.0), (1.0, 1.0)].map(|edge| (line, edge)))
    {
        let crossing = line.windows(2).find_map(|pair| {
            let (a, b) = original[pair[0]].zip(original[pair[1]])?;
            let part = Some((edge - a.wall.y) / (b.wall.y - a.wall.y))
                .filter(|part| (0.0..=1.0).contains(part))?;
            Some(Node::mix([(a, 1.0 - part), (b, part)]))
        });
        line.iter()
            .filter(|&&index| {
                original[index].is_some_and(|node| side * (node.wall.y - edge) > 1e-9)
            })
            .for_each(|&index| nodes[index] = crossing);
    }

    let aspect = f64::from(calibration.pixels[0]) / f64::from(calibration.pixels[1]);
    let line = |node: &Option<Node>| {
        node.map_or("0 0 0 0 -1\n".to_owned(), |Node { picture, wall, .. }| {
            // On the mesh's rim, the nearest pixel may lie just outside it.
            let light = calibration.light.at((picture
                + (0.5 - picture).normalize_or_zero() / f64::from(calibration.pixels[1]))
            .into());
            let u = if wall.x == 1.0 { 1.0 } else { wall.x.rem_euclid(1.0) };
            format!(
                "{:.7} {:.7} {u:.8} {:.7} {:.5}\n",
                (2.0 * picture.x - 1.0) * aspect,
                1.0 - 2.0 * picture.y,
                (1.0 - wall.y).clamp(0.0, 1.0),
                light.weight()
            )
        })
    };
    format!("2\n{columns} {rows}\n")
        + &nodes.chunks(columns).rev().flatten().map(line).collect::<String>()
}
