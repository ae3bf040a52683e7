//! Stand-ins for the kinds of exhibit, which this crate does not know.

use super::*;

/// An exhibit that notes its input, and answers the fly button with a given response.
#[derive(Clone, Debug)]
pub(super) struct StubExhibit {
    presentation: Presentation,
    on_fly: Response,
    ticks: u64,
    buttons: Vec<ExhibitInput>,
    pointers: Vec<WallPoint>,
}

impl Exhibit for StubExhibit {
    fn presentation(&self) -> Presentation {
        self.presentation
    }

    fn update(&mut self, input: ExhibitInput, context: &ExhibitContext<'_>) -> Response {
        self.pointers = context.pointers().map(|(_, at)| at).collect();
        match input {
            ExhibitInput::Tick => self.ticks += 1,
            ExhibitInput::Button { button: Button::Fly, .. } => {
                self.buttons.push(input);
                return self.on_fly.clone();
            }
            _ => {}
        }
        Response::Ignored
    }
}

/// Opens stub exhibits. Its menu begins the first tour, or else flies to the museum.
pub(super) struct StubFactory;

fn stub(presentation: Presentation, on_fly: Response) -> Arc<dyn Exhibit> {
    Arc::new(StubExhibit {
        presentation,
        on_fly,
        ticks: 0,
        buttons: Vec::new(),
        pointers: Vec::new(),
    })
}

impl ExhibitFactory for StubFactory {
    fn open(
        &self,
        hotspot: &Arc<Hotspot>,
        _: &ExhibitContext<'_>,
    ) -> Result<Arc<dyn Exhibit>, String> {
        Ok(match hotspot.kind.name() {
            "card" => stub(Presentation::Alongside, Response::Ignored),
            "photo" => stub(Presentation::Modal, Response::Ignored),
            _ => stub(Presentation::Modal, Response::Handled),
        })
    }

    fn open_menu(&self, context: &ExhibitContext<'_>) -> Arc<dyn Exhibit> {
        let flight = Response::FlyTo { place: MUSEUM, near_m: 2000.0, name: Some("Museum".into()) };
        let tour = context.content.tours.first().cloned();
        stub(Presentation::Modal, tour.map_or(flight, Response::BeginTour))
    }
}

#[test]
fn an_exhibit_hears_pointers_buttons_and_time_and_a_scene_keeps_its_own_moment() {
    let mut show = show_at(CRETE, 1000.0);
    let game = Arc::new(Hotspot::new("Game", MUSEUM, HotspotKind::new("game", ())));
    let content = Content { hotspots: vec![game], tours: Vec::new() };
    show.apply(Event::Content(Collection::new(content, 1.0, true)));
    show.apply(Event::Hotspot("Game".to_owned()));
    let earlier = show.scene().exhibit.unwrap();

    let at = WallPoint::new(0.25, 0.5);
    for event in [Event::Point(PointerId::Mouse, at), Event::Grab, Event::LetGo] {
        show.apply(event);
    }
    show.wait(250);
    let later = show.scene().exhibit.unwrap();
    let StubExhibit { ticks, buttons, pointers, .. } = later.state().unwrap();
    let aim = Some((PointerId::Mouse, at));
    let expected = [ButtonAction::Press, ButtonAction::Release]
        .map(|action| ExhibitInput::Button { button: Button::Fly, action, aim });
    assert_eq!((*ticks, &buttons[..], &pointers[..]), (250, &expected[..], &[at][..]));
    assert_eq!(earlier.state::<StubExhibit>().unwrap().ticks, 0);
    assert_eq!(show.panorama(), show.rules.home);

    show.apply(Event::Button(Button::Map, ButtonAction::Click, ButtonOwner::Unknown));
    assert_eq!(show.scene().mode, Mode::Explore);
}
