//! Making pictures on the CPU: text, shapes and plates.

mod bitmap;
pub mod shapes;
mod typesetter;
mod worker;

pub use self::bitmap::{Bitmap, GOLD, Mask, WHITE};
pub use self::typesetter::{Plate, TextFormat, Typesetter};
pub use self::worker::{Pending, RasterWorker};
