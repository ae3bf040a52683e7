//! `perigon record`: a tour as a film, or its sound alone, through ffmpeg.

use std::fs::File;
use std::io::{BufWriter, Read, Seek, Write};
use std::path::Path;
use std::process::Stdio;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use perigon_config::{Site, Tour};
use perigon_geometry::{Panorama, View};
use perigon_places::fold;
use perigon_renderer::{Film, Graphics};
use perigon_service::write_atomically;

use super::curated::Curated;
use crate::art::Timing;
use crate::cli::RecordArgs;
use crate::ffmpeg;
use crate::imagery::{Imagery, Scout};
use crate::show::{Collection, Event, Rules, Scene, Show};
use crate::sound::{Clips, Ear, Mixer, RATE_HZ};

const H264: &str = "-c:v libx264 -preset fast -crf 18 -c:a aac";
/// By the file's ending: ffmpeg's name for it, and how a film is encoded in it.
const FORMATS: [(&str, &str, Option<&str>); 6] = [
    ("mp4", "mp4", Some(H264)),
    ("mov", "mov", Some(H264)),
    ("mkv", "matroska", Some(H264)),
    ("webm", "webm", Some("-c:v libvpx-vp9 -crf 28 -b:v 0 -row-mt 1 -cpu-used 4 -c:a libopus")),
    ("wav", "wav", None),
    ("flac", "flac", None),
];
const COLOURS: &str = "-vf scale=out_color_matrix=bt709 -pix_fmt yuv420p -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";
/// Few players take a wider film, and no encoder one beyond the second.
const USUAL_MOST_PX: u32 = 4096;
const MOST_PX: u32 = 16_384;
const MOST_S: f64 = 4.0 * 3600.0;
/// So that the last card can fade.
const TAIL_S: f64 = 1.0;

pub(super) fn record(args: &RecordArgs) -> Result<()> {
    let ending = args.out.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let &(_, format, encoding) = FORMATS.iter().find(|format| format.0 == ending).with_context(|| {
        format!("--out must end in .mp4, .mov, .mkv or .webm for a film, or in .wav or .flac for its sound, not {}", args.out.display())
    })?;
    let mut site = args.scene.load()?;
    site.visit.idle_s = 0.0;
    let curated = Curated::read(&site, args.scene.site.site.clone(), &args.scene.hotspots)?
        .without_mistakes()?;
    let imagery = Imagery::for_still_of(&site)?;
    let size = size(args, &site)?;
    let script = Script::new(args, &site, curated.collection.clone(), &imagery, size)?;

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
    if encoding.is_none() || !curated.collection.content.sounds.is_empty() {
        script.write_sound(&site, sound.as_file())?;
        command
            .args(
                format!("-f s16le -ar {RATE_HZ} -ac {} -i", site.sound.loudspeakers_deg.len())
                    .split(' '),
            )
            .arg(ffmpeg::file(sound.path()));
    }
    command.args(
        encoding.into_iter().flat_map(|encoding| encoding.split(' ').chain(COLOURS.split(' '))),
    );
    write_atomically(&args.out, |_, draft| {
        encode(command.args(["-y", "-f", format]), draft, |pipe| match encoding {
            Some(_) => script.write_pictures(&site, &curated, &imagery, size, pipe),
            None => Ok(()),
        })
    })?;
    super::render::report(imagery.faults(), &args.out)
}

fn size(args: &RecordArgs, site: &Site) -> Result<[u32; 2]> {
    let shrinking = site.wall.shown_px()[0].max(site.wall.pixels[1]).div_ceil(USUAL_MOST_PX);
    let size = args
        .size
        .unwrap_or(site.wall.shown_px().map(|side| (side / shrinking).next_multiple_of(2).max(2)));
    ensure!(
        size.iter().all(|side| side.is_multiple_of(2) && *side <= MOST_PX),
        "a film's sides must be even, and at most {MOST_PX} pixels"
    );
    Ok(size)
}

fn encode(
    command: &mut std::process::Command,
    draft: &Path,
    feed: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let mut errors = tempfile::tempfile()?;
    let mut child = command
        .arg(ffmpeg::file(draft))
        .stdin(Stdio::piped())
        .stderr(errors.try_clone()?)
        .spawn()
        .map_err(ffmpeg::cannot_start)?;
    let fed = feed(&mut child.stdin.take().context("ffmpeg has no pipe")?);
    if !child.wait()?.success() {
        let mut text = Vec::new();
        errors.rewind().and_then(|()| errors.read_to_end(&mut text))?;
        bail!("ffmpeg says: {}", ffmpeg::last_words(&text));
    }
    fed
}

/// What happens in the film. The show is pure, so it is simply run once for each use.
struct Script {
    rules: Rules,
    collection: Arc<Collection>,
    /// With how far down the imagery goes at each stop.
    tour: Option<(Arc<Tour>, Vec<f64>)>,
    fps: u32,
    frames: usize,
}

