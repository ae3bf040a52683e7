//! `perigon`: the show. docs/code-map.md says how its parts fit together.

mod osc_out;
mod api;
mod art;
mod cli;
mod commands;
mod main_loop;
mod curation;
mod desktop;
mod exhibits;
mod ffmpeg;
mod imagery;
mod input;
mod outputs;
mod overlay;
mod picture_file;
mod recording;
mod resample;
mod rig;
mod show;
mod sound;
mod supervisor;
mod webcam;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

/// Recording a frame makes thousands of small allocations, which took the C library a fifth of
/// the time. The drivers keep their own `malloc`, since not every library bears its being replaced.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    skip_mesa_device_selection();
    let command = cli::Cli::parse().command;
    leave(perigon_service::run_main(|| commands::execute(command)));
}

/// Ends without the C library's exit handlers. They take the drivers apart, and a thread that has
/// stalled, or is saving a picture or replacing a device, may still be inside one.
#[expect(unsafe_code)]
fn leave(status: ExitCode) -> ! {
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
