//! Domeprojection's tables: `x;y;u;v;column;row`, with y and v counted from the top.

use glam::DVec2;
use perigon_config::parse_decimal;

use super::context::{Context, from_top};
use super::limits::checked_size;
use crate::mesh::{Mesh, Node};

const COLUMNS: [&str; 6] = ["x", "y", "u", "v", "column", "row"];

pub(super) fn read(text: &str, Context { switches, .. }: &Context<'_>) -> Result<Mesh, String> {
    fn cells(line: &str, separator: char) -> Vec<&str> {
        line.split(separator).map(|cell| cell.trim().trim_matches('"')).collect()
    }
    let header = |line: &str, separator: char| {
        let found = COLUMNS.iter().filter_map(|column| {
            cells(line, separator).iter().position(|name| name.eq_ignore_ascii_case(column))
        });
        Some((separator, <[usize; 6]>::try_from(found.collect::<Vec<_>>()).ok()?))
    };
    let mut lines = (1..).zip(text.lines());
    let found = lines.by_ref().take(100).find_map(|(_, line)| {
        [';', ',', '\t', '|'].into_iter().find_map(|separator| header(line, separator))
    });
    let (separator, columns) = found.ok_or(
        "is none of MPCDI, PFM, a Bourke mesh, and a table with the columns x;y;u;v;column;row",
    )?;

    let row = |(number, line): (usize, &str)| {
        let cells = cells(line, separator);
        let numbers = columns
            .iter()
            .map(|&column| parse_decimal(cells.get(column).unwrap_or(&"")))
            .collect::<Result<Vec<_>, _>>();
        match numbers.map_err(|cause| format!("line {number}: {cause}"))?[..] {
            [x, y, u, v, column, row]
                if [column, row].iter().all(|index| *index >= 0.0 && index.fract() == 0.0) =>
            {
                let y = from_top(y, switches.is_top_first == Some(false));
                let v = from_top(v, switches.v_counts_up == Some(true));
                Ok((
                    [column as u32, row as u32].map(|index| index as usize),
                    Node::new(DVec2::new(x, y), DVec2::new(u, v)),
                ))
            }
            _ => Err(format!("line {number}: a column and a row are whole numbers, from 0")),
        }
    };
    let is_row = |(_, line): &(usize, &str)| {
        line.contains(|c: char| c.is_ascii_digit()) && !line.starts_with('#')
    };
    let rows = lines.filter(is_row).map(row).collect::<Result<Vec<_>, _>>()?;
    let size =
        checked_size([0, 1].map(|axis| rows.iter().map(|row| row.0[axis] + 1).max().unwrap_or(0)))?;
    let mut nodes = vec![None; size[0] * size[1]];
    rows.iter().for_each(|&([column, row], node)| nodes[row * size[0] + column] = Some(node));
    match nodes.iter().position(Option::is_none) {
        Some(index) => Err(format!(
            "lacks the node of column {}, row {}; is it cut short?",
            index % size[0],
            index / size[0]
        )),
        None => Ok(Mesh { size, nodes }),
    }
}
