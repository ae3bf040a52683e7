//! What the main loop needs of wherever the show appears.

use anyhow::Result;
use perigon_frame::Frame;
use perigon_renderer::WorkerStatus;
use perigon_show::Event;

use crate::desktop::WindowInput;

/// The projectors, or the preview window.
pub(crate) trait OutputBackend: Send {
    /// The span at which shapes are true on this output.
    fn span(&self) -> f64;

    /// How many pixels the wall has on this output.
    fn wall_px(&self) -> [u32; 2];

    /// Takes in what happened in a window, and says what it means to the show.
    fn interpret(&mut self, window: usize, input: WindowInput) -> Vec<Event>;

    /// Shows a frame, and says how each GPU stands.
    fn show(&mut self, frame: Frame) -> Result<Vec<WorkerStatus>>;
}
