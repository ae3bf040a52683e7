//! The `perigon` program: the command line, the main loop and the windows. It wires the crates
//! beside it together; docs/code-map.md says how they fit.

mod cli;
mod commands;
mod compositor;
mod desktop;
mod main_loop;
mod message;
mod outputs;
mod picture_file;
mod recording_file;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use perigon_exhibits::ExhibitTable;

/// Runs the command line with a table of exhibits, and ends the process. Call it before any thread
/// is started.
pub fn main(exhibits: ExhibitTable) -> ! {
    skip_mesa_device_selection();
    let command = cli::Cli::parse().command;
    exit(perigon_service::run_main(|| commands::execute(command, &exhibits)));
}

/// Ends without the C library's exit handlers. They take the drivers apart, and a thread that has
/// stalled, or is saving a picture or replacing a device, may still be inside one.
#[expect(unsafe_code)]
fn exit(status: ExitCode) -> ! {
    drop(std::io::stdout().flush());
    // SAFETY: it takes no pointer, and does not return.
    unsafe { libc::_exit((status != ExitCode::SUCCESS).into()) }
}

/// Mesa has a Vulkan layer that reorders the adapters to suit the desktop. Perigon chooses its own,
/// and where there is no desktop the layer prints errors that mean nothing.
#[expect(unsafe_code)]
fn skip_mesa_device_selection() {
    // SAFETY: this is the first thing that `main` does, so no other thread reads the environment.
    unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
}
