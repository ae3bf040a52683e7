//! `perigon record`: a tour as a film, or its sound alone, through ffmpeg.

mod script;

use std::io::{Read, Seek, Write};
use std::path::Path;
use std::process::Stdio;

use anyhow::{Context, Result, bail, ensure};
use perigon_config::Site;
use perigon_content::LoadedContent;
use perigon_exhibits::ExhibitTable;
use perigon_imagery::Imagery;
use perigon_media::{RATE_HZ, ffmpeg};
use perigon_service::write_atomically;

use self::script::Script;
use super::render::report_failed_tiles;
use crate::cli::RecordArgs;

const H264: &str = "-c:v libx264 -preset fast -crf 18 -c:a aac";
/// For each file extension, ffmpeg's name for the container, and how a film is encoded in it.
const FORMATS: [(&str, &str, Option<&str>); 6] = [
    ("mp4", "mp4", Some(H264)),
    ("mov", "mov", Some(H264)),
    ("mkv", "matroska", Some(H264)),
    ("webm", "webm", Some("-c:v libvpx-vp9 -crf 28 -b:v 0 -row-mt 1 -cpu-used 4 -c:a libopus")),
    ("wav", "wav", None),
    ("flac", "flac", None),
];
const COLOURS: &str = "-vf scale=out_color_matrix=bt709 -pix_fmt yuv420p -colorspace bt709 \
                       -color_primaries bt709 -color_trc iec61966-2-1";
/// The longest side of a film by default. Few players take a wider one.
const DEFAULT_MAX_PX: u32 = 4096;
/// The longest side that an encoder takes.
const MAX_PX: u32 = 16_384;

pub(super) fn record(args: &RecordArgs, exhibits: &ExhibitTable) -> Result<()> {
    let extension = args.out.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let Some(&(_, format, encoding)) = FORMATS.iter().find(|format| format.0 == extension) else {
        bail!(
            "--out must end in .mp4, .mov, .mkv or .webm for a film, or in .wav or .flac for its \
             sound, not {}",
            args.out.display()
        );
    };
    let mut site = args.scene.load()?;
    site.visit.idle_s = 0.0;
    let loaded =
        LoadedContent::read(&site, args.scene.content_files(exhibits))?.without_mistakes()?;
    let imagery = Imagery::for_still_of(&site)?;
    let size = size(args, &site)?;
    let script = Script::new(args, exhibits, &site, loaded.collection.clone(), &imagery, size)?;

    let mut command = ffmpeg::command();
    if encoding.is_some() {
        command.args(
            format!(
                "-f rawvideo -pix_fmt rgb24 -s {}x{} -r {} -i pipe:0",
                size[0], size[1], args.fps
            )
            .split(' '),
        );
        // A film is watched with two loudspeakers.
        site.sound.loudspeakers_deg = Site::default().sound.loudspeakers_deg;
    }
    let sound = tempfile::NamedTempFile::new()?;
    if encoding.is_none() || !loaded.sounds.is_empty() {
        script.write_sound(&site, &loaded.sounds, sound.as_file())?;
        command
            .args(
                format!("-f s16le -ar {RATE_HZ} -ac {} -i", site.sound.loudspeakers_deg.len())
                    .split(' '),
            )
            .arg(ffmpeg::file(sound.path()));
    }
    if let Some(encoding) = encoding {
        command.args(encoding.split(' ')).args(COLOURS.split(' '));
    }
    write_atomically(&args.out, |_, temporary_file| {
        encode(command.args(["-y", "-f", format]), temporary_file, |pipe| match encoding {
            Some(_) => script.write_pictures(&site, &loaded, &imagery, size, pipe),
            None => Ok(()),
        })
    })?;
    report_failed_tiles(imagery.faults(), &args.out)
}

fn size(args: &RecordArgs, site: &Site) -> Result<[u32; 2]> {
    let reduction = site.wall.shown_px()[0].max(site.wall.pixels[1]).div_ceil(DEFAULT_MAX_PX);
    let size = args
        .size
        .unwrap_or(site.wall.shown_px().map(|side| (side / reduction).next_multiple_of(2).max(2)));
    ensure!(
        size.iter().all(|side| side.is_multiple_of(2) && *side <= MAX_PX),
        "a film's sides must be even, and at most {MAX_PX} pixels"
    );
    Ok(size)
}

fn encode(
    command: &mut std::process::Command,
    temporary_file: &Path,
    feed: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let mut errors = tempfile::tempfile()?;
    let mut child = command
        .arg(ffmpeg::file(temporary_file))
        .stdin(Stdio::piped())
        .stderr(errors.try_clone()?)
        .spawn()
        .map_err(ffmpeg::cannot_start)?;
    let fed = feed(&mut child.stdin.take().context("ffmpeg has no pipe")?);
    if !child.wait()?.success() {
        let mut text = Vec::new();
        errors.rewind().and_then(|()| errors.read_to_end(&mut text))?;
        bail!("ffmpeg says: {}", ffmpeg::last_error(&text));
    }
    fed
}
