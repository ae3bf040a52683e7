//! Time as the CPU counts it.

use rustix::time::{ClockId, clock_gettime};

/// The CPU time that this thread has used. Unlike a clock, it stands still while the thread waits
/// for a core.
pub fn thread_cpu_ms() -> f64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec as f64 * 1e3 + time.tv_nsec as f64 / 1e6
}
