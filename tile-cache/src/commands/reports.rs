//! The short commands: one question to the store, and its answer.

use anyhow::{Result, ensure};
use bytesize::ByteSize;
use perigon_config::PRESETS;
use perigon_geometry::{Bounds, MAX_LEVEL};
use perigon_service::print;
use reqwest::Method;

use super::admin_client::AdminClient;
use super::cli::{NamedArgs, PurgeArgs, ReportArgs};
use crate::protocol::{Purged, Verified};
use crate::region::Region;

pub(super) fn size(bytes: u64) -> String {
    ByteSize(bytes).display().si().to_string()
}

pub(super) async fn stats(args: &ReportArgs) -> Result<()> {
    let stats = AdminClient::of_existing(&args.dir).await?.stats().await?;
    if args.json {
        return print(serde_json::to_string(&stats)?);
    }
    print(format_args!(
        "{} tiles take {} of {}.",
        stats.tiles,
        size(stats.bytes),
        size(stats.quota_bytes)
    ))?;
    if let Some(problem) = &stats.problem {
        print(format_args!("New tiles are not kept: {problem}."))?;
    }
    for (name, source) in &stats.sources {
        let finest = source.levels.keys().filter_map(|level| level.parse::<u8>().ok()).max();
        let notes = [
            finest.map(|level| format!("down to level {level}")),
            (source.pins > 0).then(|| format!("{} pinned regions", source.pins)),
            source.imported.then(|| "imported".to_owned()),
            source.down.then(|| "its server is down".to_owned()),
        ];
        let notes: Vec<_> = notes.into_iter().flatten().collect();
        print(format_args!(
            "  {name:24} {:>10} tiles {:>10}  {}",
            source.usage.tiles,
            size(source.usage.bytes),
            notes.join(", ")
        ))?;
    }
    Ok(())
}

pub(super) async fn verify(args: &ReportArgs) -> Result<()> {
    let admin = AdminClient::of_existing(&args.dir).await?;
    let verified: Verified =
        admin.ask_for(Method::POST, "/admin/verify", |request| request).await?;
    let Verified { checked, damaged } = &verified;
    print(if args.json {
        serde_json::to_string(&verified)?
    } else {
        format!("{checked} tiles checked, {} damaged.", damaged.len())
    })?;
    let listed = damaged[..damaged.len().min(20)].join(", ");
    ensure!(
        damaged.is_empty(),
        "damaged tiles were removed, among them {listed}. They will be fetched again; an \
         imported source must be imported again"
    );
    Ok(())
}

pub(super) async fn purge(PurgeArgs { named, bounds, levels, all }: &PurgeArgs) -> Result<()> {
    let region = (!all).then(|| {
        Region::of_box(bounds.unwrap_or(Bounds::WORLD), levels.clone().unwrap_or(0..=MAX_LEVEL))
    });
    let admin = AdminClient::of_existing(&named.dir).await?;
    let path = format!("/admin/sources/{}/purge", named.name);
    let Purged { removed } =
        admin.ask_for(Method::POST, &path, |request| request.json(&region)).await?;
    print(format_args!("{removed} tiles removed."))
}

pub(super) async fn unpin(args: &NamedArgs) -> Result<()> {
    let admin = AdminClient::of_existing(&args.dir).await?;
    admin
        .ask(Method::DELETE, &format!("/admin/sources/{}/pins", args.name), |request| request)
        .await
        .map(drop)
}

pub(super) fn presets() -> Result<()> {
    PRESETS.iter().try_for_each(|preset| {
        let online = preset.online_from.map_or("not part of --online".to_owned(), |level| {
            format!("with --online from level {level}")
        });
        print(format_args!(
            "{}\n    levels 0 to {}; {online}\n    bounds {:?}\n    credit {}\n    terms  {}",
            preset.name, preset.finest_level, preset.edges, preset.credit, preset.terms
        ))
    })
}
