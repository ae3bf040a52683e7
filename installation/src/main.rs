//! `perigon`: the show. docs/code-map.md says how its parts fit together.

mod announcer;
mod api;
mod art;
mod cli;
mod commands;
mod conductor;
mod curation;
mod desktop;
mod exhibits;
mod ffmpeg;
mod imagery;
mod input;
mod outlets;
mod overlay;
mod picture_file;
mod recording;
mod resample;
mod rig;
mod show;
mod sound;
mod steward;
mod webcam;

use std::process::ExitCode;

use clap::Parser;

/// Recording a frame makes thousands of small allocations, which took the C library a fifth of
/// the time. The drivers keep their own `malloc`, since not every library bears its being replaced.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    skip_mesa_device_selection();
    let command = cli::Cli::parse().command;
    perigon_service::run_main(|| commands::execute(command))
}

/// Mesa has a Vulkan layer that reorders the adapters to suit the desktop. Perigon chooses its own,
/// and where there is no desktop the layer prints errors that mean nothing.
#[expect(unsafe_code)]
fn skip_mesa_device_selection() {
    // SAFETY: this is the first thing that `main` does, so no other thread reads the environment.
    unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
}
