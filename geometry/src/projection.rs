//! The azimuthal projections that flatten the sphere before the logarithm unrolls it.

use std::f64::consts::{FRAC_PI_2, PI};
use std::fmt;
use std::str::FromStr;

/// How the angular distance d from the centre becomes a radius ρ in the plane.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize,
)]
pub enum Projection {
    /// ρ = tan(d/2). Conformal: shapes are true everywhere, and the picture has no top.
    #[default]
    Stereographic,
    /// ρ = d. The whole Earth has a finite height; its top edge is the antipode.
    Equidistant,
    /// ρ = sin d. Half the Earth, up to a horizon.
    Orthographic,
}

impl Projection {
    /// Every projection, the default first.
    pub const ALL: [Self; 3] = [Self::Stereographic, Self::Equidistant, Self::Orthographic];

    /// The name in files and flags.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Stereographic => "stereographic",
            Self::Equidistant => "equidistant",
            Self::Orthographic => "orthographic",
        }
    }

    /// The greatest distance that has a place in the picture.
    pub const fn reach_rad(self) -> f64 {
        match self {
            Self::Stereographic | Self::Equidistant => PI,
            Self::Orthographic => FRAC_PI_2,
        }
    }

    /// ln ρ at a distance, which is held within [`Self::reach_rad`].
    pub fn ln_radius(self, distance_rad: f64) -> f64 {
        let distance_rad = distance_rad.min(self.reach_rad());
        match self {
            Self::Stereographic => (distance_rad / 2.0).tan().ln(),
            Self::Equidistant => distance_rad.ln(),
            Self::Orthographic => distance_rad.sin().ln(),
        }
    }

    /// The distance at ln ρ, or `None` in the sky above the Earth's edge.
    pub fn distance_rad(self, ln_radius: f64) -> Option<f64> {
        let radius = ln_radius.exp();
        match self {
            Self::Stereographic => Some(2.0 * radius.atan()),
            Self::Equidistant => (radius <= PI).then_some(radius),
            Self::Orthographic => (radius <= 1.0).then(|| radius.asin()),
        }
    }

    /// dd / d ln ρ: how much ground a step up the wall covers.
    pub(crate) fn ground_per_ln_radius(self, distance_rad: f64) -> f64 {
        match self {
            Self::Stereographic => distance_rad.sin(),
            Self::Equidistant => distance_rad,
            Self::Orthographic => distance_rad.min(FRAC_PI_2).tan(),
        }
    }
}

impl fmt::Display for Projection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that is no projection's.
#[derive(Debug, thiserror::Error)]
#[error("there is no projection `{0}`; choose stereographic, equidistant or orthographic")]
pub struct UnknownProjection(String);

impl FromStr for Projection {
    type Err = UnknownProjection;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        (Self::ALL.into_iter())
            .find(|projection| projection.name().eq_ignore_ascii_case(name.trim()))
            .ok_or_else(|| UnknownProjection(name.to_owned()))
    }
}
