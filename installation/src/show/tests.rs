use super::*;

const HOME: Panorama = Panorama {
    view: View { centre: LatLon::new(35.2, 25.0), near_m: 500_000.0, heading_deg: 0.0 },
    projection: Projection::Stereographic,
    span: 2.0,
};

#[test]
fn a_held_place_stays_under_the_hand_while_the_stripe_slides() {
    let mut show = Show::new(HOME);
    let (from, to) = (WallPoint::new(0.3, 0.2), WallPoint::new(0.9, 0.8));
    let place = HOME.sphere_from_wall(from).unwrap();
    [Event::Grab(from), Event::Drag(to), Event::Slide(-3.0)]
        .into_iter()
        .for_each(|event| show.apply(event));
    show.advance(0.1);
    let found = show.panorama().wall_from_sphere(place).unwrap();
    assert!((found.u - to.u).hypot(found.v - to.v) < 1e-9, "{found:?}");

    let let_go = show.panorama();
    [Event::Release, Event::Drag(from)].into_iter().for_each(|event| show.apply(event));
    assert_eq!(show.panorama(), let_go);
}

#[test]
fn a_slide_goes_as_far_as_it_was_asked_at_any_frame_rate() {
    for rate in [7, 60, 240] {
        let mut show = Show::new(HOME);
        show.apply(Event::Slide(-1.5));
        (0..3 * rate).for_each(|_| show.advance(1.0 / f64::from(rate)));
        assert!((show.panorama().ln_radius_at(1.0) - HOME.ln_radius_at(1.0) + 1.5).abs() < 1e-9);
        assert_eq!((show.slide_left, show.panorama().view.centre), (0.0, HOME.view.centre));
    }
}

#[test]
fn whatever_people_do_the_view_stays_valid_and_home_leads_home() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut show = Show::new(HOME);
    for _ in 0..200 {
        for _ in 0..100 {
            let hand = WallPoint::new(rng.f64() * 3.0 - 1.0, rng.f64() * 3.0 - 1.0);
            let slide = Event::Slide(rng.f64() * 40.0 - 20.0);
            let events = [
                Event::Grab(hand),
                Event::Drag(hand),
                Event::Release,
                slide,
                Event::Turn(-15.0),
                Event::NextProjection,
            ];
            show.apply(rng.choice(events).unwrap());
            show.advance(rng.f64() * 0.2);
            let Panorama { view, projection, .. } = show.panorama();
            assert!(view.checked(projection).is_ok(), "{view:?}");
        }
        show.apply(Event::Home);
        show.advance(1.0);
        assert_eq!(show.panorama(), HOME);
    }
}
