//! The text that the preview shows its user: a hint, the help, or a message.

use perigon_frame::Sprite;
use perigon_overlay::raster::{Plate, Typesetter};
use perigon_overlay::sprite_at;

const HINT: &str = "Click or drag to travel  ·  wheel to rise and sink  ·  H for help";
/// The hint goes when it has been followed, or after this long.
pub(super) const HINT_S: f64 = 12.0;
const HELP: &str = "\
You stand in the middle of a ring. Left to right is the compass, and each step up is further away.

Click\tFly there
Right button\tFly while it is held, like a laser's button; the space bar too
M\tThe world map
Drag\tTravel: pull a place down to go there, or sideways to turn
Wheel, + –\tSink and rise
Arrow keys\tTurn, rise and sink
Home\tBack to the start
P\tNext projection: stereographic, equidistant, orthographic
U\tRoll up into the ordinary map, or unroll again
, .\tThe same, step by step
S\tSave a picture
O or Tab\tThe projectors' pictures, or the ring again
1 to 9\tOne projector's picture
F\tFull screen
H or F1\tThis help
Q\tQuit";

#[derive(Clone, PartialEq)]
pub(super) enum Guidance {
    Hint,
    Message(String),
    Help,
    Nothing,
}

impl Guidance {
    /// The text on its plate, in a window of so many pixels.
    pub(super) fn sprite(
        &self,
        typesetter: &mut Typesetter,
        plate: Plate,
        window_px: [u32; 2],
    ) -> Option<Sprite> {
        let (picture, down) = match self {
            Self::Hint => (typesetter.plate(HINT, plate), 0.92),
            Self::Message(text) => (typesetter.plate(text, plate), 0.92),
            Self::Help => {
                (typesetter.plate(HELP, Plate { padding: 1.4, shade: 0.97, ..plate }), 0.5)
            }
            Self::Nothing => return None,
        };
        let [width, height] = window_px.map(f64::from);
        let [text_width, text_height] = picture.size().map(f64::from);
        let corner_px = [(width - text_width) / 2.0, (height - text_height) * down];
        Some(sprite_at(&picture, corner_px, window_px))
    }
}
