//! What happens in a film. The show is pure, so it is simply run once for each use.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::sync::Arc;

use anyhow::{Result, anyhow, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use perigon_config::{Site, Sound, Tour};
use perigon_content::LoadedContent;
use perigon_exhibits::ExhibitTable;
use perigon_frame::Timing;
use perigon_geometry::{Panorama, View};
use perigon_imagery::{Imagery, Prefetcher};
use perigon_media::{Clips, Mixer, RATE_HZ};
use perigon_renderer::{Film, Graphics};
use perigon_show::{Collection, Event, Rules, Scene, Show};

use crate::cli::RecordArgs;
use crate::compositor::Compositor;

const MAX_S: f64 = 4.0 * 3600.0;
/// How long a film goes on after its tour, so that the last card can fade.
const TAIL_S: f64 = 1.0;

pub(super) struct Script {
    rules: Rules,
    exhibits: ExhibitTable,
    collection: Arc<Collection>,
    /// The tour, and how far down the imagery goes at each of its stops.
    tour: Option<(Arc<Tour>, Vec<f64>)>,
    fps: u32,
    frames: usize,
}

impl Script {
    pub(super) fn new(
        args: &RecordArgs,
        exhibits: &ExhibitTable,
        site: &Site,
        collection: Arc<Collection>,
        imagery: &Imagery,
        size: [u32; 2],
    ) -> Result<Self> {
        let home = site.panorama(site.wall.ring_px(size));
        let tours = &collection.content.tours;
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
        let floor_m = |view| prefetcher.floor_m_now(&Panorama { view, ..home }, site.wall.pixels);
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
        let tour = tour.map(|tour| (tour.clone(), floors_m(tour)));
        let fps = f64::from(args.fps);
        let frames = (args.seconds.unwrap_or(MAX_S).min(MAX_S) * fps).ceil() as usize;
        let mut script = Self {
            rules: Rules { home, visit: site.visit.clone() },
            exhibits: exhibits.clone(),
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
        let mut show = Show::new(self.rules.clone(), self.exhibits.factory());
        show.apply(Event::Content(self.collection.clone()));
        if let Some((tour, _)) = &self.tour {
            show.apply(Event::Tour(tour.name.clone()));
        }
        (0..self.frames as u64).map(move |frame| {
            show.advance_to(frame * 1000 / u64::from(self.fps));
            let scene = show.scene();
            let floor_m = self
                .tour
                .as_ref()
                .zip(scene.tour.as_ref())
                .and_then(|((_, floors_m), progress)| floors_m.get(progress.stop));
            if let Some(&floor_m) = floor_m {
                show.apply(Event::Floor(floor_m));
            }
            scene
        })
    }

    pub(super) fn write_sound(&self, site: &Site, sounds: &[Sound], file: &File) -> Result<()> {
        let mut mixer = Mixer::new(&site.sound);
        let mut file = BufWriter::new(file);
        let (clips, failures) = Clips::default().refreshed(sounds).unwrap_or_default();
        ensure!(failures.is_empty(), failures.join("\n"));
        let samples_before = |frame: usize| frame * RATE_HZ as usize / self.fps as usize;
        for (frame, scene) in self.scenes().enumerate() {
            file.write_all(&mixer.mix(
                sounds,
                &clips,
                scene.listener(),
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
        let mut film = Film::new(
            &Graphics::new()?.default_for(0).open()?,
            size,
            site.wall.turns(),
            imagery.supply(),
        )?;
        let mut compositor =
            Compositor::for_loaded(site, loaded, imagery, &self.exhibits, Timing::Blocking);
        let progress = ProgressBar::new(self.frames as u64).with_style(
            ProgressStyle::with_template("{wide_bar} {pos} of {len} frames, {eta} left")?,
        );
        for scene in progress.wrap_iter(self.scenes()) {
            film.draw(&compositor.frame(&scene, site.wall.ring_px(size)), |rows| {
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
