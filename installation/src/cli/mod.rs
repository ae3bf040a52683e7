//! The command line. The doc comments of commands and flags are their help texts.

mod shared_args;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::LazyLock;

use clap::builder::PossibleValue;
use clap::{Args, Parser, Subcommand, ValueEnum};
use perigon_config::{parse_address, parse_number, parse_size};
use perigon_console::Role;
use perigon_geometry::Quality;
use perigon_rig::TestCard;

use self::shared_args::{SceneArgs, ServerArgs, SiteArgs};

/// The Earth as a cut-free panorama, from rooftops to continents, on a ring of projectors.
#[derive(Parser)]
#[command(name = "perigon", version)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Run the show: on the site's projectors, or with no site in a preview window.
    Run(RunArgs),
    /// Write one picture of the wall, or of what one projector emits.
    Render(RenderArgs),
    /// Turn a tour into a film, or into a sound file with a channel for each loudspeaker.
    Record(RecordArgs),
    /// List, restore or export the saved calibrations.
    Calibration(CalibrationArgs),
    /// Print the link that signs somebody in to the console, with a QR code for a phone.
    Console(ConsoleArgs),
    /// Write a site file that explains itself, and a list of hotspots beside it.
    Init(InitArgs),
    /// Check the GPUs, displays, projectors, cameras, imagery, disks and ports, and say what to do.
    Doctor(DoctorArgs),
    /// Find the mistakes in a site and its files, without running it.
    Check(CheckArgs),
    /// Measure how fast this machine draws the site's rig.
    Bench(BenchArgs),
    /// List the adapters, X screens and monitors that a site can choose from.
    Displays(DisplaysArgs),
    /// Print the JSON Schema of the site file and of hotspots in TOML, for editors.
    Schema,
    /// Print the OpenAPI description of the HTTP routes.
    Openapi,
    /// Write the man pages and the shell completions.
    Manual(perigon_service::ManualArgs),
}

#[derive(Args)]
pub(crate) struct RunArgs {
    #[command(flatten)]
    pub scene: SceneArgs,
    /// Draw every projector, but open no window
    #[arg(long)]
    pub headless: bool,
    /// Show the site in one window, instead of one for each projector
    #[arg(long, conflicts_with = "headless")]
    pub preview: bool,
    /// The same in a tall window, which shows every scale from --near to the whole world
    #[arg(long, conflicts_with_all = ["headless", "unattended"])]
    pub desktop: bool,
    #[command(flatten)]
    pub server: ServerArgs,
    /// Where OSC and TUIO are taken, by UDP [default: 127.0.0.1:3333]
    #[arg(long, value_name = "ADDR", value_parser = parse_address)]
    pub osc: Option<SocketAddr>,
    /// Write everything that visitors do to a new file
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// Play such a file, and then go on as usual
    #[arg(long, value_name = "FILE")]
    pub replay: Option<PathBuf>,
    /// Play it up to so many times as fast
    #[arg(long, value_name = "N", default_value_t = 1, requires = "replay")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub speed: u32,
    /// Under a service manager: start with the last good site if need be, wait for missing GPUs,
    /// and insist on a display
    #[arg(long, conflicts_with = "preview")]
    pub unattended: bool,
}

#[derive(Args)]
pub(crate) struct RenderArgs {
    #[command(flatten)]
    pub scene: SceneArgs,
    /// The picture's size, up to 65536 a side [default: the wall's or the projector's]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    pub size: Option<[u32; 2]>,
    /// Leave out everything but the imagery
    #[arg(long)]
    pub bare: bool,
    /// Show this hotspot's photo, webcam or card, as a visitor who has chosen it sees it
    #[arg(long, value_name = "NAME", conflicts_with = "bare")]
    pub open: Option<String>,
    /// Draw what this projector emits, warped and blended
    #[arg(long, value_name = "ID")]
    pub projector: Option<String>,
    /// Draw a test pattern instead of the Earth
    #[arg(long, value_name = "NAME", ignore_case = true)]
    pub pattern: Option<PatternName>,
    /// The PNG file to write
    #[arg(long, value_name = "FILE.png")]
    pub out: PathBuf,
}

