//! Each projector's gamma, brightness, colour and black, with the cameras' own taken out.

use glam::{DVec2, DVec3};

use super::input::CameraView;
use super::least_squares::{NormalEquations, minimise};
use super::median::median;
use crate::capture::{LUMA, Plain};
use crate::record::Photometry;
use crate::spline::{Knots, lattice};
use crate::{Correspondences, Response};

const KNOTS: Knots = Knots::open([6, 4]);
const GRID: [usize; 2] = [25, 17];
/// A camera's gain, and three terms of its vignette.
const CAMERA_TERMS: usize = 4;
const MAX_SPOTS_A_VIEW: usize = 2500;
/// JPEG rounds the colour of a white by up to this much, and the same way all over the picture. Pure
/// colours do not suffer so, but need not add up to the white, so they correct it by no more.
const CHROMA_STEP: f64 = 0.015;

/// Each projector's photometry, or `None` if the photos are too overexposed to tell.
pub(super) fn measure(
    views: &[CameraView<'_>],
    cameras: usize,
    projectors: usize,
) -> Option<Vec<Photometry>> {
    let usable = |view: &CameraView<'_>| {
        view.correspondences
            .samples
            .iter()
            .filter(|sample| view.correspondences.levels.plain[sample.block].is_some())
            .count()
    };
    let of_projector = |projector| views.iter().filter(move |view| view.projector == projector);
    if (0..projectors).any(|projector| {
        2 * of_projector(projector).map(usable).sum::<usize>()
            <= of_projector(projector).map(|view| view.correspondences.samples.len()).sum()
    }) {
        return None;
    }
    let projector_response = |projector, responses: &[Response]| {
        let greys: Vec<_> = of_projector(projector)
            .flat_map(|view| view.correspondences.levels.greys(responses[view.camera]))
            .collect();
        fit_response(|response| {
            greys
                .iter()
                .map(|&[signal, light, weight]| [response.light(signal), light, weight])
                .collect()
        })
    };
    let camera_response = |camera| {
        fit_response(|response| {
            views
                .iter()
                .filter(|view| view.camera == camera)
                .flat_map(|view| view.correspondences.levels.dithers(response))
                .collect()
        })
    };
    let mut responses: Vec<_> = (0..cameras).map(camera_response).collect();
    // A projector that scales its input greys the dots before its gamma, and they then mislead.
    if (0..projectors).any(|projector| {
        !(1.6..3.0).contains(&projector_response(projector, &responses).usual_gamma())
    }) {
        responses.fill(Response::SRGB);
    }

    let brightness = brightness(views, &responses, projectors);
    let colours = colours(views, &responses, projectors);
    let photometry = |projector: usize| {
        let colour = colours[projector];
        let coefficients = &brightness[projector * KNOTS.count()..];
        let blacks: Vec<_> = of_projector(projector)
            .map(|view| black_level(view, views, responses[view.camera]))
            .collect();
        let black = blacks.iter().map(|(level, weight)| level * weight).sum::<f64>()
            / blacks.iter().map(|black| black.1).sum::<f64>();
        // Matching its colour leaves this part of its light.
        let matched = colour.min_element() / colour.dot(LUMA);
        Photometry {
            gain: (colour.min_element() / colour).into(),
            grid: GRID,
            brightness: lattice(GRID)
                .map(|at| KNOTS.value(coefficients, at).exp() * matched)
                .collect(),
            black_level: (black / matched).clamp(0.0, 0.1),
            response: projector_response(projector, &responses),
        }
    };
    Some((0..projectors).map(photometry).collect()).filter(|all: &Vec<Photometry>| {
        all.iter().all(|one| {
            one.brightness.iter().sum::<f64>().is_finite() && one.black_level.is_finite()
        })
    })
}

