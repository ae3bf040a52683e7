//! A file for each command.

mod bench;
mod check;
mod displays;
mod render;
mod run;

use anyhow::Result;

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
