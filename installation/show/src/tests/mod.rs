mod exhibits;
mod hotspots;

use std::sync::Arc;

use perigon_geometry::{
    EARTH_RADIUS_M, LatLon, Panorama, Projection, View, WallPoint, span_of_pixels,
};
use perigon_model::{Content, Hotspot, HotspotKind, Stop, Tour, Visit};

use self::exhibits::StubFactory;
use crate::motion::{ACCELERATION, STEP_S, Velocity};
use crate::*;

const CRETE: LatLon = LatLon::new(35.2, 25.0);
const MUSEUM: LatLon = LatLon::new(40.7794, -73.9632);
const DOT: PointerId = PointerId::Dot(0, 1);
const OTHER: PointerId = PointerId::Dot(0, 2);

fn show_at(centre: LatLon, near_m: f64) -> Show {
    let home = Panorama {
        view: View { centre, near_m, heading_deg: 0.0 },
        projection: Projection::Stereographic,
        span: span_of_pixels([8192, 928]),
        opening_deg: 0.0,
    };
    Show::new(Rules { home, visit: Visit::default() }, Arc::new(StubFactory))
}

fn fly(action: ButtonAction) -> Event {
    Event::Button(Button::Fly, action, ButtonOwner::Unknown)
}

impl Show {
    /// Lets time pass while dots tremble at their places, as a tracker would report them.
    fn point(&mut self, dots: &[(PointerId, f64, f64)], duration_ms: u64) {
        for frame in 0..duration_ms / 20 {
            let tremor = if frame % 8 < 4 { 0.0004 } else { -0.0004 };
            for &(id, u, v) in dots {
                self.apply(Event::Point(id, WallPoint::new(u + tremor, v)));
            }
            self.advance_to(self.now_ms + 20);
        }
    }

    fn wait(&mut self, duration_ms: u64) {
        self.advance_to(self.now_ms + duration_ms);
    }

    fn metres_from(&self, place: LatLon) -> f64 {
        self.motion.view.centre.distance_rad(place) * EARTH_RADIUS_M
    }

    fn is_at_rest(&self) -> bool {
        self.motion.velocity == Velocity::default()
    }
}

/// A visitor who holds the button, and points at the museum or at the edge beyond which it lies.
/// They react to what they saw 200 ms before, and shake by ±8 pixels. Gives what they did.
fn visit_the_museum(seed: u64) -> Vec<(u64, Event)> {
    let mut show = show_at(CRETE, 50_000.0);
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut seen = Vec::new();
    let mut events = Vec::new();
    for frame in 0usize.. {
        seen.push(show.panorama().wall_from_sphere(MUSEUM).unwrap());
        let aim = seen[frame.saturating_sub(12)];
        let [du, dv] = [8192.0, 928.0].map(|px| (rng.f64() * 16.0 - 8.0) / px);
        let at = WallPoint::new(aim.u + du, aim.v.clamp(0.02, 0.98) + dv);
        let mut happened = vec![Event::Point(DOT, at)];
        if frame == 20 {
            happened.push(fly(ButtonAction::Press));
        }
        for event in happened {
            show.apply(event.clone());
            events.push((show.now_ms, event));
        }
        show.advance_to((frame as u64 + 1) * 1000 / 60);
        if show.metres_from(MUSEUM) < 50.0 || show.now_ms > 60_000 {
            break;
        }
    }
    events
}

#[test]
fn a_shaking_hand_flies_from_crete_to_the_museum_with_one_button() {
    let slowest_ms = (0..10).map(|seed| visit_the_museum(seed).last().unwrap().0).max().unwrap();
    println!("the slowest of ten visitors took {slowest_ms} ms");
    assert!(slowest_ms <= 45_000);
}

