//! A file for each command.

mod bench;
mod calibration;
mod check;
mod console;
mod loaded;
mod displays;
mod doctor;
mod init;
mod record;
mod render;
mod run;

use anyhow::Result;

use crate::cli::Command;

pub(crate) fn execute(command: Command) -> Result<()> {
    match command {
        Command::Run(args) => run::run(&args),
        Command::Render(args) => render::render(&args),
        Command::Record(args) => record::record(&args),
        Command::Schema => perigon_service::print(perigon_config::SCHEMA.trim_end()),
        Command::Calibration(args) => calibration::calibration(&args),
        Command::Console(args) => console::console(&args),
        Command::Init(args) => init::init(&args),
        Command::Doctor(args) => doctor::doctor(&args),
        Command::Manual(args) => args.write::<crate::cli::Cli>(),
        Command::Check(args) => check::check(&args),
        Command::Bench(args) => bench::bench(&args),
        Command::Displays(args) => displays::displays(&args),
    }
}
