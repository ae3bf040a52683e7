//! A file for each command.

mod bench;
mod demo;
mod track;

use anyhow::Result;

use crate::cli::Command;

pub(crate) fn execute(command: Command) -> Result<()> {
    // OpenCV's own messages repeat a stream's address, with its password.
    opencv::core::set_log_level(opencv::core::LogLevel::LOG_LEVEL_SILENT)?;
    // Each camera has a thread already.
    opencv::core::set_num_threads(0)?;
    match command {
        Command::Track(args) => track::track(&args),
        Command::Demo(args) => demo::demo(&args),
        Command::Bench => bench::bench(),
    }
}