#[test]
fn a_visit_takes_the_same_path_at_any_frame_rate() {
    let events = visit_the_museum(0);
    let path = |rate: u64| {
        let mut show = show_at(CRETE, 50_000.0);
        let mut events = events.iter().peekable();
        let frames = (1..=40 * rate).map(|frame| {
            while let Some((time_ms, event)) =
                events.next_if(|event| event.0 <= frame * 1000 / rate)
            {
                show.advance_to(*time_ms);
                show.apply(event.clone());
            }
            show.advance_to(frame * 1000 / rate);
            show.panorama()
        });
        frames
            .collect::<Vec<_>>()
            .into_iter()
            .skip(rate as usize / 30 - 1)
            .step_by(rate as usize / 30)
            .collect::<Vec<_>>()
    };
    assert!(path(30) == path(60) && path(60) == path(120));
    assert!(path(30)[1199].view.centre.distance_rad(MUSEUM) * EARTH_RADIUS_M < 200.0);
}

#[test]
fn holding_follows_the_great_circle_at_the_same_pace_at_every_scale() {
    let heights = [20.0, 5000.0, 400_000.0].map(|near_m| {
        let mut show = show_at(CRETE, near_m);
        show.apply(fly(ButtonAction::Press));
        show.point(&[(DOT, 0.7, 0.5)], 3000);
        assert!(
            (CRETE.bearing_rad(show.motion.view.centre).to_degrees() - 72.0).abs() < 0.1
                && show.motion.view.near_m == near_m
        );
        show.metres_from(CRETE) / near_m
    });
    assert!(
        heights.iter().all(|moved| (moved / heights[0] - 1.0).abs() < 0.01 && *moved > 1.5),
        "{heights:?}"
    );
}

#[test]
fn a_click_flies_to_where_the_dot_was_before_the_jerk() {
    let mut show = show_at(CRETE, 3000.0);
    let target = show.panorama().sphere_from_wall(WallPoint::new(0.0, 0.4)).unwrap();
    show.point(&[(DOT, 0.3, 0.7)], 200);
    show.point(&[(DOT, 1.0, 0.4)], 200);
    show.point(&[(DOT, 0.01, 0.6)], 60);
    show.apply(fly(ButtonAction::Press));
    show.point(&[(DOT, 0.01, 0.6)], 100);
    show.apply(fly(ButtonAction::Release));
    show.wait(10_000);
    assert!(
        show.metres_from(target) < 10.0 && show.is_at_rest(),
        "{} m off",
        show.metres_from(target)
    );
}

#[test]
fn a_lost_dot_or_release_ends_the_flight() {
    for after in [&[][..], &[Event::Leave(DOT)], &[Event::Point(DOT, WallPoint::new(0.5, 0.5))]] {
        let mut show = show_at(CRETE, 3000.0);
        show.apply(fly(ButtonAction::Press));
        show.point(&[(DOT, 0.5, 0.5)], 2000);
        after.iter().for_each(|event| show.apply(event.clone()));
        show.wait(100);
        assert!(!show.is_at_rest());
        for _ in 0..100 {
            after.iter().for_each(|event| show.apply(event.clone()));
            show.wait(100);
        }
        assert!(show.is_at_rest(), "{after:?}");
    }
    let mut waved_about = show_at(CRETE, 3000.0);
    waved_about.apply(fly(ButtonAction::Press));
    waved_about.point(&[(DOT, 0.5, 0.5)], 47_000);
    assert!(waved_about.is_at_rest());
}

#[test]
fn descent_stops_at_the_floor_and_goes_on_when_there_is_more_detail() {
    let mut show = show_at(CRETE, 50_000.0);
    show.apply(Event::Floor(4000.0));
    show.apply(fly(ButtonAction::Press));
    show.point(&[(DOT, 0.5, 1.0)], 10_000);
    assert!((show.motion.view.near_m / 4000.0 - 1.0).abs() < 0.01, "{}", show.motion.view.near_m);
    show.apply(Event::Floor(100.0));
    show.point(&[(DOT, 0.5, 1.0)], 3000);
    assert!(show.motion.view.near_m < 1000.0);
}

