//! The command line.

use std::net::SocketAddr;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use perigon_config::{parse_address, parse_size};

/// Finds laser pointers in camera pictures, and sends them to Perigon as TUIO.
#[derive(Parser)]
#[command(name = "perigon-tracker", version)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Track the pointers that the cameras see.
    Track(TrackArgs),
    /// Write the structured light for each projector, to be shown and photographed.
    Patterns(PatternsArgs),
    /// Calibrate the projectors and the tracker, with the site's cameras or from photos.
    Calibrate(CalibrateArgs),
    /// Try calibration in a simulated room.
    Room(RoomArgs),
    /// Fly a running show, as a simulated visitor before a simulated camera.
    Demo(DemoArgs),
    /// Time the detector on one core, beside OpenCV's threshold and connected components.
    Bench,
    /// Write the man pages and the shell completions.
    Manual(perigon_service::ManualArgs),
}

#[derive(Args)]
pub(crate) struct TrackArgs {
    /// A device's number, a video file or a stream. These replace the sources of the site's cameras, in order
    #[arg(long, value_name = "INDEX|FILE|URL", num_args = 1..)]
    pub camera: Vec<String>,
    /// The site file
    #[arg(long, value_name = "FILE")]
    pub site: Option<PathBuf>,
    /// Where to send TUIO [default: 127.0.0.1:3333, unless --json is given]
    #[arg(long, value_name = "ADDR", value_parser = parse_address)]
    pub tuio: Option<SocketAddr>,
    /// Print a line of JSON for each camera frame
    #[arg(long)]
    pub json: bool,
    /// Serve a page here that shows what each camera sees and finds
    #[arg(long, value_name = "ADDR", value_parser = parse_address)]
    pub listen: Option<SocketAddr>,
}

#[derive(Args)]
pub(crate) struct DemoArgs {
    /// The show's HTTP address, through which the visitor sees the wall
    #[arg(long, value_name = "ADDR", value_parser = parse_address, default_value = "127.0.0.1:8360")]
    pub show: SocketAddr,
    /// The show's OSC port
    #[arg(long, value_name = "ADDR", value_parser = parse_address, default_value = "127.0.0.1:3333")]
    pub osc: SocketAddr,
    /// Serve a page here that shows what the camera sees and finds
    #[arg(long, value_name = "ADDR", value_parser = parse_address)]
    pub listen: Option<SocketAddr>,
}

#[derive(Args)]
pub(crate) struct PatternsArgs {
    /// The site file
    #[arg(long, value_name = "FILE")]
    pub site: PathBuf,
    /// Gets a folder for each projector
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
}

#[derive(Args)]
pub(crate) struct CalibrateArgs {
    /// The site file
    #[arg(long, value_name = "FILE")]
    pub site: PathBuf,
    /// Read DIR/<camera>/<projector>/<pattern>.png or .jpg and DIR/marks.csv, instead of taking photos
    #[arg(long, value_name = "DIR")]
    pub photos: Option<PathBuf>,
    /// Only this projector, by cameras that have not moved since the last calibration. May be repeated
    #[arg(long, value_name = "ID")]
    pub projector: Vec<String>,
    /// The running show's HTTP address [default: the site's]
    #[arg(long, value_name = "ADDR", value_parser = parse_address)]
    pub show: Option<SocketAddr>,
    /// The show's state folder, which holds its token [default: ~/.local/state/perigon]
    #[arg(long, value_name = "DIR", env = "STATE_DIRECTORY")]
    pub state_dir: Option<PathBuf>,
    /// How long a pattern takes to reach the cameras' pictures
    #[arg(long, value_name = "MS", default_value_t = 400, value_parser = clap::value_parser!(u64).range(..=20_000))]
    pub settle_ms: u64,
    /// Print the report as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub(crate) struct RoomArgs {
    /// The site file
    #[arg(long, value_name = "FILE", global = true)]
    pub site: Option<PathBuf>,
    /// Each number is another room
    #[arg(long, value_name = "N", default_value_t = 1, global = true)]
    pub seed: u64,
    /// The cameras' resolution
    #[arg(long, value_name = "WxH", value_parser = parse_size, default_value = "1600x900", global = true)]
    pub camera_size: [u32; 2],
    /// This projector has been knocked
    #[arg(long, value_name = "ID", global = true)]
    pub bump: Vec<String>,
    #[command(subcommand)]
    pub command: RoomCommand,
}

#[derive(Subcommand)]
pub(crate) enum RoomCommand {
    /// Write the photos and the marks that `calibrate --photos` takes.
    Photos {
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// Only those of this projector. May be repeated
        #[arg(long, value_name = "ID")]
        projector: Vec<String>,
        /// The camera with this number, from 1, has been knocked since the marks were noted
        #[arg(long, value_name = "N")]
        bump_camera: Vec<usize>,
    },
    /// Write the wall as a visitor would see it, with the site's calibration as it is now.
    View {
        #[arg(long, value_name = "FILE.png")]
        out: PathBuf,
        /// After `--`, flags for `perigon render`, such as --pattern grid
        #[arg(last = true)]
        flags: Vec<String>,
    },
    /// Print as JSON how far that calibration is from the truth.
    Assess,
}
