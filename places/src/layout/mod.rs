//! Which names stand on the wall, from frame to frame.
//!
//! Ten times a second, [`choice`] picks the names that will have room for the next second of
//! flight. Every frame, they are moved and faded. Two rules hold whatever the view then does:
//!
//! - A label stays for [`MIN_LIFE_S`] before it begins to fade, at the wall's edge if its place has
//!   left, and waits for [`COOLDOWN_S`] before it comes back.
//! - Labels that meet in spite of the forecast shrink, so that they never overlap.

mod choice;
mod lettering;
mod occupancy;
#[cfg(test)]
mod tests;

use perigon_geometry::{ForwardMapping, Panorama};
use rustc_hash::{FxHashMap, FxHashSet};

use self::choice::{Choice, Forecast};
pub use self::lettering::{Lettering, Shape};
pub use self::occupancy::Footprint;
use crate::{Name, PlaceTree};

const CHOOSE_EVERY_S: f64 = 0.1;
const FADE_S: f64 = 0.3;
const MIN_LIFE_S: f64 = 0.6;
const COOLDOWN_S: f64 = 1.0;

/// A name on the wall.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label {
    /// The name's id in the [`PlaceTree`].
    pub id: usize,
    /// The box of wall that the label covers.
    pub footprint: Footprint,
    /// How far the label has faded in, from 0 to 1.
    pub opacity: f64,
    shape: Shape,
    appeared_s: f64,
    is_wanted: bool,
}

/// The labels of one wall.
#[derive(Debug)]
pub struct Layout {
    density: f64,
    labels: Vec<Label>,
    /// Names that have just gone, and when they may come back.
    cooldowns: FxHashMap<usize, f64>,
    chosen: Option<(f64, Panorama)>,
    has_moved: bool,
    time_s: f64,
}

impl Layout {
    /// A layout with no labels. A density of 2 allows about twice as many labels as the usual 1.
    pub fn new(density: f64) -> Self {
        Self {
            density,
            labels: Vec::new(),
            cooldowns: FxHashMap::default(),
            chosen: None,
            has_moved: false,
            time_s: 0.0,
        }
    }

    /// The labels, as of the last update.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// Moves on to a frame. New labels keep clear of the `obstacles`, and old ones give way to them.
    pub fn update(
        &mut self,
        names: &PlaceTree<Name>,
        lettering: &mut impl Lettering,
        panorama: &Panorama,
        obstacles: &[Footprint],
        time_s: f64,
    ) {
        self.fade(time_s);
        let mapping = ForwardMapping::from(panorama);
        for label in &mut self.labels {
            let footprint = label.shape.at(mapping.wall_from(names.get(label.id).1), panorama.span);
            label.is_wanted &= footprint.is_on_wall(panorama.span);
            label.footprint = footprint.clamped_to_wall(panorama.span);
        }
        if self.chosen.is_none_or(|(then_s, _)| time_s >= then_s + CHOOSE_EVERY_S) {
            self.has_moved |= self.chosen.is_some_and(|(_, then)| then != *panorama);
            let forecast =
                Forecast::new(panorama, self.chosen.map(|(then_s, then)| (time_s - then_s, then)));
            self.choose(
                Choice { names, forecast, obstacles, density: self.density },
                lettering,
                &mapping,
                panorama.span,
            );
            self.chosen = Some((time_s, *panorama));
        }
        self.shrink_overlapping(panorama.span);
    }

    /// Shows the labels in full at once, for a picture that has no past.
    pub fn settle(&mut self) {
        self.labels.iter_mut().for_each(|label| label.opacity = 1.0);
    }

    fn fade(&mut self, time_s: f64) {
        let step = (time_s - std::mem::replace(&mut self.time_s, time_s)) / FADE_S;
        self.cooldowns.retain(|_, until_s| time_s < *until_s);
        self.labels.retain_mut(|label| {
            let stays = label.is_wanted || time_s - step * FADE_S < label.appeared_s + MIN_LIFE_S;
            label.opacity = (label.opacity + if stays { step } else { -step }).min(1.0);
            let is_gone = !stays && label.opacity <= 0.0;
            if is_gone {
                self.cooldowns.insert(label.id, time_s + COOLDOWN_S);
            }
            !is_gone
        });
    }

    fn choose(
        &mut self,
        choice: Choice<'_>,
        lettering: &mut impl Lettering,
        mapping: &ForwardMapping,
        span: f64,
    ) {
        // A label that has begun to fade goes all the way, which is calmer than turning back.
        let (kept, leaving): (Vec<Label>, Vec<Label>) =
            self.labels.iter().partition(|label| label.is_wanted);
        let kept: FxHashSet<_> = kept.iter().map(|label| label.id).collect();
        let is_barred =
            |id| self.cooldowns.contains_key(&id) || leaving.iter().any(|label| label.id == id);
        // Until the view first moves, old labels get no preference, so the layout settles on the
        // labels of a still.
        let none = FxHashSet::default();
        let chosen = choice.make(lettering, if self.has_moved { &kept } else { &none }, is_barred);

        for label in &mut self.labels {
            label.is_wanted &= chosen.iter().any(|&(id, _)| id == label.id);
        }
        for (id, shape) in chosen.into_iter().filter(|(id, _)| !kept.contains(id)) {
            let footprint = shape.at(mapping.wall_from(choice.names.get(id).1), span);
            if self.labels.iter().all(|other| other.footprint.clearance(&footprint, span) >= 1.0) {
                self.labels.push(Label {
                    id,
                    footprint,
                    opacity: 0.0,
                    shape,
                    appeared_s: self.time_s,
                    is_wanted: true,
                });
            }
        }
    }

    /// Shrinks labels that overlap. Two labels that both shrink by their clearance just touch.
    fn shrink_overlapping(&mut self, span: f64) {
        let mut scales = vec![1.0f64; self.labels.len()];
        for (index, label) in self.labels.iter().enumerate() {
            for (earlier, other) in self.labels[..index].iter().enumerate() {
                let clearance = label.footprint.clearance(&other.footprint, span);
                scales[index] = scales[index].min(clearance);
                scales[earlier] = scales[earlier].min(clearance);
            }
        }
        self.labels.iter_mut().zip(scales).for_each(|(label, scale)| label.footprint.size *= scale);
    }
}
