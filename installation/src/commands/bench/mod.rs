//! `perigon bench`: the site's rig, drawn without windows, beside its baselines.

mod every_tile;
mod flight;
mod harness;
mod labels;
mod memory;
mod speed;
mod texels;
mod verdict;

use anyhow::Result;
use perigon_exhibits::ExhibitTable;

use self::harness::Bench;
use crate::cli::BenchArgs;

pub(super) fn bench(args: &BenchArgs, exhibits: &ExhibitTable) -> Result<()> {
    let mut site = args.site.load()?;
    site.wall.quality = args.quality.or(site.wall.quality);
    site.content.vectors.extend(args.vector.iter().cloned().map(Into::into));
    let mut bench = Bench::new(&site, args.site.content_files(exhibits), exhibits)?;
    let (json, text) = match args.memory {
        Some(seconds) => memory::measure(&mut bench, seconds.into())?,
        None if args.labels => labels::measure(&mut bench)?,
        None => speed::measure(&mut bench)?,
    };
    perigon_service::print(if args.json { json.to_string() } else { text })
}
