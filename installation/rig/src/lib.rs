//! The projectors of a running show: the GPUs that draw them, the calibration that they have just
//! now, and test patterns. This crate knows nothing of the show's rules or of HTTP.

mod calibrator;
mod device_recovery;
mod editor;
mod gpu_plan;
mod patterns;
mod saved;
mod test_cards;

pub use calibrator::Calibrator;
pub use device_recovery::{GpuReport, RecoveringWorker};
pub use editor::CalibrationEditor;
pub use gpu_plan::{GpuPlan, adapter_reaching};
pub use patterns::{RigPattern, RigState, TestCard};
pub use saved::{Calibrations, load_calibrations, load_rig};
pub use test_cards::test_card_sprites;
