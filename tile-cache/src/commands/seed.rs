//! `perigon-tiles seed`: asks for every tile of a region. Those that are stored cost no download,
//! which is all that resuming takes.

use std::io::IsTerminal;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use futures_util::stream::{self, StreamExt};
use perigon_geometry::{Bounds, Projection, TileId, View};
use perigon_service::print;
use reqwest::{Method, StatusCode};

use super::admin_client::{AdminClient, Declined};
use super::cli::SeedArgs;
use super::progress::progress_bar;
use super::reports::size;
use crate::region::Region;

const MAX_TILES: u64 = 50_000_000;
/// A tile's size for the estimate, until the store has tiles of the source to go by.
const TYPICAL_TILE_BYTES: u64 = 20_000;
/// How many tiles are asked for at once. The source's own limit of connections holds too.
const CONCURRENT_REQUESTS: usize = 32;
/// Seconds to wait before each further try.
const RETRIES_S: [u64; 4] = [1, 2, 4, 8];
/// So many tiles that fail in a row mean that the server is gone.
const GIVE_UP_AFTER: usize = CONCURRENT_REQUESTS;

pub(super) async fn seed(args: &SeedArgs) -> Result<()> {
    let name = &args.named.name;
    let admin = AdminClient::of(&args.named.dir, &args.sources).await?;
    let stats = admin.stats().await?;
    let source = stats.sources.get(name).filter(|source| source.remote);
    let source = source.with_context(|| {
        format!(
            "no source with a server is called `{name}`; start the daemon with one, or add \
             --source {name}=URL"
        )
    })?;
    if let Some(fetch_restriction) = &source.no_seeding {
        bail!("`{name}` cannot be seeded: {fetch_restriction}");
    }
    let own_levels = &source.coverage.levels;
    let levels =
        *args.levels.start().max(own_levels.start())..=*args.levels.end().min(own_levels.end());
    let region = match args.at {
        Some(centre) => Region::seen_from(
            View { centre, near_m: 1.0, heading_deg: 0.0 }.checked(Projection::default())?.centre,
            levels,
            args.wall_width,
        ),
        None => Region::of_box(args.bounds.unwrap_or(Bounds::WORLD), levels),
    };
    ensure!(
        region.count() <= MAX_TILES,
        "that is {} tiles, and the limit is {MAX_TILES}; choose a smaller box or fewer levels",
        region.count()
    );
    let tiles = || region.tiles().filter(|&tile| source.coverage.includes(tile));
    let count = tiles().count() as u64;
    ensure!(
        count > 0,
        "`{name}` has no tiles there; its levels are {own_levels:?} and its bounds {:?}",
        source.coverage.bounds.edges()
    );

    let bytes =
        count * source.usage.bytes.checked_div(source.usage.tiles).unwrap_or(TYPICAL_TILE_BYTES);
    print(format_args!(
        "{count} tiles, about {}. The store takes {} of its {}.",
        size(bytes),
        size(stats.bytes),
        size(stats.quota_bytes)
    ))?;
    if args.dry_run {
        return Ok(());
    }
    ensure!(
        bytes < stats.quota_bytes,
        "they would not fit into the quota; raise --quota, or seed less"
    );
    ensure!(args.yes || !std::io::stdin().is_terminal() || is_confirmed()?, "nothing was fetched");
    if args.pin {
        admin
            .ask(Method::POST, &format!("/admin/sources/{name}/pins"), |request| {
                request.json(&region)
            })
            .await?;
    }
    download(&admin, name, tiles(), count).await
}

fn is_confirmed() -> Result<bool> {
    print("Go ahead? [y/N]")?;
    Ok(std::io::stdin()
        .lines()
        .next()
        .transpose()?
        .is_some_and(|line| line.trim().to_lowercase().starts_with('y')))
}

async fn download(
    admin: &AdminClient,
    name: &str,
    tiles: impl Iterator<Item = TileId>,
    count: u64,
) -> Result<()> {
    let bar = progress_bar(count);
    let mut outcomes = stream::iter(tiles)
        .map(async |tile| (tile, fetch(admin, name, tile).await))
        .buffer_unordered(CONCURRENT_REQUESTS);
    let mut stored = 0;
    let mut absent = 0;
    let mut bytes = 0;
    let mut in_a_row = 0;
    let mut last_failure = None;
    while let Some((tile, outcome)) = outcomes.next().await {
        bar.inc(1);
        in_a_row = if outcome.is_err() { in_a_row + 1 } else { 0 };
        match outcome {
            Ok(0) => absent += 1,
            Ok(length) => {
                stored += 1;
                bytes += length;
            }
            Err(error) => {
                let should_stop = !is_upstream_failure(&error) || in_a_row >= GIVE_UP_AFTER;
                last_failure = Some(error.context(format!("tile {tile}")));
                if should_stop {
                    break;
                }
            }
        }
        bar.set_message(size(bytes));
    }
    bar.finish_and_clear();
    print(format_args!(
        "{stored} tiles are stored, with {}; the source has none for {absent} more.",
        size(bytes)
    ))?;
    let missing = || {
        format!(
            "{} tiles are still missing, and the same command will fetch only those. The last to fail",
            count - stored - absent
        )
    };
    last_failure.map_or(Ok(()), Err).with_context(missing)
}

/// The tile's size, or 0 if the source has none.
async fn fetch(admin: &AdminClient, name: &str, tile: TileId) -> Result<u64> {
    let path = format!("/admin/tiles/{name}/{tile}");
    let mut pauses = RETRIES_S.into_iter();
    loop {
        match (admin.ask_for(Method::POST, &path, |request| request).await, pauses.next()) {
            (Err(error), Some(seconds)) if is_upstream_failure(&error) => {
                tokio::time::sleep(Duration::from_secs(seconds)).await
            }
            (outcome, _) => return outcome,
        }
    }
}

fn is_upstream_failure(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(Declined(StatusCode::BAD_GATEWAY, ..)))
}
