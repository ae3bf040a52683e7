//! The most important names that have room, now and for the next second.

use std::cell::LazyCell;

use glam::{DVec2, DVec3};
use perigon_geometry::{EARTH_RADIUS_M, ForwardMapping, Panorama, View};
use rustc_hash::FxHashSet;

use super::lettering::{Lettering, Shape};
use super::occupancy::{Footprint, Occupancy};
use crate::{Name, PlaceTree};

/// The moments that are looked at, in seconds from now. A label that is there already need last
/// only until the second, by which time it can have faded.
const MOMENTS_S: [f64; 3] = [0.0, 0.4, 0.9];
/// The space that a new label wants around it, in lines, at the usual density. An old label needs
/// only half, so that no two take turns.
const GAP_LINES: DVec2 = DVec2::new(1.5, 1.2);
/// A label that is on the wall already counts as this much more important, so that no two take
/// turns.
const OLD_LABEL_WEIGHT: f64 = 1.5;
/// The part of its usual gap that a label keeps from an obstacle.
const OBSTACLE_GAP: f64 = 0.2;
/// Of names within so many lines of each other, only the most important is considered.
const CLUSTER_LINES: f64 = 3.0;
/// An area is not named where one radian of the wall covers less than this part of its width.
const MIN_PART_OF_WIDTH: f64 = 0.5;

/// The view at each of [`MOMENTS_S`], extrapolated from its recent motion.
#[derive(Clone, Copy)]
pub(super) struct Forecast {
    panorama: Panorama,
    mappings: [ForwardMapping; 3],
}

impl Forecast {
    /// Extrapolates from `panorama`. `before` is an earlier view, and how many seconds ago that
    /// was.
    pub(super) fn new(panorama: &Panorama, before: Option<(f64, Panorama)>) -> Self {
        let (ago_s, then) = before.map_or((1.0, panorama.view), |(ago_s, then)| (ago_s, then.view));
        let now = panorama.view;
        let climb = (now.near_m / then.near_m).ln();
        let moved_rad = now.centre.distance_rad(then.centre);
        let mapping = |ahead_s: f64| {
            let steps = ahead_s / ago_s;
            // Ground is covered in step with the height.
            let mean_growth = (climb * (steps + 1.0) / 2.0).min(3.0).exp();
            let near_m = (now.near_m * (climb * steps).exp())
                .clamp(View::MIN_NEAR_M, View::max_near_m(panorama.projection));
            let view =
                now.travelled(now.angle_to_rad(then.centre), -moved_rad * steps * mean_growth);
            ForwardMapping::from(&Panorama { view: View { near_m, ..view }, ..*panorama })
        };
        Self { panorama: *panorama, mappings: MOMENTS_S.map(mapping) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Choice<'a> {
    pub names: &'a PlaceTree<Name>,
    pub forecast: Forecast,
    pub obstacles: &'a [Footprint],
    pub density: f64,
}

impl Choice<'_> {
    /// Goes through the names by importance, and takes each that fits.
    pub(super) fn make(
        &self,
        lettering: &mut impl Lettering,
        old: &FxHashSet<usize>,
        is_barred: impl Fn(usize) -> bool,
    ) -> Vec<(usize, Shape)> {
        let span = self.forecast.panorama.span;
        let line_rad = lettering.line_rad();
        let mut occupancies = MOMENTS_S.map(|_| Occupancy::new(span));
        let mut blocked = Occupancy::new(span);
        self.obstacles.iter().for_each(|obstacle| blocked.insert(*obstacle));
        let mut chosen = Vec::new();
        for (_, id) in self.candidates(line_rad, old) {
            let (name, place) = self.names.get(id);
            let is_old = old.contains(&id);
            let gap = GAP_LINES * line_rad / self.density / if is_old { 2.0 } else { 1.0 };
            let places = [0, 1, 2].map(|moment| {
                LazyCell::new(move || self.forecast.mappings[moment].wall_from(place))
            });
            let fits = |shape: &Shape| {
                let with_gap = |footprint: Footprint, part: f64| Footprint {
                    size: shape.size + 2.0 * part * gap,
                    ..footprint
                };
                let footprints = places.iter().map(|place| shape.at(**place, span));
                footprints.zip(&occupancies).take(if is_old { 2 } else { 3 }).enumerate().all(
                    |(moment, (footprint, occupancy))| {
                        footprint.is_on_wall(span)
                            && occupancy.is_free(&with_gap(footprint, 1.0))
                            && (moment > 0 || blocked.is_free(&with_gap(footprint, OBSTACLE_GAP)))
                    },
                )
            };
            // Typesetting is slow, so a name must first fit as a mere point.
            if !is_old && !fits(&Shape { size: DVec2::splat(line_rad), offset: DVec2::ZERO }) {
                continue;
            }
            let typeset = lettering.shape(id, name);
            let guess = || Shape {
                size: DVec2::new(0.4 * name.text.chars().count() as f64, 1.0) * line_rad,
                offset: DVec2::ZERO,
            };
            let shape = typeset.unwrap_or_else(guess);
            if fits(&shape) {
                occupancies
                    .iter_mut()
                    .zip(&places)
                    .for_each(|(occupancy, place)| occupancy.insert(shape.at(**place, span)));
                // A name that cannot appear yet keeps its room, so that no other comes and soon has
                // to go.
                if typeset.is_some() && !is_barred(id) {
                    chosen.push((id, shape));
                }
            }
        }
        chosen
    }

    /// The names that suit their place on the wall, with their ranks, the highest first.
    fn candidates(&self, line_rad: f64, old: &FxHashSet<usize>) -> Vec<(f64, usize)> {
        let Forecast { panorama, mappings: [mapping, ..] } = &self.forecast;
        let [near_rad, far_rad] = panorama.distances_rad();
        let ground_m = |distance_rad| mapping.ground_rad(distance_rad) * EARTH_RADIUS_M;
        let rank = |name: &Name, distance_rad: f64, weight: f64| {
            let rank = f64::from(name.reach_m) * weight;
            let ground_m = ground_m(distance_rad);
            (rank * self.density >= ground_m
                && ground_m * weight >= f64::from(name.width_m) * MIN_PART_OF_WIDTH)
                .then_some(rank)
        };
        let distance_rad = |place: DVec3| mapping.distance_rad(place);

        let old_rank = |&id: &usize| {
            let (name, place) = self.names.get(id);
            Some((rank(name, distance_rad(place), OLD_LABEL_WEIGHT)?, id))
        };
        let mut candidates: Vec<_> = old.iter().filter_map(old_rank).collect();
        let min_reach_m = ground_m(near_rad).min(ground_m(far_rad)) / self.density;
        let cluster_rad = CLUSTER_LINES * line_rad / self.density.max(1.0);
        self.names.walk(|branch| {
            if f64::from(branch.item.reach_m) < min_reach_m {
                return false;
            }
            let distance_rad = distance_rad(branch.place);
            if (near_rad..=far_rad).contains(&distance_rad)
                && !old.contains(&branch.id)
                && let Some(rank) = rank(branch.item, distance_rad, 1.0)
            {
                candidates.push((rank, branch.id));
            }
            (near_rad - branch.radius_rad..=far_rad + branch.radius_rad).contains(&distance_rad)
                && branch.radius_rad > cluster_rad * mapping.ground_rad(distance_rad).min(1.0)
        });
        candidates.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        candidates
    }
}
