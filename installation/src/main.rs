//! `perigon`: the show. docs/code-map.md says how its parts fit together.

mod api;
mod cli;
mod commands;
mod conductor;
mod credits;
mod desktop;
mod imagery;
mod outlets;
mod rig;
mod show;
mod typesetter;

use std::io::{IsTerminal, Write};
use std::process::ExitCode;

use clap::Parser;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

fn main() -> ExitCode {
    skip_mesa_device_selection();
    let command = cli::Cli::parse().command;
    start_logging();
    match commands::execute(command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Mesa has a Vulkan layer that reorders the adapters to suit the desktop. Perigon chooses its own,
/// and where there is no desktop the layer prints errors that mean nothing.
#[expect(unsafe_code)]
fn skip_mesa_device_selection() {
    // SAFETY: this is the first thing that `main` does, so no other thread reads the environment.
    unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
}

/// Logs go to standard error. `RUST_LOG` chooses how much, as in `debug` or `wgpu_hal=warn`.
fn start_logging() {
    let chosen = std::env::var("RUST_LOG").ok().and_then(|text| text.parse::<Targets>().ok());
    let filter = chosen.unwrap_or_else(|| Targets::new().with_target("perigon", LevelFilter::INFO));
    let format = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_ansi(std::io::stderr().is_terminal());
    tracing_subscriber::registry().with(format.with_target(false)).with(filter).init();
}
