//! The dial as one shader layer, a square as high as the wall.

use std::f64::consts::TAU;

use perigon_exhibits::{ExhibitView, ViewContext};
use perigon_frame::{FragmentShader, Layer, ShaderLayer};
use perigon_geometry::WallPoint;
use perigon_show::Scene;

use super::state::Dial;

pub(crate) struct DialView(FragmentShader);

impl ExhibitView for DialView {
    type State = Dial;

    const DIMMING: f64 = 1.0;

    fn new(_: &ViewContext, _: &Dial) -> Self {
        Self(FragmentShader { name: "dial", wgsl: include_str!("dial.wgsl").into() })
    }

    fn layers(&mut self, dial: &Dial, scene: &Scene) -> Option<Vec<Layer>> {
        let half_u = scene.panorama.span / TAU / 2.0;
        let corners = [
            WallPoint::new(dial.middle_u - half_u, 0.0),
            WallPoint::new(dial.middle_u + half_u, 1.0),
        ];
        let colour = if dial.is_green { [0.0, 1.0, 0.0, 1.0] } else { [1.0, 0.0, 0.0, 1.0] };
        let parameters = vec![colour, [dial.level as f32; 4]];
        Some(vec![Layer::Shader(ShaderLayer {
            shader: self.0.clone(),
            corners,
            parameters,
            opacity: 1.0,
        })])
    }
}
