//! The commands of `perigon-tiles`.

mod admin_client;
mod cli;
mod export;
mod gdal;
mod import;
mod progress;
mod reports;
mod seed;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use self::cli::{Cli, Command, ServeArgs};
use crate::store::OwnerKind;
use crate::{Cache, server};

/// The whole of the `perigon-tiles` program.
pub fn command_line() -> ExitCode {
    let command = Cli::parse().command;
    perigon_service::run_main(|| {
        // Half the cores answer requests. The rest are left to decoding, the disk, and a show.
        let workers =
            std::thread::available_parallelism().map_or(1, |cores| cores.get().div_ceil(2));
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(workers)
            .max_blocking_threads(32)
            .enable_all()
            .build()?;
        let outcome = runtime.block_on(execute(command));
        runtime.shutdown_background();
        outcome
    })
}

async fn execute(command: Command) -> Result<()> {
    match command {
        Command::Serve(args) => serve(&args).await,
        Command::Seed(args) => seed::seed(&args).await,
        Command::Import(args) => import::import(&args).await,
        Command::Export(args) => export::export(&args),
        Command::Stats(args) => reports::stats(&args).await,
        Command::Verify(args) => reports::verify(&args).await,
        Command::Purge(args) => reports::purge(&args).await,
        Command::Unpin(args) => reports::unpin(&args).await,
        Command::Presets => reports::presets(),
        Command::Manual(args) => args.write::<Cli>(),
    }
}

async fn serve(args: &ServeArgs) -> Result<()> {
    let layers = args.sources.layers()?;
    let stop = perigon_service::stop_signal()?;
    let cache = Cache::open(&args.dir, args.sources.quota_bytes(&args.dir), args.cache_only)?;
    let serving = async {
        let listener = perigon_service::listen(args.listen)?;
        for (name, layer) in &layers {
            cache.open_as(name, layer).await?;
        }
        perigon_service::allow_many_connections();
        let address = listener.local_addr()?;
        let (_, server) = server::start(&cache, listener, OwnerKind::Service)?;
        tracing::info!("listening on http://{address}");
        let mut watchdog = perigon_service::Watchdog::ready();
        // A disk that hangs takes all the threads that may block, and then this stops too.
        let feeding = async {
            while tokio::task::spawn_blocking(|| ()).await.is_ok() {
                watchdog.feed();
                tokio::time::sleep(std::time::Duration::from_secs(1)).await;
            }
        };
        tokio::select! {
            failed = server => failed,
            () = feeding => Ok(()),
            () = stop => Ok(()),
        }
    };
    let outcome = serving.await;
    cache.close();
    outcome
}