/// The response at which some pairs of lights agree best, each with a weight. Their roots are
/// compared, so that dark ones count.
fn fit_response(lights: impl Fn(Response) -> Vec<[f64; 3]>) -> Response {
    let response = |values: &[f64]| Response {
        gamma: values[0].clamp(1.0, 4.0),
        offset: values[1].abs().min(0.2),
    };
    let errors = |values: &[f64]| {
        let lights = lights(response(values));
        let total: f64 = lights.iter().map(|light| light[2]).sum();
        lights
            .iter()
            .map(|[one, other, weight]| {
                ((one + 0.003).max(0.0).sqrt() - (other + 0.003).max(0.0).sqrt())
                    * (weight / total).sqrt()
                    / 1e-4
            })
            .collect::<Vec<_>>()
    };
    let equations_at = |values: &[f64]| {
        let mut equations = NormalEquations::new(2);
        let [here, steeper, softer] = [[0.0, 0.0], [1e-6, 0.0], [0.0, 1e-6]]
            .map(|[a, b]| errors(&[values[0] + a, values[1] + b]));
        for (index, &error) in here.iter().enumerate() {
            equations.add_row(
                &[(0, (steeper[index] - error) / 1e-6), (1, (softer[index] - error) / 1e-6)],
                error,
                1.0,
            );
        }
        equations.add_row(&[(0, 1.0)], values[0] - Response::SRGB.gamma, 1.0);
        equations.add_row(&[(1, 1.0)], values[1] - Response::SRGB.offset, 0.1);
        equations
    };
    let mut values = [2.3, 0.03];
    minimise(&mut values, &[0, 1], 40, 1e-8, equations_at);
    // The toe decides what black is worth, and is the hardest part to measure. Nearly every device is
    // built with none or with that of sRGB, so one that comes close to either is taken to have it.
    if let Some(offset) = [0.0, Response::SRGB.offset]
        .into_iter()
        .find(|offset| (response(&values).offset - offset).abs() < 0.02)
    {
        values[1] = offset;
        minimise(&mut values, &[0], 40, 1e-8, equations_at);
    }
    response(&values)
}

/// What a projector's white adds to its black in a block, in linear light.
fn white(view: &CameraView<'_>, block: usize, response: Response) -> Option<f64> {
    view.correspondences.levels.plain[block]
        .map(|plain| response.light(plain.white) - response.light(plain.black))
}

/// The logarithm of each projector's brightness on the wall, as splines. In a photo it is multiplied by
/// the camera's gain and vignette, which the overlaps between cameras tell apart from it.
fn brightness(views: &[CameraView<'_>], responses: &[Response], projectors: usize) -> Vec<f64> {
    let first_of_cameras = projectors * KNOTS.count();
    let term = |camera: usize, term: usize| first_of_cameras + CAMERA_TERMS * camera + term;
    let camera_taps = |view: &CameraView<'_>, in_camera: DVec2| {
        let size = DVec2::from(view.correspondences.blocks.photo.map(|side| side as f64));
        let r2 = ((in_camera - 0.5) * size).length_squared() * 4.0 / size.length_squared();
        // A lens darkens as a power of the cosine, whose logarithm this follows closely.
        let off_axis = r2.ln_1p();
        std::array::from_fn::<_, CAMERA_TERMS, _>(|power| {
            (term(view.camera, power), off_axis.powi(power as i32))
        })
    };
    let cameras = responses.len();
    let mut solution = vec![0.0; term(cameras + 1, 0)];
    // Stray light is measured through the vignette, which the first round finds.
    for _ in 0..2 {
        let mut equations = NormalEquations::new(solution.len());
        for view in views {
            let dimming = |at| {
                camera_taps(view, at)
                    .iter()
                    .map(|&(index, weight)| solution[index] * weight)
                    .sum::<f64>()
                    .exp()
            };
            let stray = stray_light(view, views, responses[view.camera], dimming);
            let samples = &view.correspondences.samples;
            for sample in samples.iter().step_by(samples.len().div_ceil(MAX_SPOTS_A_VIEW)) {
                let direct = white(view, sample.block, responses[view.camera])
                    .map(|white| white - stray * dimming(sample.in_camera));
                if let Some(direct) = direct.filter(|&direct| direct > 0.0) {
                    let own = KNOTS
                        .taps(sample.in_projector)
                        .map(|(index, weight)| (view.projector * KNOTS.count() + index, weight));
                    equations.add_row(
                        &[&own[..], &camera_taps(view, sample.in_camera)].concat(),
                        -direct.ln(),
                        0.02,
                    );
                }
            }
        }
        for first in (0..projectors).map(|projector| projector * KNOTS.count()) {
            KNOTS.bends().for_each(|bend| {
                equations.add_row(&bend.map(|(index, weight)| (first + index, weight)), 0.0, 0.05)
            });
        }
        // One more camera stands for the usual one, which the others are held near.
        for (power, (apart, usual)) in
            [(1.0, 1e-3), (0.1, 1.0), (0.002, 0.2), (0.001, 0.01)].into_iter().enumerate()
        {
            (0..cameras).for_each(|camera| {
                equations.add_row(
                    &[(term(camera, power), 1.0), (term(cameras, power), -1.0)],
                    0.0,
                    apart,
                )
            });
            equations.add_row(&[(term(cameras, power), 1.0)], 0.0, usual);
        }
        solution = equations.solution();
    }
    solution
}

