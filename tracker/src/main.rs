//! `perigon-tracker`: cameras to pointers, and to calibrations. It is the only user of OpenCV,
//! and knows nothing of the globe but what its simulated visitor is told.
//!
//! A thread for each camera (`camera`) finds dots (`detect`) and puts them on the wall. The main
//! thread makes pointers of them (`tracks`), and sends those on (`tuio`).

mod camera;
mod capture;
mod cli;
mod commands;
mod controls;
mod detect;
mod monitor;
mod photographer;
mod photos;
mod runtime;
mod simulation;
mod smoothing;
mod tracks;
mod tuio;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let command = cli::Cli::parse().command;
    perigon_service::run_main(|| commands::execute(command))
}
