//! A program's start, its output and logs, and the signals that stop it.

use std::io::{IsTerminal, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use tokio::signal::unix::{SignalKind, signal};
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

/// Runs a program with its logs on standard error, and turns its error into a message and a status.
/// `RUST_LOG` chooses how much is logged, as in `perigon=debug`.
pub fn run_main(main: impl FnOnce() -> Result<()>) -> ExitCode {
    let chosen = std::env::var("RUST_LOG").ok().and_then(|text| text.parse::<Targets>().ok());
    let filter = chosen.unwrap_or_else(|| Targets::new().with_target("perigon", LevelFilter::INFO));
    // Whatever is asked for, the HTTP client must not log addresses, which may hold keys.
    let filter =
        filter.with_targets(["reqwest", "hyper", "h2"].map(|target| (target, LevelFilter::OFF)));
    let format = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_ansi(std::io::stderr().is_terminal());
    tracing_subscriber::registry()
        .with(format.with_target(false).log_internal_errors(false))
        .with(crate::journal::Journal)
        .with(filter)
        .init();
    match main() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Prints a line. Unlike `println!`, this does not panic when the reader has gone.
pub fn print(text: impl std::fmt::Display) -> Result<()> {
    writeln!(std::io::stdout(), "{text}").context("cannot write to standard output")
}

/// Catches SIGINT and SIGTERM from now on; the future ends at the first. Needs a tokio runtime.
pub fn stop_signal() -> Result<impl Future<Output = ()> + use<>> {
    let catch = |kind| signal(kind).context("cannot listen for signals");
    let mut interrupt = catch(SignalKind::interrupt())?;
    let mut terminate = catch(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}
