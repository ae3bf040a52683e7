//! Reads one projector's region of an MPCDI file, in the profile 2d or 3d.

use std::f64::consts::TAU;
use std::io::Cursor;

use glam::{DQuat, DVec2, DVec3};
use perigon_config::{Element, decode_text, parse_decimal};
use zip::ZipArchive;

use crate::blend::Masks;
use crate::formats::context::Context;
use crate::formats::limits::read_within_limit;
use crate::formats::{mask, pfm};
use crate::mesh::{Mesh, Node};

/// A flat view is curved on the wall, so its mesh needs at least so many nodes.
const FRUSTUM_NODES: [usize; 2] = [129, 129];

/// The elements of a name below `parent`. Real files spell their names in any case.
fn find<'a>(parent: &'a Element, name: &'a str) -> impl Iterator<Item = &'a Element> {
    parent.descendants().filter(move |element| element.name.eq_ignore_ascii_case(name))
}

/// The value of the attribute `name`, or else the text of a child of that name.
fn property<'a>(element: &'a Element, name: &'a str) -> Option<&'a str> {
    let attribute = element
        .attributes
        .iter()
        .find(|pair| pair.0.eq_ignore_ascii_case(name))
        .map(|pair| pair.1.as_str());
    attribute
        .or_else(|| Some(find(element, name).next()?.text.trim()))
        .filter(|text| !text.is_empty())
}

fn number(element: &Element, name: &str) -> Result<f64, String> {
    parse_decimal(property(element, name).ok_or(format!("<{}> lacks `{name}`", element.name))?)
        .map_err(|cause| format!("`{name}`: {cause}"))
}

pub(in crate::formats) fn read(
    bytes: &[u8],
    context: &Context<'_>,
) -> Result<(Mesh, Option<Masks>), String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))
        .map_err(|error| format!("is not a whole zip file ({error})"))?;
    let names: Vec<String> = archive
        .file_names()
        .flatten()
        .map(String::from)
        .filter(|name| !name.starts_with("__MACOSX"))
        .collect();
    // The archive's contents may lie in a folder, so a path need only end a name.
    let mut member = |path: &str| {
        let wanted =
            format!("/{}", path.replace('\\', "/").trim_start_matches("./").to_lowercase());
        let name = names
            .iter()
            .filter(|name| format!("/{}", name.to_lowercase()).ends_with(&wanted))
            .min_by_key(|name| name.len())
            .ok_or(format!("lacks {path}"))?;
        archive
            .by_name(name)
            .map_err(|error| error.to_string())
            .and_then(read_within_limit)
            .map_err(|cause| format!("{name} {cause}"))
    };
    let description = names
        .iter()
        .filter(|name| name.to_lowercase().ends_with(".xml"))
        .min_by_key(|name| !name.eq_ignore_ascii_case("mpcdi.xml"));
    let description = description.ok_or("is a zip file with no XML in it, and so no MPCDI")?;
    let document = Element::parse(&decode_text(&member(description)?))
        .map_err(|(line, cause)| format!("{description}, line {line}: {cause}"))?;
    let root = find(&document, "mpcdi").next().ok_or("has no <MPCDI> in its XML")?;
    let is_3d = match property(root, "profile").unwrap_or("2d").to_lowercase().as_str() {
        "2d" => false,
        "3d" => true,
        other => return Err(format!("has the profile `{other}`, and Perigon reads 2d and 3d")),
    };

    let region = choose_region(root, context)?;
    let id = property(region, "id").unwrap_or_default();
    let files = find(root, "fileset")
        .find(|set| set.attribute("region") == Some(id))
        .ok_or(format!("has no files for the region `{id}`"))?;
    let mut file = |kind: &'static str| -> Result<_, String> {
        let entry =
            find(files, kind).next().and_then(|entry| Some((entry, property(entry, "path")?)));
        entry
            .map(|(entry, path)| {
                Ok((
                    member(path)?,
                    path,
                    number(entry, "gammaEmbedded")
                        .ok()
                        .filter(|gamma| (0.1..=10.0).contains(gamma))
                        .unwrap_or(1.0),
                ))
            })
            .transpose()
    };
    let (warp, path, _) =
        file("geometryWarpFile")?.ok_or(format!("has no warp for the region `{id}`"))?;
    let warp = pfm::read(&warp).map_err(|cause| format!("{path} {cause}"))?;
    let mut mesh = warp.mesh(
        context,
        pfm::Defaults { is_top_first: true, has_offsets: is_3d && warp.looks_like_offsets() },
    );
    match context.switches.spans_region {
        None if is_3d => {
            mesh = through_frustum(
                &mesh,
                find(region, "frustum").next().ok_or("is 3d, and has no <frustum>")?,
                context.height,
            )?
        }
        Some(true) => {
            let [origin, size] = [["x", "y"], ["xsize", "ysize"]]
                .map(|[x, y]| Ok::<_, String>(DVec2::new(number(region, x)?, number(region, y)?)));
            let origin = origin?;
            let size = size?;
            mesh.nodes.iter_mut().flatten().for_each(|node| node.wall = origin + size * node.wall);
        }
        _ => {}
    }
    let mut mask = |kind| {
        file(kind)?
            .map(|(bytes, path, gamma)| {
                mask::read(&bytes, gamma).map_err(|cause| format!("{path} {cause}"))
            })
            .transpose()
    };
    let (blend, gain) = mask("alphaMap")?.unzip();
    let lift = mask("betaMap")?.map(|(lift, _)| lift);
    Ok((
        mesh,
        (blend.is_some() || lift.is_some()).then(|| Masks {
            blend,
            lift,
            gain: gain.unwrap_or([1.0; 3]),
        }),
    ))
}