#[derive(Args)]
pub(crate) struct RecordArgs {
    #[command(flatten)]
    pub scene: SceneArgs,
    /// The tour to take [default: the first]
    #[arg(long, value_name = "NAME")]
    pub tour: Option<String>,
    /// Stop after so long. Without --tour, record the starting view at rest
    #[arg(long, value_name = "N", value_parser = parse_number)]
    pub seconds: Option<f64>,
    /// The film's size [default: the wall's, reduced to at most 4096 a side]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    pub size: Option<[u32; 2]>,
    /// Frames a second
    #[arg(long, value_name = "N", default_value_t = 30)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=240))]
    pub fps: u32,
    /// A film (.mp4, .mov, .mkv, .webm), or only its sound (.wav, .flac)
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
}

/// The value of `--pattern`: a test card, or with none the stmap.
#[derive(Clone, Copy)]
pub(crate) struct PatternName(pub Option<TestCard>);

impl ValueEnum for PatternName {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<PatternName>> = LazyLock::new(|| {
            [None]
                .into_iter()
                .chain(TestCard::value_variants().iter().copied().map(Some))
                .map(PatternName)
                .collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self.0 {
            Some(card) => card.to_possible_value(),
            None => Some(
                PossibleValue::new("stmap")
                    .help("u, v and the blend weight, as 16-bit red, green and blue"),
            ),
        }
    }
}

#[derive(Args)]
pub(crate) struct CalibrationArgs {
    #[command(flatten)]
    pub site: SiteArgs,
    #[command(subcommand)]
    pub command: CalibrationCommand,
}

#[derive(Subcommand)]
pub(crate) enum CalibrationCommand {
    /// List the saved calibrations, the newest first.
    History,
    /// Make an earlier one the newest. A running show takes it at once.
    Restore { number: u32 },
    /// Write the warps and blends for another tool.
    #[command(group = clap::ArgGroup::new("to").required(true).multiple(true))]
    Export {
        /// All projectors, as one MPCDI file
        #[arg(long, value_name = "FILE", group = "to")]
        mpcdi: Option<PathBuf>,
        /// A Bourke mesh for each projector
        #[arg(long, value_name = "DIR", group = "to")]
        bourke: Option<PathBuf>,
    },
}

#[derive(Args)]
pub(crate) struct ConsoleArgs {
    #[command(flatten)]
    pub site: SiteArgs,
    #[command(flatten)]
    pub server: ServerArgs,
    /// Whose link it is
    #[arg(long, default_value = "operator", ignore_case = true)]
    pub role: Role,
}

#[derive(Args)]
pub(crate) struct InitArgs {
    /// The file to write, or a folder for site.toml
    #[arg(default_value = "site.toml", value_name = "PATH")]
    pub path: PathBuf,
}

#[derive(Args)]
pub(crate) struct DoctorArgs {
    #[command(flatten)]
    pub site: SiteArgs,
    #[command(flatten)]
    pub server: ServerArgs,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    pub site: SiteArgs,
    /// A GeoJSON file to check too
    #[arg(long, value_name = "FILE")]
    pub vector: Vec<PathBuf>,
    /// A file of hotspots to check too
    #[arg(long, value_name = "FILE")]
    pub hotspots: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub(crate) struct BenchArgs {
    #[command(flatten)]
    pub site: SiteArgs,
    /// A GeoJSON file to draw, above the site's. May be repeated
    #[arg(long, value_name = "FILE")]
    pub vector: Vec<PathBuf>,
    /// How finely imagery is drawn: fast or fine [default: fine on a GPU, fast on a software adapter]
    #[arg(long, value_name = "NAME")]
    pub quality: Option<Quality>,
    /// Instead, fly round the world for this long and report the memory in use
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(10..))]
    pub memory: Option<u32>,
    /// Instead, time the layout of labels, with the embedded names and with a million
    #[arg(long, conflicts_with = "memory")]
    pub labels: bool,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub(crate) struct DisplaysArgs {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}
