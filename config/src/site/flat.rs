//! `[plane]`: a flat world in place of the Earth.

use glam::DVec2;
use perigon_geometry::{Plane, View};

use super::Pyramid;
use crate::rules::{array, integer, number, path, string};
use crate::section::Section;
use crate::vector::{Colour, colour};

const DEFAULT_BACKGROUND: Colour = [14, 17, 22, 255];

/// A flat world: a picture, a drawing, or one on the other.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flat {
    /// The plane's size.
    pub plane: Plane,
    /// The picture that lies on the plane.
    pub picture: Option<Pyramid>,
    /// The colour under and around the picture.
    pub background: Colour,
    /// The attribution that the wall shows for the plane.
    pub credit: Option<String>,
}

impl Flat {
    pub(super) fn read(section: &mut Section<'_>) -> Option<Self> {
        let picture = section.get(
            "picture",
            path(section.folder()).and_then(|file| Pyramid::open(&file)),
            "A .dzi file, an IIIF info.json, or a JPEG, PNG or WebP file",
        );
        let size = section.get(
            "size",
            array(integer(1..=Plane::MAX_SIDE.into())),
            "Width and height, if there is no picture",
        );
        let default_hex = format!("#{:08x}", u32::from_be_bytes(DEFAULT_BACKGROUND));
        let background =
            section.get("background", colour().with("default", default_hex), "A colour");
        let credit = section.get("credit", string(), "Whose it is");
        if section.has("picture") && section.has("size") {
            section.complain("size", "a picture has its own size", "leave `size` out");
        } else if (background.is_some() || credit.is_some())
            && !section.has("picture")
            && !section.has("size")
        {
            section.complain("size", "a plane needs a `picture` or a `size`", "");
        }
        let (picture, own_size) = picture.unzip();
        Some(Self {
            plane: Plane { size: own_size.or(size)? },
            picture,
            background: background.unwrap_or(DEFAULT_BACKGROUND),
            credit,
        })
    }
}

/// Reads the keys that say where a view is. On a `plane` they are `x`, `y` and `near`, whose view is
/// handed to `on_plane`. On the Earth those are refused, and `on_earth` reads its own.
pub(super) fn on_plane_or_earth<T>(
    section: &mut Section<'_>,
    plane: Option<Plane>,
    on_plane: impl FnOnce(View) -> T,
    on_earth: impl FnOnce(&mut Section<'_>) -> T,
) -> T {
    section.branch(
        plane,
        Plane { size: [Plane::MAX_SIDE; 2] },
        |section, plane| on_plane(read_view(section, plane)),
        |section| {
            let why = "is for a [plane]; on the Earth, give `lat`, `lon` and `near_m`";
            section.refuse(&["x", "y", "near"], why);
            on_earth(section)
        },
    )
}

/// A view by `x`, `y` and `near`, in the plane's units. By default it is from the middle.
fn read_view(section: &mut Section<'_>, plane: Plane) -> View {
    let extent = plane.extent();
    let x = section
        .get("x", number(0.0..=extent.x), "On a plane: from its left edge")
        .unwrap_or(extent.x / 2.0);
    let y = section
        .get("y", number(0.0..=extent.y), "On a plane: from its top edge")
        .unwrap_or(extent.y / 2.0);
    // The smaller the plane, the smaller `near` may be, so the schema has no lower limit but 0.
    let near_rule =
        number(View::MIN_NEAR_M / plane.unit_m()..=10.0 * extent.max_element()).with("minimum", 0);
    let near = section.get("near", near_rule, "On a plane: near_m, in its units");
    View {
        centre: plane.place(DVec2::new(x, y)),
        near_m: near.unwrap_or(0.22 * extent.min_element()) * plane.unit_m(),
        heading_deg: 0.0,
    }
}