/// The region that the site names, or the one with the projector's id, or the only one.
fn choose_region<'a>(
    root: &'a Element,
    Context { projector, switches, .. }: &Context<'_>,
) -> Result<&'a Element, String> {
    let regions = find(root, "region").collect::<Vec<_>>();
    let wanted = switches.region.as_ref().unwrap_or(&projector.id);
    let ids: Vec<_> =
        regions.iter().map(|region| property(region, "id").unwrap_or_default()).collect();
    let index = ids
        .iter()
        .position(|id| id.eq_ignore_ascii_case(wanted))
        .or((ids.len() == 1 && switches.region.is_none()).then_some(0));
    index.map(|index| regions[index]).ok_or_else(|| {
        format!("has no region `{wanted}`; set `warp_region` to one of: {}", ids.join(", "))
    })
}

/// Maps a mesh of the profile 3d to the wall. The content is a flat view from the middle of the
/// cylinder, at half its height. A yaw of 0 is the wall's middle; yaw turns to the right, pitch up,
/// and roll clockwise.
fn through_frustum(mesh: &Mesh, frustum: &Element, height: f64) -> Result<Mesh, String> {
    let names = ["yaw", "pitch", "roll", "leftAngle", "rightAngle", "upAngle", "downAngle"];
    let angles = names
        .iter()
        .map(|name| number(frustum, name).map(f64::to_radians))
        .collect::<Result<Vec<_>, _>>()?;
    // x points right, y down, and z ahead.
    let turn = DQuat::from_rotation_y(angles[0])
        * DQuat::from_rotation_x(angles[1])
        * DQuat::from_rotation_z(angles[2]);
    let [min, max] = [[3, 5], [4, 6]].map(|[x, y]| DVec2::new(angles[x].tan(), -angles[y].tan()));
    let on_wall = |node: Node| {
        let ray: DVec3 = turn * (min + (max - min) * node.wall).extend(1.0);
        let wall =
            DVec2::new(0.5 + ray.x.atan2(ray.z) / TAU, 0.5 + ray.y / ray.x.hypot(ray.z) / height);
        ((wall.y - 0.5).abs() < 2.0).then_some(Node { wall, ..node })
    };
    let Mesh { size, nodes } = mesh.refined(FRUSTUM_NODES);
    Ok(Mesh { size, nodes: nodes.into_iter().map(|node| on_wall(node?)).collect() })
}
