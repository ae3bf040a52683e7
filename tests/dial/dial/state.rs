//! The dial's level, which glides to where the fly button was last pressed.

use std::f64::consts::TAU;

use perigon_geometry::WallPoint;
use perigon_show::{
    Button, ButtonAction, Exhibit, ExhibitContext, ExhibitInput, Presentation, Response,
};

const TURNS_A_TICK: f64 = 0.001;

#[derive(Clone, Debug)]
pub(crate) struct Dial {
    pub middle_u: f64,
    pub is_green: bool,
    /// How much of a turn is filled, clockwise from the top.
    pub level: f64,
    pub goal: f64,
}

impl Dial {
    pub(super) fn middle(&self) -> WallPoint {
        WallPoint::new(self.middle_u, 0.5)
    }
}

impl Exhibit for Dial {
    fn presentation(&self) -> Presentation {
        Presentation::Modal
    }

    fn update(&mut self, input: ExhibitInput, context: &ExhibitContext<'_>) -> Response {
        match input {
            ExhibitInput::Button { button: Button::Fly, action, aim } => {
                if let Some((_, at)) = aim.filter(|_| action != ButtonAction::Release) {
                    let offset = self.middle().offset_to(at, context.panorama.span);
                    self.goal = (offset.x.atan2(-offset.y) / TAU).rem_euclid(1.0);
                }
                Response::Handled
            }
            ExhibitInput::Tick => {
                self.level = self.goal.clamp(self.level - TURNS_A_TICK, self.level + TURNS_A_TICK);
                Response::Handled
            }
            _ => Response::Ignored,
        }
    }
}
