//! How finely imagery is drawn.

use std::str::FromStr;

/// How finely imagery is drawn. It decides both the filter and the detail levels that are needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quality {
    /// Bilinear, from a level that suits the pixel's longer side. It is meant for software adapters.
    Fast,
    /// Bicubic and anisotropic, from finer levels. It is meant for GPUs.
    Fine,
}

/// A name that is not that of a [`Quality`].
#[derive(Debug, thiserror::Error)]
#[error("there is no quality `{0}`; it is `fast` or `fine`")]
pub struct UnknownQuality(String);

impl Quality {
    /// Both qualities.
    pub const ALL: [Self; 2] = [Self::Fast, Self::Fine];

    /// The quality's name in flags and files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Fine => "fine",
        }
    }

    /// The level-of-detail bias: a level begins to fade in this far beyond the one whose texels are
    /// just a pixel large.
    ///
    /// In `Fast`, texels thus measure 0.74 to 1.68 pixels: smaller ones would shimmer under a bilinear
    /// filter. In `Fine` they measure 0.46 to 1.04, which is what a filter of four by four can span.
    pub const fn lod_bias(self) -> f64 {
        match self {
            Self::Fast => 0.5625,
            Self::Fine => -0.125,
        }
    }

    /// The most probes that a pixel takes along its footprint's longer side. Up to this ratio of the
    /// two sides, the shorter one chooses the level.
    pub const fn max_anisotropy(self) -> f64 {
        match self {
            Self::Fast => 1.0,
            Self::Fine => 4.0,
        }
    }

    /// The length that chooses the level of a footprint with these two sides.
    pub fn deciding_side(self, [a, b]: [f64; 2]) -> f64 {
        a.min(b).max(a.max(b) / self.max_anisotropy())
    }
}

impl FromStr for Quality {
    type Err = UnknownQuality;

    fn from_str(name: &str) -> Result<Self, UnknownQuality> {
        let named = Self::ALL.into_iter().find(|quality| quality.name().eq_ignore_ascii_case(name));
        named.ok_or_else(|| UnknownQuality(name.to_owned()))
    }
}
