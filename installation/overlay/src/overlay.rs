//! What hangs in front of the Earth. From back to front: names, guides, legends, markers, an exhibit, notes
//! on what is pointed at, the attract flight's hint, credits and cursors.

mod credits;
mod cursors;
mod blackout;
mod guides;
mod labels;
mod legends;
mod markers;
mod cache;
mod test_cards;

use std::sync::Arc;

use perigon_geometry::Panorama;
use perigon_places::Label;
use perigon_renderer::{Frame, Sprite};
use perigon_tile_cache::SharedCoverage;

use self::credits::Credits;
use self::cursors::Cursors;
pub use self::blackout::Blackout;
use self::labels::Labels;
use self::cache::SpriteCache;
use crate::art::{Canvas, Timing, RasterWorker, faded};
use crate::curation::{Names, Style};
use crate::exhibits::{Gallery, ViewContext};
use crate::imagery::EARTH_CREDIT;
use crate::rig::{RigState, TestCard};
use perigon_show::Scene;
use crate::webcam::Webcams;

/// What does not change while the show runs.
pub struct Venue {
    pub site: perigon_config::Site,
    pub coverages: Vec<SharedCoverage>,
    pub drawing: crate::imagery::SharedDrawing,
    pub webcams: Webcams,
    pub timing: Timing,
}

/// Labels, and the names that their ids stand for.
#[derive(Clone)]
pub struct Shown {
    pub names: Names,
    pub labels: Vec<Label>,
}

pub struct Overlay {
    venue: Arc<Venue>,
    style: Arc<Style>,
    /// One for small things, and one for exhibits, which may take seconds.
    workshops: [RasterWorker; 2],
    names: Names,
    parts: Option<Parts>,
    test_card: Option<(TestCard, Canvas, Vec<Sprite>)>,
}

/// What is made for one size of wall, in one style.
struct Parts {
    cache: Press,
    labels: Labels,
    gallery: Gallery,
    cursors: Cursors,
    credits: Credits,
}

impl Overlay {
    pub fn new(venue: Venue, style: Arc<Style>) -> Self {
        let workshops = [(); 2].map(|()| RasterWorker::new(&style.fonts, venue.timing));
        Self {
            venue: Arc::new(venue),
            style,
            workshops,
            names: Names::none(),
            parts: None,
            test_card: None,
        }
    }

    pub fn set_style(&mut self, style: Arc<Style>) {
        self.workshops = [(); 2].map(|()| RasterWorker::new(&style.fonts, self.venue.timing));
        (self.style, self.parts) = (style, None);
    }

    pub fn set_names(&mut self, names: Names) {
        self.parts
            .iter_mut()
            .for_each(|parts| parts.labels = Labels::new(names.clone(), &self.style));
        self.names = names;
    }

    /// The names on the wall, as of the last frame.
    pub fn labels(&self) -> Shown {
        Shown {
            names: self.names.clone(),
            labels: self
                .parts
                .as_ref()
                .map_or_else(Vec::new, |parts| parts.labels.shown().to_vec()),
        }
    }

    /// [`Self::frame`] through a calibration, which may have a test card up instead.
    pub fn frame_through(&mut self, look: RigState, scene: &Scene, wall_px: [u32; 2]) -> Frame {
        let canvas = Canvas { wall_px, span: scene.panorama.span };
        self.test_card
            .take_if(|(card, made_for, _)| (Some(*card), *made_for) != (look.card, canvas));
        let frame = match look.card {
            Some(card) => {
                let (.., sprites) = self.test_card.get_or_insert_with(|| {
                    (card, canvas, test_cards::sprites(card, &look, &self.venue.site, canvas))
                });
                // Behind the card, the Earth stands still, and so costs nothing.
                Frame {
                    sprites: sprites.clone(),
                    ..bare_frame(
                        Panorama { view: self.venue.site.home, ..scene.panorama },
                        scene.time_s,
                        wall_px,
                    )
                }
            }
            None => self.frame(scene, wall_px),
        };
        Frame { calibrations: look.calibrations, ..frame }
    }

    /// The frame for a scene, on a wall of so many pixels.
    pub fn frame(&mut self, scene: &Scene, wall_px: [u32; 2]) -> Frame {
        let (&Scene { time_s, panorama, .. }, style) = (scene, &self.style);
        let canvas = Canvas { wall_px, span: panorama.span };
        self.parts.take_if(|parts| parts.cache.canvas != canvas);
        let Parts { cache, labels, gallery, cursors, credits } =
            self.parts.get_or_insert_with(|| {
                let [small, large] = self.workshops.clone();
                Parts {
                    cache: SpriteCache::new(small, canvas, style.labels.size),
                    labels: Labels::new(self.names.clone(), style),
                    gallery: Gallery::new(ViewContext {
                        worker: large,
                        canvas,
                        style: style.clone(),
                        venue: self.venue.clone(),
                    }),
                    cursors: Cursors::new(canvas),
                    credits: Credits::new(
                        self.venue.coverages.clone(),
                        self.venue
                            .site
                            .flat
                            .as_ref()
                            .map_or(Some(EARTH_CREDIT.to_owned()), |flat| flat.credit.clone()),
                    ),
                }
            });
        cache.begin_frame(time_s);
        let exhibit = gallery.sprites(scene);
        let guides = guides::sprites(cache, style, &panorama);
        let (generation, turns) = (self.venue.drawing.get(), self.venue.site.wall.turns());
        let mut near = [
            guides,
            legends::sprites(cache, &generation.drawing.legends, turns),
            markers::sprites(cache, scene),
        ]
        .concat();
        let others: Vec<_> =
            generation.drawing.credits.iter().chain(&self.names.credit).map(String::as_str).collect();
        let credit = credits
            .sprite(cache, &panorama, &others, turns, time_s)
            .map(|credit| faded(credit, 1.0 - gallery.cover()));
        let obstacles: Vec<_> = near
            .iter()
            .chain(&credit)
            .chain(&exhibit.cards)
            .map(|sprite| labels::footprint_of(sprite, panorama.span))
            .chain(
                self.venue
                    .site
                    .wall
                    .arc_turns
                    .map(|turns| labels::beyond_arc(turns, panorama.span)),
            )
            .collect();

        let mut sprites = labels.sprites(cache, &panorama, &obstacles, time_s);
        sprites.append(&mut near);
        sprites.iter_mut().for_each(|sprite| sprite.opacity *= 1.0 - gallery.cover() as f32);
        sprites.extend(exhibit.cards.into_iter().chain(exhibit.covers));
        if gallery.cover() == 0.0 {
            sprites.extend(
                scene
                    .cursors
                    .iter()
                    .filter_map(|cursor| markers::note(cache, labels, style, scene, cursor)),
            );
        }
        sprites.extend(credit.into_iter().chain(cursors.sprites(scene)));
        Frame { sprites, ..bare_frame(panorama, time_s, wall_px) }
    }
}

/// The Earth alone.
pub fn bare_frame(panorama: Panorama, time_s: f64, wall_px: [u32; 2]) -> Frame {
    Frame {
        time_s,
        panorama,
        wall_height_px: wall_px[1],
        sprites: Vec::new(),
        calibrations: Vec::new(),
    }
}
