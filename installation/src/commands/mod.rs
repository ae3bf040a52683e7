//! A file for each command.

mod bench;
mod check;
mod displays;
mod render;
mod run;

use std::io::Write;

use anyhow::{Context, Result};

use crate::cli::Command;

pub(crate) fn execute(command: Command) -> Result<()> {
    match command {
        Command::Run(args) => run::run(&args),
        Command::Render(args) => render::render(&args),
        Command::Check(args) => check::check(&args),
        Command::Bench(args) => bench::bench(&args),
        Command::Displays(args) => displays::displays(&args),
    }
}

/// Unlike `println!`, this does not panic when the reader has gone.
fn print(text: impl std::fmt::Display) -> Result<()> {
    writeln!(std::io::stdout(), "{text}").context("cannot write to standard output")
}
