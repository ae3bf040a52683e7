//! `[plane]`: a flat world in place of the Earth.

use glam::DVec2;
use perigon_geometry::{Plane, View};

use super::Pyramid;
use crate::rules::{array, integer, number, string};
use crate::section::{Section, beside};
use crate::vector::{Colour, colour};

/// A picture, a drawing, or one on the other.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flat {
    /// Its size.
    pub plane: Plane,
    /// What lies on it.
    pub picture: Option<Pyramid>,
    /// What lies under and around that.
    pub background: Colour,
    /// Whose it is.
    pub credit: Option<String>,
}

impl Flat {
    pub(super) fn read(section: &mut Section<'_>) -> Option<Self> {
        let folder = section.folder();
        let picture =
            section.get("picture", |value| Pyramid::open(&beside(&folder, &string(value)?)));
        let size = section
            .get("size", |value| array(value, |side| integer(side, 1..=Plane::MAX_SIDE.into())));
        let (background, credit) = (
            section.get("background", |value| colour(&string(value)?)),
            section.get("credit", string),
        );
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
            background: background.unwrap_or([14, 17, 22, 255]),
            credit,
        })
    }

    pub(super) fn refuse_view(section: &mut Section<'_>) {
        section.refuse(
            ["x", "y", "near"],
            "is for a [plane]; on the Earth, give `lat`, `lon` and `near_m`",
        );
    }

    /// A view by `x`, `y` and `near`, in the plane's units. By default it is from the middle.
    pub(super) fn read_view(plane: Plane, section: &mut Section<'_>) -> View {
        let extent = plane.extent();
        let [x, y] = [("x", extent.x), ("y", extent.y)].map(|(key, side)| {
            section.get(key, |value| number(value, 0.0..=side)).unwrap_or(side / 2.0)
        });
        let near = section.get("near", |value| {
            number(value, View::MIN_NEAR_M / plane.unit_m()..=10.0 * extent.max_element())
        });
        View {
            centre: plane.place(DVec2::new(x, y)),
            near_m: near.unwrap_or(0.22 * extent.min_element()) * plane.unit_m(),
            heading_deg: 0.0,
        }
    }
}
