//! The command line.

use std::net::SocketAddr;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use perigon_config::parse_address;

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
    /// Fly a running show, as a simulated visitor before a simulated camera.
    Demo(DemoArgs),
    /// Time the detector on one core, beside OpenCV's threshold and connected components.
    Bench,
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
