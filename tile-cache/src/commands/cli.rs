//! The command line of `perigon-tiles`.

use std::net::SocketAddr;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use clap::{Args, Parser, Subcommand};
use perigon_config::{
    Layer, online_layers, parse_address, parse_bounds, parse_bytes, parse_lat_lon, parse_levels,
};
use perigon_geometry::{Bounds, LatLon};

use crate::DEFAULT_QUOTA_BYTES;
use crate::store::{Folder, check_name};

/// Keeps the imagery that a Perigon installation has shown, for when the internet is slow or away.
#[derive(Parser)]
#[command(name = "perigon-tiles", version)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Serve tiles from the store, and fetch those that it lacks.
    Serve(ServeArgs),
    /// Download a region ahead of time. Run it again to resume.
    Seed(SeedArgs),
    /// Cut a GeoTIFF, or any picture that GDAL can place, into tiles.
    Import(ImportArgs),
    /// Write a source's stored tiles to a PMTiles or MBTiles file.
    Export(ExportArgs),
    /// Say what the store holds.
    Stats(ReportArgs),
    /// Check every stored tile, and remove the damaged ones.
    Verify(ReportArgs),
    /// Remove a source's tiles, or a region of them.
    Purge(PurgeArgs),
    /// Let a source's pinned tiles be evicted again.
    Unpin(NamedArgs),
    /// List the public imagery services that are built in, with their terms.
    Presets,
    /// Write the man pages and the shell completions.
    Manual(perigon_service::ManualArgs),
}

/// What a cache is made of.
#[derive(Args, Default)]
pub(super) struct SourceArgs {
    /// A source: a URL, a preset, an MBTiles or PMTiles file, or a folder. May be repeated
    #[arg(long = "source", value_name = "NAME=SPEC")]
    sources: Vec<String>,
    /// Add the presets whose terms allow it, under their own names
    #[arg(long)]
    online: bool,
    /// The most disk space to take, such as 500GB [default: that of the last `serve`, or 20GB]
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    pub quota: Option<u64>,
}

impl SourceArgs {
    /// The quota that was given, or else the store's last. A command that is not told the quota must
    /// not evict what a larger one has let in.
    pub(super) fn quota_bytes(&self, folder: &Path) -> u64 {
        self.quota
            .or_else(|| Folder(folder.to_owned()).last_quota_bytes())
            .unwrap_or(DEFAULT_QUOTA_BYTES)
    }

    /// The sources, with their names. They are parsed here because clap would repeat a bad value,
    /// with any key that it holds.
    pub(super) fn layers(&self) -> Result<Vec<(String, Layer)>> {
        let mut layers = Vec::new();
        for text in &self.sources {
            // A preset may stand alone.
            let (name, spec) = text.split_once('=').unwrap_or((text, text));
            let name =
                check_name(name).map_err(|why| anyhow!("--source takes NAME=SPEC; {why}"))?;
            ensure!(
                layers.iter().all(|(other, _)| *other != name),
                "two sources are called `{name}`"
            );
            layers.push((
                name.clone(),
                spec.parse().map_err(|cause| anyhow!("--source {name}: {cause}"))?,
            ));
        }
        let presets = online_layers()
            .into_iter()
            .filter(|_| self.online)
            .map(|layer| (layer.name.clone(), layer));
        Ok(presets.chain(layers).collect())
    }
}

#[derive(Args)]
pub(super) struct ServeArgs {
    /// The store's folder. It is made if need be
    #[arg(long)]
    pub dir: PathBuf,
    /// Where to listen. 0.0.0.0:8361 lets other machines in
    #[arg(long, value_name = "ADDR", value_parser = parse_address, default_value = "127.0.0.1:8361")]
    pub listen: SocketAddr,
    #[command(flatten)]
    pub sources: SourceArgs,
    /// Serve what is stored, and fetch nothing
    #[arg(long, visible_alias = "offline")]
    pub cache_only: bool,
}

#[derive(Args)]
pub(super) struct NamedArgs {
    /// The store's folder
    #[arg(long)]
    pub dir: PathBuf,
    /// The source
    #[arg(value_parser = check_name)]
    pub name: String,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("region").required(true))]
pub(super) struct SeedArgs {
    #[command(flatten)]
    pub named: NamedArgs,
    /// Seed this box, in degrees
    #[arg(long, value_name = "W,S,E,N", group = "region", allow_hyphen_values = true, value_parser = parse_bounds)]
    pub bounds: Option<Bounds>,
    /// Seed all that is seen from this place, at any height
    #[arg(long, value_name = "LAT,LON", group = "region", allow_hyphen_values = true, value_parser = parse_lat_lon)]
    pub at: Option<LatLon>,
    /// The finest level, or a range such as 10-17
    #[arg(long, value_parser = parse_levels)]
    pub levels: RangeInclusive<u8>,
    /// With --at: the wall's pixels all the way round
    #[arg(long, value_name = "PIXELS", default_value = "8192", value_parser = clap::value_parser!(u32).range(64..=65536))]
    pub wall_width: u32,
    /// Never evict these tiles
    #[arg(long)]
    pub pin: bool,
    /// Give the estimate, and fetch nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Do not ask before starting
    #[arg(long, short)]
    pub yes: bool,
    #[command(flatten, next_help_heading = "If no daemon is running")]
    pub sources: SourceArgs,
}

#[derive(Args)]
pub(super) struct ImportArgs {
    #[command(flatten)]
    pub named: NamedArgs,
    /// The picture. For many sheets, a mosaic from gdalbuildvrt
    pub file: PathBuf,
    /// Who is to be named on the wall
    #[arg(long)]
    pub credit: Option<String>,
    /// Keep every tile as PNG, which takes several times the space
    #[arg(long)]
    pub lossless: bool,
}

#[derive(Args)]
pub(super) struct ExportArgs {
    #[command(flatten)]
    pub named: NamedArgs,
    /// The file to write, ending in .pmtiles or .mbtiles
    pub file: PathBuf,
}

#[derive(Args)]
pub(super) struct ReportArgs {
    /// The store's folder
    #[arg(long)]
    pub dir: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("what").required(true).multiple(true))]
pub(super) struct PurgeArgs {
    #[command(flatten)]
    pub named: NamedArgs,
    /// Only in this box, in degrees
    #[arg(long, value_name = "W,S,E,N", group = "what", allow_hyphen_values = true, value_parser = parse_bounds)]
    pub bounds: Option<Bounds>,
    /// Only these levels, such as 19 or 15-24
    #[arg(long, group = "what", value_parser = parse_only_levels)]
    pub levels: Option<RangeInclusive<u8>>,
    /// Everything, and the pins too
    #[arg(long, group = "what", conflicts_with_all = ["bounds", "levels"])]
    pub all: bool,
}

/// Parses the levels to purge. A lone level stands for itself, and not for all that lead down to
/// it.
fn parse_only_levels(text: &str) -> Result<RangeInclusive<u8>, String> {
    let levels = parse_levels(text)?;
    Ok(text.trim().parse().map_or(levels, |level| level..=level))
}
