//! MPCDI: a zip of an XML description, and a PFM warp and PNG masks for each region.

use std::f64::consts::TAU;
use std::io::{Cursor, Write};

use glam::{DQuat, DVec2, DVec3};
use perigon_config::{Element, decode_text, parse_decimal};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::{Context, FormatError, mask, pfm, read_within_limit};
use crate::Calibration;
use crate::blend::Masks;
use crate::mesh::{Locator, Mesh, Node};

const WRITTEN_CELL_PX: u32 = 4;
/// A flat view is curved on the wall, so its mesh needs at least so many nodes.
const FRUSTUM_NODES: [usize; 2] = [129, 129];

/// Real files spell their names in any case.
fn find<'a>(parent: &'a Element, name: &'a str) -> impl Iterator<Item = &'a Element> {
    parent.descendants().filter(move |element| element.name.eq_ignore_ascii_case(name))
}

/// An attribute, or else a child's text.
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

pub(super) fn read(bytes: &[u8], context: &Context<'_>) -> Result<(Mesh, Option<Masks>), String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))
        .map_err(|error| format!("is not a whole zip file ({error})"))?;
    let names: Vec<String> = archive
        .file_names()
        .flatten()
        .map(String::from)
        .filter(|name| !name.starts_with("__MACOSX"))
        .collect();
    let mut member = |path: &str| {
        let wanted =
            format!("/{}", path.replace('\\', "/").trim_start_matches("./").to_lowercase());
        let name = names
            .iter()
            .find(|name| format!("/{}", name.to_lowercase()).ends_with(&wanted))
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
            let (origin, size) = (origin?, size?);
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
    let ((blend, gain), lift) = (mask("alphaMap")?.unzip(), mask("betaMap")?.map(|(lift, _)| lift));
    Ok((
        mesh,
        (blend.is_some() || lift.is_some()).then(|| Masks {
            blend,
            lift,
            gain: gain.unwrap_or([1.0; 3]),
        }),
    ))
}

/// The one that the site names, or the one with the projector's id, or the only one.
fn choose_region<'a>(
    root: &'a Element,
    Context { projector, switches, .. }: &Context<'_>,
) -> Result<&'a Element, String> {
    let (regions, wanted) = (
        find(root, "region").collect::<Vec<_>>(),
        switches.region.as_ref().unwrap_or(&projector.id),
    );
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

/// The content is a flat view from the middle of the cylinder, at half its height. A yaw of 0 is the
/// wall's middle; yaw turns to the right, pitch up, and roll clockwise.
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

/// Profile 2d. Every region is the whole buffer, so that readers need not agree on which u and v span.
pub(crate) fn write<'a>(
    wall_pixels: [u32; 2],
    projectors: impl Iterator<Item = (&'a str, (Mesh, Calibration))>,
) -> Result<Vec<u8>, FormatError> {
    let attempt = || -> Result<_, Box<dyn std::error::Error>> {
        let (mut zip, mut regions, mut sets) =
            (ZipWriter::new(Cursor::new(Vec::new())), String::new(), String::new());
        for (id, (mesh, Calibration { pixels: pixels @ [width, height], light, tone, .. })) in
            projectors
        {
            let warp = pfm::write(&regular(
                &mesh,
                pixels.map(|side| (side / WRITTEN_CELL_PX).min(500) as usize + 1),
            ));
            let (alpha, beta) = (
                mask::write(pixels, tone.gain, |at| light.at(at).weight())?,
                mask::write(pixels, [1.0; 3], |at| light.at(at).lift)?,
            );
            for (name, bytes) in [("warp.pfm", warp), ("alpha.png", alpha), ("beta.png", beta)] {
                zip.start_file(
                    format!("{id}_{name}"),
                    SimpleFileOptions::default().compression_level(Some(1)),
                )?;
                zip.write_all(&bytes)?;
            }
            let map = |kind: &str| {
                let depth = if kind == "alpha" && tone.gain != [tone.gain[0]; 3] { 3 } else { 1 };
                format!(
                    "      <{kind}Map><path>{id}_{kind}.png</path><componentDepth>{depth}</componentDepth><bitDepth>16</bitDepth><gammaEmbedded>{}</gammaEmbedded></{kind}Map>\n",
                    mask::GAMMA
                )
            };
            regions += &format!(
                "      <region id=\"{id}\" x=\"0\" y=\"0\" xsize=\"1\" ysize=\"1\" xResolution=\"{width}\" yResolution=\"{height}\"/>\n"
            );
            sets += &format!(
                "    <fileset region=\"{id}\">\n      <geometryWarpFile><path>{id}_warp.pfm</path><interpolation>linear</interpolation></geometryWarpFile>\n"
            );
            sets += &[map("alpha"), map("beta"), "    </fileset>\n".to_owned()].concat();
        }
        zip.start_file("mpcdi.xml", SimpleFileOptions::default())?;
        let [width, height] = wall_pixels;
        write!(
            zip,
            "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<MPCDI profile=\"2d\" geometry=\"1\" color=\"1\" version=\"2.0\">\n  <display>\n    \
             <buffer id=\"wall\" xResolution=\"{width}\" yResolution=\"{height}\">\n{regions}    </buffer>\n  </display>\n  <files>\n{sets}  </files>\n</MPCDI>\n"
        )?;
        Ok(zip.finish()?.into_inner())
    };
    attempt().map_err(|error| FormatError { file: "MPCDI".into(), cause: error.to_string() })
}

/// On an even grid. It is carried on beyond the mesh's rim, where the mask then cuts it exactly.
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
