//! Names on the wall: sprites for the labels that the layout has chosen.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec2;
use perigon_content::{Names, Style};
use perigon_frame::{Sprite, Timing};
use perigon_geometry::{LatLon, Panorama, WallPoint};
use perigon_places::{Footprint, Label, Layout, Lettering, Name, Shape};
use rustc_hash::FxHashMap;

use crate::sprite_cache::{CachedSprite, SpriteCache, SpriteKey};

pub(crate) struct Labels {
    names: Names,
    layout: Layout,
    /// The pictures of the labels that are shown, and of those that the layout is considering.
    sprites: FxHashMap<usize, Arc<CachedSprite>>,
    is_new: bool,
}

struct LabelRasteriser<'a> {
    cache: &'a mut SpriteCache,
    sprites: &'a mut FxHashMap<usize, Arc<CachedSprite>>,
}

impl Lettering for LabelRasteriser<'_> {
    fn line_rad(&self) -> f64 {
        1.4 * self.cache.font_px / self.cache.canvas.px_per_rad()
    }

    fn shape(&mut self, id: usize, name: &Name) -> Option<Shape> {
        if !self.sprites.contains_key(&id) {
            self.sprites.insert(id, self.cache.get(SpriteKey::Name(name.text.clone(), name.kind))?);
        }
        self.sprites
            .get(&id)
            .map(|cached| Shape { size: cached.size_rad, offset: cached.offset_rad })
    }
}

impl Labels {
    pub(crate) fn new(names: Names, style: &Style) -> Self {
        Self {
            names,
            layout: Layout::new(style.labels.density),
            sprites: FxHashMap::default(),
            is_new: true,
        }
    }

    pub(crate) fn sprites(
        &mut self,
        cache: &mut SpriteCache,
        panorama: &Panorama,
        obstacles: &[Footprint],
        time_s: f64,
    ) -> Vec<Sprite> {
        self.layout.update(
            &self.names.tree,
            &mut LabelRasteriser { cache, sprites: &mut self.sprites },
            panorama,
            obstacles,
            time_s,
        );
        if std::mem::take(&mut self.is_new) && cache.worker.timing == Timing::Blocking {
            self.layout.settle();
        }
        let labels = self.layout.labels();
        if self.sprites.len() > labels.len() {
            self.sprites =
                labels.iter().filter_map(|label| self.sprites.remove_entry(&label.id)).collect();
        }
        let sprite = |Label { id, footprint, opacity, .. }: &Label| {
            // In linear light, an even fade would seem to leap at its start.
            Some(
                cache
                    .canvas
                    .stretched(&self.sprites.get(id)?.picture, footprint.middle, footprint.size)
                    .faded(opacity * opacity),
            )
        };
        labels.iter().filter_map(sprite).collect()
    }

    pub(crate) fn shown(&self) -> &[Label] {
        self.layout.labels()
    }

    /// The label that a shaking hand means, and its place.
    pub(crate) fn at(
        &self,
        middle: WallPoint,
        slack_rad: f64,
        span: f64,
    ) -> Option<(Footprint, LatLon)> {
        let clearance = |label: &&Label| {
            label.footprint.clearance(&Footprint { middle, size: DVec2::splat(slack_rad) }, span)
        };
        let nearest =
            self.layout.labels().iter().min_by(|a, b| clearance(a).total_cmp(&clearance(b)));
        nearest
            .filter(|label| clearance(label) < 1.0)
            .map(|label| (label.footprint, self.names.tree.get(label.id).0.place))
    }
}

pub(crate) fn footprint_of([min, max]: [WallPoint; 2], span: f64) -> Footprint {
    Footprint {
        middle: WallPoint::new(min.u.midpoint(max.u), min.v.midpoint(max.v)),
        size: DVec2::new((max.u - min.u) * TAU, (max.v - min.v) * span),
    }
}

/// The part of the ring that an arc lacks, which no label may reach into.
pub(crate) fn beyond_arc(turns: f64, span: f64) -> Footprint {
    Footprint {
        middle: WallPoint::new(0.0, 0.5),
        size: DVec2::new(((1.0 - turns) * TAU).max(1e-3), span),
    }
}
