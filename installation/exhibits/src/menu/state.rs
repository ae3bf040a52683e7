//! What the menu offers and what is pointed at. Drawing and clicking both go by this alone.

use std::sync::Arc;

use perigon_config::{Destination, Tour};
use perigon_geometry::WallPoint;
use perigon_show::{
    Button, ButtonAction, Exhibit, ExhibitContext, ExhibitInput, Presentation, Response,
};

use super::layout::{Choice, MenuLayout};

/// Where no destination was chosen, the flight ends with a country in view.
const ELSEWHERE_NEAR_M: f64 = 300_000.0;

#[derive(Clone, Debug)]
pub(crate) struct Menu {
    pub(super) layout: MenuLayout,
    pub(super) destinations: Arc<[Destination]>,
    /// The tours on offer, which are replaced whenever a list is saved with other tours.
    pub(super) tours: Arc<[Arc<Tour>]>,
    /// The first destination or tour that any pointer is on.
    pub(super) pointed_at: Option<Choice>,
}

impl Menu {
    pub(crate) fn open(context: &ExhibitContext<'_>) -> Self {
        Self {
            layout: MenuLayout { middle_u: context.middle_u, span: context.panorama.span },
            destinations: context.destinations.into(),
            tours: context.content.tours.as_slice().into(),
            pointed_at: None,
        }
    }

    /// Takes in the wall's shape, the tours and the pointers as they are now.
    fn follow(&mut self, context: &ExhibitContext<'_>) {
        self.layout.span = context.panorama.span;
        let tours = &context.content.tours;
        if !self.tours.iter().map(Arc::as_ptr).eq(tours.iter().map(Arc::as_ptr)) {
            self.tours = tours.as_slice().into();
        }
        self.pointed_at = context
            .pointers()
            .map(|(_, at)| self.choice_at(at))
            .find(|choice| matches!(choice, Choice::Destination(_) | Choice::Tour(_)));
    }

    fn choice_at(&self, at: WallPoint) -> Choice {
        self.layout.choice_at(at, &self.destinations, self.tours.len())
    }

    fn choose(&self, at: WallPoint) -> Response {
        match self.choice_at(at) {
            Choice::Destination(index) => {
                let Destination { name, place, near_m } = self.destinations[index].clone();
                Response::FlyTo { place, near_m, name: Some(name) }
            }
            Choice::Tour(index) => Response::BeginTour(self.tours[index].clone()),
            Choice::Elsewhere(place) => {
                Response::FlyTo { place, near_m: ELSEWHERE_NEAR_M, name: None }
            }
            Choice::Outside => Response::Close,
        }
    }
}

impl Exhibit for Menu {
    fn presentation(&self) -> Presentation {
        Presentation::Modal
    }

    fn update(&mut self, input: ExhibitInput, context: &ExhibitContext<'_>) -> Response {
        match input {
            ExhibitInput::Button { button: Button::Fly, action, aim }
                if action != ButtonAction::Release =>
            {
                aim.map_or(Response::Handled, |(_, at)| self.choose(at))
            }
            ExhibitInput::Button { .. } => Response::Ignored,
            ExhibitInput::Changed | ExhibitInput::Tick => {
                self.follow(context);
                Response::Ignored
            }
        }
    }
}