/// What a projector's white adds all round the ring by bouncing off the screen. It shows where only
/// other projectors reach.
fn stray_light(
    own: &CameraView<'_>,
    views: &[CameraView<'_>],
    response: Response,
    dimming: impl Fn(DVec2) -> f64,
) -> f64 {
    let beside = |other: &CameraView<'_>, block: usize| {
        let light = white(own, block, response)?;
        let theirs = white(other, block, response)?;
        (light < 0.25 * theirs).then(|| light / dimming(own.correspondences.blocks.middle(block)))
    };
    let others = views.iter().filter(|other| other.camera == own.camera);
    median(
        others
            .flat_map(|other| {
                other
                    .correspondences
                    .samples
                    .iter()
                    .filter_map(move |sample| beside(other, sample.block))
            })
            .collect(),
    )
}

/// Each projector's red and blue against its green, as parts of the rig's mean.
fn colours(views: &[CameraView<'_>], responses: &[Response], projectors: usize) -> Vec<DVec3> {
    let [red, blue] = [0, 2].map(|colour| {
        let mut equations = NormalEquations::new(projectors + responses.len());
        for view in views {
            let response = responses[view.camera];
            let Correspondences { samples, levels, .. } = view.correspondences;
            let plains: Vec<_> =
                samples.iter().filter_map(|sample| levels.plain[sample.block]).collect();
            let ratio = |signals: fn(&Plain) -> DVec3| {
                let light = |plain: &Plain| {
                    signals(plain).map(|signal| response.light(signal))
                        - response.light(plain.black)
                };
                let sum: DVec3 = plains.iter().map(light).sum();
                (sum.min_element() > 0.0).then(|| (sum[colour] / sum.y).ln())
            };
            if let Some(of_white) = ratio(|plain| plain.colour) {
                let refined = ratio(|plain| plain.primaries).map_or(of_white, |finer| {
                    finer.clamp(of_white - CHROMA_STEP, of_white + CHROMA_STEP)
                });
                equations.add_row(
                    &[(view.projector, 1.0), (projectors + view.camera, 1.0)],
                    -refined,
                    0.01 / (plains.len() as f64).sqrt(),
                );
            }
        }
        (0..projectors).for_each(|projector| equations.add_row(&[(projector, 1.0)], 0.0, 0.1));
        equations.solution()
    });
    (0..projectors)
        .map(|projector| DVec3::new(red[projector].exp(), 1.0, blue[projector].exp()))
        .collect()
}

/// A projector's black as a part of its white, and a weight. A black photo is the room's own
/// smooth light, and for each projector that is on a faint copy of its white, edges and all.
fn black_level(own: &CameraView<'_>, views: &[CameraView<'_>], response: Response) -> (f64, f64) {
    const AMBIENT: Knots = Knots::open([3, 2]);
    let others: Vec<_> = views.iter().filter(|other| other.camera == own.camera).collect();
    let mut equations = NormalEquations::new(others.len() + AMBIENT.count());
    for (block, black) in own
        .correspondences
        .levels
        .plain
        .iter()
        .enumerate()
        .filter_map(|(block, plain)| Some((block, response.light(plain.as_ref()?.black))))
    {
        let Some(whites) =
            others.iter().map(|other| white(other, block, response)).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let ambient = AMBIENT
            .taps(own.correspondences.blocks.middle(block))
            .map(|(index, weight)| (others.len() + index, weight));
        // Where no projector shines there may be no screen, but a floor of another colour.
        let sigma = if whites.iter().sum::<f64>() > 0.05 { 1e-4 } else { 2e-3 };
        equations.add_row(
            &whites.into_iter().enumerate().chain(ambient).collect::<Vec<_>>(),
            -black,
            sigma,
        );
    }
    AMBIENT.bends().for_each(|bend| {
        equations.add_row(&bend.map(|(index, weight)| (others.len() + index, weight)), 0.0, 1e-3)
    });
    (0..others.len()).for_each(|index| equations.add_row(&[(index, 1.0)], 0.0, 0.02));
    (
        equations.solution()
            [others.iter().position(|other| other.projector == own.projector).unwrap_or(0)],
        own.correspondences.samples.len() as f64,
    )
}
