//! Layers with a shader of their own, sound and broken.

use std::io::{Read, pipe};
use std::sync::Arc;

use perigon_calibration::Light;
use perigon_frame::{FragmentShader, Layer, ShaderLayer, srgb_from_linear};

use super::fixtures::*;
use crate::still::Subject;

/// Shows the place in the layer as red and green, and the column of the wall as blue.
fn coordinates_across_u_0() -> Layer {
    let corners = rectangle([0.875, 1.125], [0.25, 0.75]);
    shader("coordinates", "vec4f(point.uv, point.wall.x, 1.0)", corners, &[])
}

/// The light of [`coordinates_across_u_0`] at a point of the wall.
fn expected_light(u: f64, v: f64) -> [f32; 3] {
    let uv = [(u - 0.875).rem_euclid(1.0) / 0.25, (v - 0.25) / 0.5];
    let is_inside = uv.iter().all(|part| (0.0..1.0).contains(part));
    if is_inside { [uv[0], uv[1], u.rem_euclid(1.0)].map(|x| x as f32) } else { [0.0; 3] }
}

#[test]
fn a_shader_layer_runs_on_across_u_0() {
    Image::of(&open_gpu(), &[coordinates_across_u_0()])
        .assert_is(1, |u, v| expected_light(u, v).map(srgb_from_linear));
}

#[test]
fn a_shader_layer_gets_each_projectors_warp_blend_and_black_level() {
    let gpu = open_gpu();
    let light = |x: f32| Light { blend: (2.0 * x).min(1.0), gain: 1.0, lift: 0.01 };
    for left in [-0.25, 0.6875] {
        let subject = Subject::Projector(projector([left, left + 0.5], light));
        let image = Image::still(&gpu, subject, &[coordinates_across_u_0()]).unwrap();
        image.assert_is(1, |x, y| {
            let Light { blend, lift, .. } = light(x as f32);
            expected_light(left + x / 2.0, y)
                .map(|colour| srgb_from_linear(colour * blend * (1.0 - lift) + lift))
        });
    }
}

#[test]
fn a_shader_layer_reads_its_parameters_and_fades() {
    let gpu = open_gpu();
    let mut parameters = [[1.0; 4]; ShaderLayer::MAX_PARAMETERS];
    parameters[63] = [0.0, 1.0, 0.0, 1.0];
    let layer = shader("last", "parameter(63u) + parameter(64u)", WHOLE_WALL, &parameters);
    Image::of(&gpu, &[sprite([255, 0, 0], WHOLE_WALL), layer.faded(0.25)])
        .assert_is(1, |_, _| mixed([255, 0, 0], [0, 255, 0], 0.25));
}

/// Layers that cannot be drawn, each with a part of the cause that its error must give.
fn broken_layers() -> Vec<(Layer, &'static str)> {
    let module = |wgsl: &str| {
        let shader = FragmentShader { name: "broken", wgsl: wgsl.into() };
        Layer::Shader(ShaderLayer { shader, corners: WHOLE_WALL, parameters: vec![], opacity: 1.0 })
    };
    let own_binding = "@group(3) @binding(7) var<uniform> own: vec4f;
        fn shade(point: LayerPoint) -> vec4f { return own; }";
    vec![
        (shader("broken", "vec4f(nonsense)", WHOLE_WALL, &[]), "nonsense"),
        (shader("broken", "vec4f(1.0", WHOLE_WALL, &[]).faded(0.0), ":2:"),
        (shader("broken", "point.uv", WHOLE_WALL, &[]), "return"),
        (shader("broken", "vec4f(1.0)", WHOLE_WALL, &[[0.0; 4]; 65]), "65 parameters"),
        (module(""), "shade"),
        (module(own_binding), "binding: 7"),
    ]
}

#[test]
fn a_still_with_a_broken_shader_fails_with_its_name_and_the_cause() {
    let gpu = open_gpu();
    for (layer, cause) in broken_layers() {
        let Err(error) = Image::still(&gpu, Subject::Wall(1.0), &[layer]) else {
            panic!("no error for {cause}");
        };
        let message = error.to_string();
        assert!(message.contains("`broken`") && message.contains(cause), "{message}");
    }
    Image::of(&gpu, &[sprite([255; 3], WHOLE_WALL)]).assert_is(0, |_, _| [255; 3]);
}

#[test]
fn a_live_show_logs_a_broken_shader_once_and_goes_on_without_it() {
    let (broken, causes): (Vec<_>, Vec<_>) = broken_layers().into_iter().unzip();
    let blue = shader("sound", "vec4f(0.0, 0.0, 1.0, 1.0)", WHOLE_WALL, &[]);
    let (mut reader, writer) = pipe().unwrap();
    let subscriber = tracing_subscriber::fmt().with_writer(Arc::new(writer)).finish();
    tracing::subscriber::with_default(subscriber, || {
        for gpu in [open_gpu(), open_gpu()] {
            let mut show = Show::new(&gpu);
            for opacity in [0.25, 0.5, 1.0] {
                let layers = [&broken[..], &[blue.clone().faded(opacity)], &broken].concat();
                assert!(show.draw(&layers).is_sharp);
            }
            show.image().assert_is(0, |_, _| [0, 0, 255]);
        }
    });
    let mut log = String::new();
    reader.read_to_string(&mut log).unwrap();
    assert_eq!(log.lines().count(), causes.len(), "{log}");
    for (line, cause) in log.lines().zip(causes) {
        assert!(line.contains("`broken`") && line.contains(cause), "{line}");
    }
}
