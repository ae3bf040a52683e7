use std::sync::LazyLock;

use glam::DVec2;
use perigon_geometry::{EARTH_RADIUS_M, LatLon, Projection, View};

use super::*;
use crate::{NameKind, embedded_names};

const SPAN: f64 = 0.71;
static NAMES: LazyLock<PlaceTree<Name>> =
    LazyLock::new(|| PlaceTree::new(embedded_names("en"), |name| (name.place, name.reach_m)));

struct Monospace;

impl Lettering for Monospace {
    fn line_rad(&self) -> f64 {
        0.022
    }

    fn shape(&mut self, _: usize, name: &Name) -> Option<Shape> {
        Some(Shape {
            size: DVec2::new(0.01 * name.text.len() as f64, 0.03),
            offset: DVec2::new(0.0, -0.01),
        })
    }
}

fn panorama(view: View) -> Panorama {
    Panorama { view, projection: Projection::Stereographic, span: SPAN, opening_deg: 0.0 }
}

fn seen_from_konstanz(near_m: f64) -> Vec<&'static Name> {
    let mut layout = Layout::new(1.0);
    let view = View { centre: LatLon::new(47.66, 9.18), near_m, heading_deg: 0.0 };
    layout.update(&NAMES, &mut Monospace, &panorama(view), &[], 0.0);
    let first: Vec<_> = layout.labels().iter().map(|label| label.id).collect();
    for frame in 1..200 {
        layout.update(&NAMES, &mut Monospace, &panorama(view), &[], f64::from(frame) / 60.0);
    }
    assert!(
        first
            .iter()
            .all(|id| layout.labels().iter().any(|label| label.id == *id && label.opacity == 1.0))
    );
    layout.labels().iter().map(|label| NAMES.get(label.id).0).collect()
}

#[test]
fn the_next_town_shows_from_close_by_and_capitals_from_afar() {
    assert!(seen_from_konstanz(15_000.0).iter().any(|name| &*name.text == "Friedrichshafen"));
    let far = seen_from_konstanz(4_500_000.0);
    assert!(
        ["Nairobi", "India"].iter().all(|text| far.iter().any(|name| &*name.text == *text)),
        "{far:?}"
    );
    assert!(far.iter().all(|name| name.kind != NameKind::Town || name.reach_m > 4e6));
}

/// The flight has no momentum: it changes its speed at will, and now and then jumps.
#[test]
fn in_any_flight_no_two_labels_overlap_and_none_flickers() {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut view = View { centre: LatLon::new(48.0, 9.0), near_m: 300_000.0, heading_deg: 0.0 };
    let mut layout = Layout::new(1.0);
    let mut lives = FxHashMap::default();
    let mut deaths = FxHashMap::default();
    let mut angle = 0.0;
    let mut speed = 0.0;
    let mut climb = 0.0;
    for frame in 0..6000 {
        if rng.u32(..90) == 0 {
            let pace = rng.choice([0.0, 0.2, 0.6, 2.0]).unwrap();
            angle = rng.f64() * 7.0;
            speed = pace * rng.f64();
            climb = pace * (rng.f64() * 2.0 - 1.0);
        }
        view = view.travelled(angle, speed / 60.0 * (view.near_m / EARTH_RADIUS_M).min(1.0));
        view.near_m = (view.near_m * (climb / 60.0).exp()).clamp(50_000.0, 15e6);
        if rng.u32(..600) == 0 {
            view.centre = LatLon::new(20.0 + 30.0 * rng.f64(), 120.0 * rng.f64());
        }
        layout.update(&NAMES, &mut Monospace, &panorama(view), &[], f64::from(frame) / 60.0);

        let labels = layout.labels();
        for (index, label) in labels.iter().enumerate() {
            let is_apart = |other: &Label| {
                let apart = label.footprint.middle.offset_to(other.footprint.middle, SPAN).abs();
                (apart * 2.0 + 1e-12).cmpge(label.footprint.size + other.footprint.size).any()
            };
            assert!(
                labels[..index].iter().all(is_apart)
                    && (0.0..1.0).contains(&label.footprint.middle.v)
            );
            let (_, opacity) = lives.entry(label.id).or_insert((frame, 0.0));
            assert!((label.opacity - std::mem::replace(opacity, label.opacity)).abs() < 0.06);
            assert!(deaths.get(&label.id).is_none_or(|death| frame - death > 30));
        }
        for (id, (birth, opacity)) in
            lives.extract_if(|id, _| labels.iter().all(|label| label.id != *id))
        {
            assert!(frame - birth > 45 && opacity < 0.06, "{:?}", NAMES.get(id));
            deaths.insert(id, frame);
        }
    }
    assert!(deaths.len() > 500, "{}", deaths.len());
}
