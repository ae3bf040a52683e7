use super::*;

fn card(name: &str, place: LatLon) -> Hotspot {
    Hotspot::new(name, place, HotspotKind::new("card", ()))
}

pub(super) fn collection() -> Arc<Collection> {
    let hotspots = [
        Hotspot { near_m: 500.0, ..card("East", LatLon::new(0.0, 3.0)) },
        Hotspot::new("North", LatLon::new(3.0, 0.0), HotspotKind::new("photo", ())),
        card("Twin 1", LatLon::new(-3.0, 0.0)),
        card("Twin 2", LatLon::new(-3.0, 0.0)),
        card("Twin 3", LatLon::new(-3.001, 0.0)),
        card("Far", LatLon::new(0.0, -80.0)),
    ]
    .map(Arc::new);
    let stop = |index: usize, pause_s| Stop { hotspot: hotspots[index].clone(), pause_s };
    let tour = Tour { name: "Both".to_owned(), stops: vec![stop(0, 2.0), stop(1, 3.0)] };
    Collection::new(Content { hotspots: hotspots.into(), tours: vec![tour.into()] }, 1.0, true)
}

fn show_with_hotspots() -> Show {
    let mut show = show_at(LatLon::new(0.0, 0.0), 240_000.0);
    show.apply(Event::Content(collection()));
    show
}

impl Show {
    fn marker_of(&self, first: usize) -> Marker {
        *self.scene().markers.iter().find(|marker| marker.first == first).unwrap()
    }

    /// Misses the marker by 30 pixels, and holds the button for half a second.
    fn click_marker(&mut self, first: usize) {
        let dot = [(DOT, self.marker_of(first).at.u + 30.0 / 8192.0, self.marker_of(first).at.v)];
        self.point(&dot, 400);
        assert_eq!(self.scene().cursors[0].hover.map(|marker| marker.first), Some(first));
        self.apply(fly(ButtonAction::Press));
        self.point(&dot, 500);
        self.apply(fly(ButtonAction::Release));
        self.apply(Event::Leave(DOT));
    }

    fn open_name(&self) -> Option<String> {
        Some(self.exhibit.as_ref()?.hotspot.as_ref()?.name.clone())
    }
}

#[test]
fn a_place_is_flown_to_with_its_card_and_a_far_one_waits_on_the_edge() {
    let mut show = show_with_hotspots();
    let east = show.marker_of(0);
    let far = show.marker_of(5);
    assert!(
        east.at
            .offset_to(show.panorama().wall_from_sphere(LatLon::new(0.0, 3.0)).unwrap(), 1.0)
            .length()
            < 1e-9
    );
    assert!(
        !east.is_on_edge && far.is_on_edge && (far.at.u - 0.25).abs() < 1e-9 && far.at.v < 0.05
    );
    show.click_marker(0);
    show.wait(15_000);
    assert_eq!((show.motion.view.centre, show.motion.view.near_m), (LatLon::new(0.0, 3.0), 500.0));
    assert_eq!((show.scene().mode, show.open_name().unwrap().as_str()), (Mode::Explore, "East"));
    show.wait(20_000);
    assert_eq!(show.exhibit, None);
}

#[test]
fn a_hand_that_shakes_on_the_rim_of_a_marker_enters_it_once() {
    let mut show = show_with_hotspots();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut hovers = Vec::new();
    let at = show.marker_of(0).at;
    let rim = show.collection.marker_rad(show.span) / std::f64::consts::TAU;
    for _ in 0..200 {
        show.point(&[(DOT, at.u + rim + (rng.f64() * 16.0 - 8.0) / 8192.0, at.v)], 20);
        hovers.push(show.scene().cursors[0].hover.is_some());
    }
    assert!(hovers.is_sorted() && hovers[199]);
}

#[test]
fn an_exhibit_stays_until_a_button_is_pressed_or_nobody_is_left() {
    for button in [Some(Button::Fly), Some(Button::Map), Some(Button::Home), None] {
        let mut show = show_with_hotspots();
        show.click_marker(1);
        show.point(&[(DOT, 0.1, 0.5)], 100_000);
        assert!(show.scene().mode == Mode::Exhibit && show.scene().markers.is_empty());
        if let Some(button) = button {
            show.apply(Event::Button(button, ButtonAction::Click, ButtonOwner::Unknown));
        }
        show.wait(if button.is_some() { 1000 } else { 61_000 });
        assert_eq!((show.scene().mode, show.panorama()), (Mode::Explore, show.rules.home));
    }
}

#[test]
fn a_crowd_comes_apart_when_it_is_chosen_even_where_the_imagery_ends() {
    let mut show = show_with_hotspots();
    show.apply(Event::Floor(200_000.0));
    assert_eq!(show.marker_of(2).count, 3);
    for _ in 0..2 {
        if show.marker_of(2).count > 1 {
            show.click_marker(2);
            show.wait(40_000);
        }
    }
    assert_eq!(show.marker_of(2).count, 1);
}

#[test]
fn markers_never_overlap_and_count_every_hotspot() {
    let names = perigon_places::embedded_names("en");
    let collection = Collection::new(
        Content {
            hotspots: names.iter().map(|name| card("", name.place).into()).collect(),
            tours: Vec::new(),
        },
        1.0,
        true,
    );
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..20 {
        let panorama =
            show_at(names[rng.usize(..names.len())].place, (9.0 + 7.0 * rng.f64()).exp())
                .panorama();
        let markers = collection.markers(&panorama);
        assert_eq!(markers.iter().map(|marker| marker.count).sum::<usize>(), names.len());
        for (index, marker) in markers.iter().enumerate() {
            assert!(
                markers[..index].iter().all(|other| marker
                    .at
                    .offset_to(other.at, panorama.span)
                    .length()
                    > collection.marker_rad(panorama.span))
            );
        }
    }
}

#[test]
fn a_tour_pauses_at_each_stop_from_the_menu_and_when_left_alone() {
    for is_left_alone in [false, true] {
        let mut show = show_with_hotspots();
        if is_left_alone {
            show.wait(90_001);
        } else {
            show.apply(Event::Button(Button::Map, ButtonAction::Click, ButtonOwner::Unknown));
            show.point(&[(DOT, 0.5, 0.5)], 400);
            show.apply(fly(ButtonAction::Click));
        }
        let mut seen: Vec<(String, &str, u32)> = Vec::new();
        // Left alone, it unrolls the map before it takes the tour again.
        for _ in 0..850 {
            show.wait(100);
            match (show.open_name(), seen.last_mut()) {
                (Some(name), Some(last)) if last.0 == name => last.2 += 100,
                (Some(name), _) => seen.push((name, show.scene().mode.name(), 100)),
                (None, _) => {}
            }
        }
        let modes = if is_left_alone { ["attract"; 2] } else { ["explore", "exhibit"] };
        assert_eq!(
            seen[..2],
            [("East".to_owned(), modes[0], 2000), ("North".to_owned(), modes[1], 3000)]
        );
        assert_eq!(seen.len() > 2, is_left_alone);
    }
}
