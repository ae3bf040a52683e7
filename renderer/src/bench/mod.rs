//! What `perigon bench` runs on each GPU: the real projector path beside its baselines, on the same
//! outputs in the same formats.
//!
//! The baselines must share the renderer's insides to be fair, so they live in this crate, behind the
//! feature `bench`. Nothing else in the crate depends on them.

mod sharpness;
mod strip;
mod timers;
mod worker;

pub use self::worker::{BenchFrame, BenchWorker, Method, Reading};
pub use crate::cpu_time::thread_cpu_ms;
