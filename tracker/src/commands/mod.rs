//! A file for each command.

mod bench;
mod calibrate;
mod demo;
mod projectors;
mod room;
mod track;

use anyhow::Result;

use crate::cli::{Cli, Command};

/// Each thread that decodes holds several whole photos, so their number bounds the memory.
const MAX_THREADS: usize = 8;

/// Sizes the thread pool of the commands that work on many photos at once.
fn start_thread_pool() -> Result<()> {
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS);
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?)
}

pub(crate) fn execute(command: Command) -> Result<()> {
    // OpenCV's own messages repeat a stream's address, with its password.
    opencv::core::set_log_level(opencv::core::LogLevel::LOG_LEVEL_SILENT)?;
    // Each camera has a thread already.
    opencv::core::set_num_threads(0)?;
    if matches!(command, Command::Patterns(_) | Command::Calibrate(_) | Command::Room(_)) {
        start_thread_pool()?;
    }
    match command {
        Command::Track(args) => track::track(&args),
        Command::Patterns(args) => calibrate::patterns(&args),
        Command::Calibrate(args) => calibrate::calibrate(&args),
        Command::Room(args) => room::room(&args),
        Command::Demo(args) => demo::demo(&args),
        Command::Bench => bench::bench(),
        Command::Manual(args) => args.write::<Cli>(),
    }
}
