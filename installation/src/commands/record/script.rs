//! What happens in a film. The show is pure, so it is simply run once for each use.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::sync::Arc;

use anyhow::{Result, anyhow, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use perigon_config::{Site, Tour};
use perigon_geometry::{Panorama, View};
use perigon_renderer::{Film, Graphics};

use crate::art::Timing;
use crate::cli::RecordArgs;
use crate::commands::loaded::LoadedContent;
use crate::imagery::{Imagery, Prefetcher};
use perigon_show::{Collection, Event, Rules, Scene, Show};
use crate::sound::{Clips, Ear, Mixer, RATE_HZ};

const MAX_S: f64 = 4.0 * 3600.0;
/// So that the last card can fade.
const TAIL_S: f64 = 1.0;

pub(super) struct Script {
    rules: Rules,
    collection: Arc<Collection>,
    /// With how far down the imagery goes at each stop.
    tour: Option<(Arc<Tour>, Vec<f64>)>,
    fps: u32,
    frames: usize,
}

impl Script {
    pub(super) fn new(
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
                collection
                    .tour(name)
                    .ok_or_else(|| anyhow!("there is no tour `{name}`; the site has {names}"))?,
            ),
        };
        let prefetcher = Prefetcher::new(imagery, site.visit.most_magnification);
        let floor_m = |view| prefetcher.sound_now(&Panorama { view, ..home }, site.wall.pixels);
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
        let frames = (args.seconds.unwrap_or(MAX_S).min(MAX_S) * fps).ceil() as usize;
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

    pub(super) fn write_sound(&self, site: &Site, file: &File) -> Result<()> {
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

    pub(super) fn write_pictures(
        &self,
        site: &Site,
        loaded: &LoadedContent,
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
            loaded.overlay(site, imagery, Timing::Blocking),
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
