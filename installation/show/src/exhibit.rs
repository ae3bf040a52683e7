//! What the show needs of an exhibit: pure state that takes pointers, buttons and time.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use dyn_clone::DynClone;
use perigon_geometry::{LatLon, Panorama, WallPoint};
use perigon_model::{Content, Destination, Hotspot, Tour};

use crate::event::{Button, ButtonAction, PointerId};
use crate::pointers::Pointers;

/// The state of something that a visitor has opened in front of the Earth.
///
/// The state must follow from its inputs alone, so that recordings replay. It is cloned for each
/// frame, so keep large data behind an `Arc`.
pub trait Exhibit: Any + Debug + DynClone + Send + Sync {
    /// Whether the exhibit takes the wall. The answer must not change while it is open.
    fn presentation(&self) -> Presentation;

    /// Takes one input, and says what the show is to do.
    fn update(&mut self, _input: ExhibitInput, _context: &ExhibitContext<'_>) -> Response {
        Response::Ignored
    }
}

/// Opens exhibits for the show, which knows none of their kinds.
pub trait ExhibitFactory: Send + Sync {
    /// The exhibit for a hotspot. The error says why its kind or its settings are of no use.
    fn open(
        &self,
        hotspot: &Arc<Hotspot>,
        context: &ExhibitContext<'_>,
    ) -> Result<Arc<dyn Exhibit>, String>;

    /// The exhibit that the Map button opens.
    fn open_menu(&self, context: &ExhibitContext<'_>) -> Arc<dyn Exhibit>;
}

/// How an exhibit shares the wall with the Earth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presentation {
    /// The show flies to the hotspot, and visitors may fly on while the exhibit is open.
    Alongside,
    /// The Earth waits behind the exhibit, without markers. A button that is ignored closes it.
    Modal,
}

/// What happens to an open exhibit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ExhibitInput {
    /// Something in the [`ExhibitContext`] may have changed: a pointer, the content, the wall's
    /// shape.
    Changed,
    /// A visitor has used a button.
    Button {
        /// Which of the three buttons it is.
        button: Button,
        /// Whether the button went down, up, or both.
        action: ButtonAction,
        /// The pointer that the button belongs to, and where it was aimed before the press jerked
        /// it.
        aim: Option<(PointerId, WallPoint)>,
    },
    /// A millisecond has passed.
    Tick,
}

/// What an exhibit asks of the show.
#[derive(Clone, Debug, PartialEq)]
pub enum Response {
    /// The exhibit has no use for the input. A button then does what it would do without the
    /// exhibit.
    Ignored,
    /// The exhibit has used the input, so a button does nothing else.
    Handled,
    /// Close the exhibit.
    Close,
    /// Close the exhibit, and fly somewhere.
    FlyTo {
        /// The place to fly to.
        place: LatLon,
        /// How low to arrive, if the imagery allows.
        near_m: f64,
        /// What to count the choice as in the statistics of visits, if anything.
        name: Option<String>,
    },
    /// Close the exhibit, and begin a tour.
    BeginTour(Arc<Tour>),
}

/// What an exhibit may know of the show.
pub struct ExhibitContext<'a> {
    /// Milliseconds since the show began.
    pub now_ms: u64,
    /// The column that the visitor was facing when the exhibit opened.
    pub middle_u: f64,
    /// The view of the Earth, and the wall's span.
    pub panorama: Panorama,
    /// The hotspots and tours as they are now.
    pub content: &'a Content,
    /// The site's destinations.
    pub destinations: &'a [Destination],
    pub(crate) pointers: &'a Pointers,
}

impl ExhibitContext<'_> {
    /// Each pointer and where it is, always in the same order.
    pub fn pointers(&self) -> impl Iterator<Item = (PointerId, WallPoint)> {
        self.pointers.iter().map(|(id, pointer)| (id, pointer.at))
    }
}

/// The exhibit that is open, as of one moment.
#[derive(Clone, Debug)]
pub struct OpenExhibit {
    /// The hotspot that opened the exhibit; `None` for the menu.
    pub hotspot: Option<Arc<Hotspot>>,
    /// The column that the visitor was facing.
    pub middle_u: f64,
    pub(crate) since_ms: u64,
    pub(crate) state: Arc<dyn Exhibit>,
}

impl OpenExhibit {
    /// The exhibit's state, if it is of this type.
    pub fn state<T: Exhibit>(&self) -> Option<&T> {
        (&*self.state as &dyn Any).downcast_ref()
    }

    /// Whether the exhibit takes the wall and the buttons.
    pub fn is_modal(&self) -> bool {
        self.state.presentation() == Presentation::Modal
    }
}

/// Two open exhibits are equal if they come from the same opening, however the state has changed
/// since.
impl PartialEq for OpenExhibit {
    fn eq(&self, other: &Self) -> bool {
        self.since_ms == other.since_ms
            && self.middle_u == other.middle_u
            && self.hotspot == other.hotspot
    }
}