#[test]
fn the_picture_does_not_spin_over_a_pole() {
    let mut show = show_at(LatLon::new(80.0, 0.0), 500_000.0);
    let beyond = LatLon::new(70.0, 179.9);
    let column = |show: &Show| show.panorama().wall_from_sphere(beyond).unwrap().u;
    let before = column(&show);
    show.apply(Event::Goto(beyond, None));
    while show.metres_from(beyond) > 1000.0 {
        show.wait(10);
        assert!((column(&show) - before).abs() < 1e-6);
    }
    assert!((show.motion.view.heading_deg - 180.0).abs() < 1.0);
}

#[test]
fn the_menu_opens_where_the_visitor_faces_and_flies_there_on_an_arc() {
    let mut show = show_at(CRETE, 1000.0);
    show.point(&[(DOT, 0.98, 0.5)], 400);
    show.apply(Event::Button(Button::Map, ButtonAction::Click, ButtonOwner::Numbered(1)));
    assert!((show.scene().exhibit.unwrap().middle_u - 0.98).abs() < 0.001);
    assert_eq!(show.scene().mode, Mode::Menu);
    show.apply(fly(ButtonAction::Press));
    assert_eq!((show.scene().mode, show.views_ahead()[2].view.centre), (Mode::Explore, MUSEUM));
    assert_eq!(show.take_chosen(), ["Museum"]);
    let mut nears_m = Vec::new();
    for _ in 0..25 {
        show.wait(1000);
        nears_m.push(show.motion.view.near_m);
    }
    assert!(nears_m.iter().any(|&near_m| near_m > 3e6), "{nears_m:?}");
    assert_eq!((show.motion.view.centre, nears_m[24]), (MUSEUM, 2000.0));
}

#[test]
fn one_pointer_steers_at_a_time_and_the_other_gets_its_turn() {
    let mut show = show_at(LatLon::new(0.0, 0.0), 100.0);
    let dots = [(DOT, 0.5, 0.5), (OTHER, 0.75, 0.5)];
    let steering_states = |show: &Show| {
        show.scene().cursors.iter().map(|cursor| cursor.steering_state).collect::<Vec<_>>()
    };
    show.point(&dots, 400);
    assert_eq!(steering_states(&show), [SteeringState::Free; 2]);
    for number in [1, 2] {
        show.apply(Event::Button(Button::Fly, ButtonAction::Press, ButtonOwner::Numbered(number)));
    }
    show.point(&dots, 19_000);
    assert_eq!(steering_states(&show), [SteeringState::Steering, SteeringState::Waiting]);
    assert!(show.motion.view.centre.lon_deg.abs() < show.motion.view.centre.lat_deg / 1000.0);
    show.point(&dots, 2000);
    assert_eq!(steering_states(&show), [SteeringState::Waiting, SteeringState::Steering]);
}

#[test]
fn left_alone_it_flies_by_itself_until_the_first_dot_or_button() {
    for event in [Event::Point(DOT, WallPoint::new(0.1, 0.5)), fly(ButtonAction::Press)] {
        let mut show = show_at(CRETE, 500_000.0);
        show.apply(Event::Floor(400_000.0));
        show.wait(89_000);
        assert_eq!(show.scene().mode, Mode::Explore);
        show.wait(150_000);
        assert!(
            show.scene().mode.name() == "attract"
                && show.attract_turn > 2
                && show.motion.view.near_m > 399_000.0
        );
        show.apply(event);
        show.wait(1000);
        assert!(show.scene().mode == Mode::Explore && show.is_at_rest());
    }
}

#[test]
fn a_dragged_place_stays_under_the_mouse_while_the_stripe_slides() {
    let mut show = show_at(CRETE, 500_000.0);
    let from = WallPoint::new(0.3, 0.2);
    let to = WallPoint::new(0.9, 0.8);
    let place = show.panorama().sphere_from_wall(from).unwrap();
    let before = show.panorama().ln_radius_at(1.0);
    show.apply(Event::Point(PointerId::Mouse, from));
    show.apply(Event::Grab);
    show.apply(Event::Point(PointerId::Mouse, to));
    show.apply(Event::Slide(-1.5));
    show.wait(3000);
    show.apply(Event::LetGo);
    show.wait(1000);
    assert!(show.panorama().wall_from_sphere(place).unwrap().offset_to(to, 1.0).length() < 1e-9);
    assert!((show.panorama().ln_radius_at(1.0) - before + 1.5).abs() < 1e-9);
}

