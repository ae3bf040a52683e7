//! What a shader is specialised for when its pipeline is made, so that it carries no code in vain.

use std::f64::consts::TAU;

use perigon_geometry::{Panorama, Projection, Quality, Sector};

use crate::view::Anchor;

/// How far the series of a local view may be off, in pixels.
const SERIES_ERROR_PX: f64 = 0.01;
/// The largest radius for the series. Up to it the level is right to 0.002, which `cover` allows for.
const SERIES_RADIUS: f64 = 0.08;
/// The series' coefficients grow with t⁴, and it knows nothing of where the tiles end. This limit
/// on t keeps the series 130 m from the poles.
const SERIES_MAX_T: f32 = 1e5;

/// Which code a shader needs to map the wall to the Earth in one view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub(crate) projection: Projection,
    /// The output shows so little that a short series does for the logarithm. That gives the same
    /// picture, sooner.
    pub(crate) is_local: bool,
    pub(crate) is_opened: bool,
    pub(crate) quality: Quality,
}

impl Variant {
    /// The quickest variant of the globe's shader that suits all of a sector.
    pub fn new(panorama: &Panorama, sector: &Sector, quality: Quality) -> Self {
        let general = Self::for_lines(panorama);
        // The series runs in powers of tζ and ζ/t, and leaves out the fifth.
        let [t, per_t] = Anchor::new(panorama.view.centre).t;
        let radius = f64::from(t.max(per_t)) * panorama.ln_radius_at(sector.min.v).exp();
        let pixel_rad = (sector.pixel.du * TAU).min(sector.pixel.dv * panorama.span);
        let is_local = general.has_series()
            && t.max(per_t) < SERIES_MAX_T
            && radius < SERIES_RADIUS
            && radius.powi(4) / 5.0 < SERIES_ERROR_PX * pixel_rad;
        Self { is_local, quality, ..general }
    }

    /// The variant of the lines' shader, which is the same however far the view reaches, and in
    /// both qualities.
    pub fn for_lines(panorama: &Panorama) -> Self {
        Self {
            projection: panorama.projection,
            is_local: false,
            is_opened: panorama.root().is_some(),
            quality: Quality::Fast,
        }
    }

    /// The variants that the show may need in the very next frame.
    pub fn siblings(self) -> impl Iterator<Item = Self> {
        [(true, false), (false, false), (false, true)]
            .into_iter()
            .map(move |(is_local, is_opened)| Self { is_local, is_opened, ..self })
            .filter(|sibling| !sibling.is_local || sibling.has_series())
    }

    /// The pipeline constants that select this variant, by their names after linking.
    pub fn constants(self) -> impl Iterator<Item = (&'static str, f64)> {
        let projection = match self.projection {
            Projection::Stereographic => 0.0,
            Projection::Equidistant => 1.0,
            Projection::Orthographic => 2.0,
        };
        [
            ("perigon_view_projection", projection),
            ("perigon_view_is_local", f64::from(self.is_local)),
            ("perigon_view_is_opened", f64::from(self.is_opened)),
        ]
        .into_iter()
        // A shader that samples no imagery lacks this constant.
        .chain((self.quality == Quality::Fine).then_some(("perigon_quality_is_fine", 1.0)))
    }

    fn has_series(self) -> bool {
        self.projection == Projection::Stereographic && !self.is_opened
    }
}

/// Where a pixel finds its blend and its black level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum LightSource {
    /// In the light map.
    #[default]
    LightMap,
    /// In the uniforms, since they are the same for every pixel that is drawn.
    Plain,
    /// In the warp map, which also gives the pixel its place on the wall.
    WarpMap,
}

/// How the last step of a pass turns colour into a projector's light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Lighting {
    /// Where the blend and the black level come from.
    pub source: LightSource,
    /// The projector's colour or gamma is corrected.
    pub is_toned: bool,
}

impl Lighting {
    /// The pipeline constants that select this lighting. By default there are none, which suits a
    /// shader without that step.
    pub fn constants(self) -> impl Iterator<Item = (&'static str, f64)> {
        let flags = [
            ("perigon_warp_is_plain", self.source == LightSource::Plain),
            ("perigon_warp_has_warp_map", self.source == LightSource::WarpMap),
            ("perigon_tone_is_toned", self.is_toned),
        ];
        flags.into_iter().filter_map(|(name, is_set)| is_set.then_some((name, 1.0)))
    }
}
