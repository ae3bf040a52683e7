//! A file for each command.

mod bench;
mod calibrate;
mod demo;
mod room;
mod track;

use anyhow::{Context, Result};
use perigon_config::{Projector, Site};

pub(crate) use self::track::services;
use crate::cli::Command;

pub(crate) fn execute(command: Command) -> Result<()> {
    // OpenCV's own messages repeat a stream's address, with its password.
    opencv::core::set_log_level(opencv::core::LogLevel::LOG_LEVEL_SILENT)?;
    // Each camera has a thread already.
    opencv::core::set_num_threads(0)?;
    match command {
        Command::Track(args) => track::track(&args),
        Command::Patterns(args) => calibrate::patterns(&args),
        Command::Calibrate(args) => calibrate::calibrate(&args),
        Command::Room(args) => room::room(&args),
        Command::Demo(args) => demo::demo(&args),
        Command::Bench => bench::bench(),
        Command::Manual(args) => args.write::<crate::cli::Cli>(),
    }
}

/// In the site's order. With no ids, all.
fn projectors_named<'a>(site: &'a Site, ids: &[String]) -> Result<Vec<&'a Projector>> {
    let indices = ids.iter().map(|id| projector_index(site, id)).collect::<Result<Vec<_>>>()?;
    Ok(site
        .projectors
        .iter()
        .enumerate()
        .filter(|(index, _)| ids.is_empty() || indices.contains(index))
        .map(|found| found.1)
        .collect())
}

fn projector_index(site: &Site, id: &str) -> Result<usize> {
    site.projectors
        .iter()
        .position(|projector| projector.id.eq_ignore_ascii_case(id))
        .with_context(|| format!("the site has no projector `{id}`"))
}