#[test]
fn whatever_people_do_the_view_stays_valid_and_smooth_and_home_leads_home() {
    let mut rng = fastrand::Rng::with_seed(7);
    let collection = hotspots::collection();
    for home in [CRETE, LatLon::new(90.0, 30.0), LatLon::new(0.0, 180.0)] {
        let mut show = show_at(home, [300.0, 17e6, 1.6e6][rng.usize(..3)]);
        for _ in 0..12 {
            for _ in 0..60 {
                let at = WallPoint::new(rng.f64(), rng.f64() * 2.0 - 0.5);
                let id = rng.choice([DOT, OTHER, PointerId::Mouse]).unwrap();
                let action = rng
                    .choice([ButtonAction::Press, ButtonAction::Release, ButtonAction::Click])
                    .unwrap();
                let owner = rng
                    .choice([
                        ButtonOwner::Unknown,
                        ButtonOwner::Numbered(2),
                        ButtonOwner::Pointer(id),
                    ])
                    .unwrap();
                let place = rng.choice([LatLon::new(-90.0, 0.0), home.antipode(), MUSEUM]).unwrap();
                let pressing = |button| Event::Button(button, action, owner);
                let goto = Event::Goto(place, Some((rng.f64() * 30.0 - 8.0).exp()));
                let floor = Event::Floor(rng.f64() * 1e6);
                let slide = Event::Slide(rng.f64() * 20.0 - 10.0);
                let operator = rng
                    .choice([
                        Event::Grab,
                        Event::LetGo,
                        slide,
                        Event::Turn(-15.0),
                        Event::NextProjection,
                        Event::Content(collection.clone()),
                        Event::Content(Collection::empty()),
                        Event::Tour("Both".to_owned()),
                        Event::Hotspot("North".to_owned()),
                    ])
                    .unwrap();
                show.apply(
                    rng.choice([
                        Event::Point(id, at),
                        Event::Point(id, at),
                        Event::Leave(id),
                        pressing(Button::Fly),
                        pressing(Button::Fly),
                        pressing(Button::Map),
                        goto,
                        floor,
                        operator,
                    ])
                    .unwrap(),
                );
                for _ in 0..rng.u32(..400) {
                    let before = show.motion.velocity.heights_per_s;
                    show.wait(1);
                    // Arriving ends a creep that is too slow to see.
                    let max_change =
                        if show.is_at_rest() { 0.01 } else { ACCELERATION * STEP_S * 1.001 };
                    assert!(before.distance(show.motion.velocity.heights_per_s) <= max_change);
                }
                assert!(show.motion.view.checked(show.projection).is_ok(), "{:?}", show.motion);
            }
            show.apply(Event::Button(Button::Home, ButtonAction::Click, ButtonOwner::Unknown));
            show.wait(40_000);
            assert_eq!((show.panorama(), show.scene().mode), (show.rules.home, Mode::Explore));
        }
    }
}

#[test]
fn left_alone_it_rolls_up_and_back_without_a_jump_and_a_visitor_ends_that() {
    let mut show = show_at(LatLon::new(46.0, 10.0), 1_600_000.0);
    let openings: Vec<_> = (0..3000)
        .map(|step| {
            show.advance_to(100 * step);
            show.panorama().opening_deg
        })
        .collect();
    let rolled_up = openings.iter().position(|&opening_deg| opening_deg == 360.0).unwrap();
    assert!(
        openings[rolled_up..].contains(&0.0)
            && openings.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 8.0)
    );

    let mut show = Show::new(show.rules, show.factory);
    show.advance_to(100 * rolled_up as u64);
    show.apply(Event::Turn(0.0));
    show.advance_to(show.now_ms() + 3000);
    assert_eq!(show.panorama().opening_deg, 0.0);
}
