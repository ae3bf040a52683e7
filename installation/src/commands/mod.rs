//! A file for each command.

mod bench;
mod calibration;
mod check;
mod console;
mod displays;
mod doctor;
mod init;
mod record;
mod render;
mod run;

use anyhow::Result;
use perigon_exhibits::ExhibitTable;
use perigon_service::print;

use crate::cli::{Cli, Command};

pub(crate) fn execute(command: Command, exhibits: &ExhibitTable) -> Result<()> {
    match command {
        Command::Run(args) => run::run(&args, exhibits),
        Command::Render(args) => render::render(&args, exhibits),
        Command::Record(args) => record::record(&args, exhibits),
        Command::Schema => {
            print(format_args!("{:#}", perigon_config::site_schema(&exhibits.kinds())))
        }
        Command::Openapi => {
            print(format_args!("{:#}", perigon_console::openapi_document(&exhibits.kinds())))
        }
        Command::Calibration(args) => calibration::calibration(&args),
        Command::Console(args) => console::console(&args),
        Command::Init(args) => init::init(&args),
        Command::Doctor(args) => doctor::doctor(&args, exhibits),
        Command::Manual(args) => args.write::<Cli>(),
        Command::Check(args) => check::check(&args, exhibits),
        Command::Bench(args) => bench::bench(&args, exhibits),
        Command::Displays(args) => displays::displays(&args),
    }
}