impl Script {
    fn new(
        args: &RecordArgs,
        site: &Site,
        collection: Arc<Collection>,
        imagery: &Imagery,
        size: [u32; 2],
    ) -> Result<Self> {
        let (home, tours) = (site.panorama(site.wall.ring_px(size)), &collection.content.tours);
        let names =
            tours.iter().map(|tour| format!("`{}`", tour.name)).collect::<Vec<_>>().join(", ");
        let tour = match &args.tour {
            None if args.seconds.is_some() => None,
            _ if tours.is_empty() => {
                bail!("the site has no tour. Add one, or give --seconds to record the view at rest")
            }
            None => tours.first(),
            Some(name) => Some(
                tours
                    .iter()
                    .find(|tour| fold(&tour.name) == fold(name))
                    .ok_or_else(|| anyhow!("there is no tour `{name}`; the site has {names}"))?,
            ),
        };
        let scout = Scout::new(imagery, site.visit.most_magnification);
        let floor_m = |view| scout.sound_now(&Panorama { view, ..home }, site.wall.pixels);
        let floors_m = |tour: &Tour| {
            tour.stops
                .iter()
                .map(|stop| {
                    floor_m(View {
                        centre: stop.hotspot.place,
                        near_m: stop.hotspot.near_m,
                        ..site.home
                    })
                })
                .collect()
        };
        let (tour, fps) = (tour.map(|tour| (tour.clone(), floors_m(tour))), f64::from(args.fps));
        let frames = (args.seconds.unwrap_or(MOST_S).min(MOST_S) * fps).ceil() as usize;
        let mut script = Self {
            rules: Rules { home, visit: site.visit.clone() },
            collection,
            tour,
            fps: args.fps,
            frames,
        };
        if script.tour.is_some() {
            script.frames = frames.min(
                script.scenes().take_while(|scene| scene.tour.is_some()).count()
                    + (TAIL_S * fps) as usize,
            );
        }
        ensure!(script.frames > 0, "--seconds must be more than 0");
        Ok(script)
    }

    fn scenes(&self) -> impl Iterator<Item = Scene> {
        let mut show = Show::new(self.rules.clone());
        show.apply(Event::Content(self.collection.clone()));
        self.tour.iter().for_each(|(tour, _)| show.apply(Event::Tour(tour.name.clone())));
        (0..self.frames as u64).map(move |frame| {
            show.advance_to(frame * 1000 / u64::from(self.fps));
            let scene = show.scene();
            let floor_m = self
                .tour
                .as_ref()
                .zip(scene.tour.as_ref())
                .and_then(|((_, floors_m), progress)| floors_m.get(progress.stop));
            floor_m.into_iter().for_each(|&floor_m| show.apply(Event::Floor(floor_m)));
            scene
        })
    }

    fn write_sound(&self, site: &Site, file: &File) -> Result<()> {
        let (sounds, mut mixer, mut file) =
            (&self.collection.content.sounds, Mixer::new(&site.sound), BufWriter::new(file));
        let (clips, failures) = Clips::default().refreshed(sounds).unwrap_or_default();
        ensure!(failures.is_empty(), failures.join("\n"));
        let samples_before = |frame: usize| frame * RATE_HZ as usize / self.fps as usize;
        for (frame, scene) in self.scenes().enumerate() {
            file.write_all(&mixer.mix(
                sounds,
                &clips,
                Ear::of(&scene),
                samples_before(frame + 1) - samples_before(frame),
            ))?;
        }
        Ok(file.flush()?)
    }

    fn write_pictures(
        &self,
        site: &Site,
        curated: &Curated,
        imagery: &Imagery,
        size: [u32; 2],
        pipe: &mut dyn Write,
    ) -> Result<()> {
        let (mut film, mut overlay) = (
            Film::new(
                &Graphics::new()?.default_for(0).open()?,
                size,
                site.wall.turns(),
                imagery.supply(),
            )?,
            curated.overlay(site, imagery, Timing::Patient),
        );
        let progress = ProgressBar::new(self.frames as u64).with_style(
            ProgressStyle::with_template("{wide_bar} {pos} of {len} frames, {eta} left")?,
        );
        for scene in progress.wrap_iter(self.scenes()) {
            film.draw(&overlay.frame(&scene, site.wall.ring_px(size)), |rows| {
                anyhow::Ok(pipe.write_all(rows)?)
            })?;
        }
        progress.finish_and_clear();
        tracing::info!(
            "{} frames of {}x{}, {:.1} s",
            self.frames,
            size[0],
            size[1],
            self.frames as f64 / f64::from(self.fps)
        );
        Ok(())
    }
}
