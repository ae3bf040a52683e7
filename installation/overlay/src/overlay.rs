//! A scene's sprites, in the order in which they lie.

use std::sync::Arc;

use perigon_config::Wall;
use perigon_content::{Names, Style};
use perigon_frame::{Sprite, Timing};
use perigon_geometry::WallPoint;
use perigon_places::Label;
use perigon_show::Scene;
use perigon_vectors::Legend;

use crate::canvas::Canvas;
use crate::credits::CreditLine;
use crate::cursors::Cursors;
use crate::labels::{Labels, beyond_arc, footprint_of};
use crate::marker_picture::MarkerIcon;
use crate::raster::RasterWorker;
use crate::sprite_cache::SpriteCache;
use crate::{guides, legends, markers};

/// Makes the sprites that annotate the Earth.
pub struct Overlay {
    wall: Wall,
    icons: Vec<MarkerIcon>,
    style: Arc<Style>,
    worker: RasterWorker,
    names: Names,
    sized: Option<SizedParts>,
}

/// What is made for one size of wall, in one style.
struct SizedParts {
    cache: SpriteCache,
    labels: Labels,
    cursors: Cursors,
    credit_line: CreditLine,
}

/// What one frame's sprites follow from.
pub struct OverlayInput<'a> {
    /// The show at this moment.
    pub scene: &'a Scene,
    /// The wall that the frame is for.
    pub canvas: Canvas,
    /// The vector layers' legends.
    pub legends: &'a [Legend],
    /// The line of credits; may be empty.
    pub credits: &'a str,
    /// The corners of whatever else labels must keep clear of.
    pub obstacles: &'a [[WallPoint; 2]],
    /// How far the Earth is hidden, from 0 to 1. What annotates it fades out with it.
    pub hidden: f64,
}

/// One frame's sprites, each list from back to front. Exhibits go between the two.
pub struct OverlaySprites {
    /// Labels, guides, legends and markers.
    pub back: Vec<Sprite>,
    /// Notes on what is pointed at, credits, the attract flight's hint, and cursors.
    pub front: Vec<Sprite>,
}

/// The labels of one frame.
#[derive(Clone)]
pub struct ShownLabels {
    /// The names that the labels' ids stand for.
    pub names: Names,
    /// The labels on the wall.
    pub labels: Vec<Label>,
}

impl Overlay {
    /// An overlay that has no names yet. `icons` has one for each kind of hotspot.
    pub fn new(wall: Wall, icons: Vec<MarkerIcon>, style: Arc<Style>, timing: Timing) -> Self {
        let worker = RasterWorker::new(&style.fonts, timing);
        Self { wall, icons, style, worker, names: Names::none(), sized: None }
    }

    /// Has every picture made again, in another style.
    pub fn set_style(&mut self, style: Arc<Style>) {
        self.worker = RasterWorker::new(&style.fonts, self.worker.timing);
        self.style = style;
        self.sized = None;
    }

    /// Replaces the names that labels are chosen from.
    pub fn set_names(&mut self, names: Names) {
        if let Some(sized) = &mut self.sized {
            sized.labels = Labels::new(names.clone(), &self.style);
        }
        self.names = names;
    }

    /// The names that labels are chosen from.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The labels of the last frame.
    pub fn labels(&self) -> ShownLabels {
        let labels = self.sized.as_ref().map(|sized| sized.labels.shown().to_vec());
        ShownLabels { names: self.names.clone(), labels: labels.unwrap_or_default() }
    }

    /// The sprites for a frame. In a live show, pictures that are not ready are left out.
    pub fn sprites(&mut self, input: &OverlayInput<'_>) -> OverlaySprites {
        let &OverlayInput { scene, canvas, hidden, .. } = input;
        let style = &self.style;
        self.sized.take_if(|sized| sized.cache.canvas != canvas);
        let SizedParts { cache, labels, cursors, credit_line } =
            self.sized.get_or_insert_with(|| SizedParts {
                cache: SpriteCache::new(self.worker.clone(), canvas, style.labels.size),
                labels: Labels::new(self.names.clone(), style),
                cursors: Cursors::new(canvas),
                credit_line: CreditLine::default(),
            });
        cache.begin_frame(scene.time_s);

        let mut above_labels = guides::sprites(cache, style, &scene.panorama);
        above_labels.extend(legends::sprites(cache, input.legends, self.wall.turns()));
        above_labels.extend(markers::sprites(cache, &self.icons, scene));
        let credits = credit_line.sprite(cache, input.credits, self.wall.turns());

        let annotation_corners = above_labels.iter().chain(&credits).map(|sprite| &sprite.corners);
        let mut obstacles: Vec<_> = annotation_corners
            .chain(input.obstacles)
            .map(|&corners| footprint_of(corners, canvas.span))
            .collect();
        if let Some(turns) = self.wall.arc_turns {
            obstacles.push(beyond_arc(turns, canvas.span));
        }
        let mut back = labels.sprites(cache, &scene.panorama, &obstacles, scene.time_s);
        back.append(&mut above_labels);
        for sprite in &mut back {
            sprite.opacity *= 1.0 - hidden as f32;
        }

        let mut front = Vec::new();
        if hidden == 0.0 {
            let note = |cursor| markers::note(cache, labels, style, scene, cursor);
            front.extend(scene.cursors.iter().filter_map(note));
        }
        if let Some(credits) = credits {
            front.push(credits.faded(1.0 - hidden));
        }
        front.extend(cursors.sprites(scene));
        OverlaySprites { back, front }
    }
}
