//! What moves the view when no button is held: a journey, a tour, or the attract flight.

use std::sync::Arc;

use perigon_config::Tour;
use perigon_geometry::{LatLon, View};

use super::Show;
use super::event::PointerId;
use super::motion::{Goal, Velocity};
use super::opened::Subject;
use super::unrolling::CALM_MS;

/// Of the usual pace.
const ATTRACT_PACE: f64 = 0.25;
const TOUR_PACE: f64 = 0.6;
/// How long the ordinary map is left standing.
const MAP_MS: f64 = 5000.0;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Pilot {
    Nobody,
    /// A visitor's journey is that pointer's turn, and stops where the imagery does. One that an
    /// operator or a program has asked for goes where it was told.
    Journey {
        goal: Goal,
        visitor: Option<PointerId>,
    },
    Tour {
        progress: TourProgress,
        facing_u: f64,
        leaves_ms: Option<u64>,
    },
    /// Staying, while the picture rolls up into the ordinary map and unrolls again.
    Explain {
        since_ms: u64,
    },
    /// To one of the destinations, or after the last of them home.
    Wander {
        destination: usize,
    },
}

/// A tour, and the stop that it is at or on its way to.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TourProgress {
    pub tour: Arc<Tour>,
    pub stop: usize,
}

impl Goal {
    pub(super) fn at(centre: LatLon, near_m: f64) -> Self {
        Self { view: View { centre, near_m, heading_deg: 0.0 }, sets_heading: false }
    }
}

impl Show {
    pub(super) fn begin_tour(&mut self, tour: Arc<Tour>, facing_u: f64) {
        self.take_the_helm(Pilot::Tour {
            progress: TourProgress { tour, stop: 0 },
            facing_u,
            leaves_ms: None,
        });
        self.turns.clear();
    }

    /// Left alone, the show takes the tours in turn, or else the destinations. After the first
    /// and each third, it shows what the panorama is made from.
    pub(super) fn attract(&mut self) {
        let (tours, turn) = (&self.collection.content.tours, self.attract_turn);
        self.attract_since_ms.get_or_insert(self.now_ms);
        if self.rules.visit.explains
            && turn % 3 == 1
            && !std::mem::replace(&mut self.has_explained, true)
        {
            self.pilot = Pilot::Explain { since_ms: self.now_ms };
            return self.unrolling.set_out(self.unrolling.other_end_deg(), self.now_ms, CALM_MS);
        }
        (self.attract_turn, self.has_explained) = (turn + 1, false);
        match tours.get(turn % tours.len().max(1)) {
            Some(tour) => self.begin_tour(tour.clone(), 0.5),
            None => {
                self.pilot =
                    Pilot::Wander { destination: turn % (self.rules.visit.destinations.len() + 1) }
            }
        }
    }

    pub(super) fn follow_pilot(&mut self) -> Velocity {
        if let Pilot::Explain { since_ms } = self.pilot {
            let left_ms = 2.0 * CALM_MS + MAP_MS - (self.now_ms - since_ms) as f64;
            if left_ms < CALM_MS {
                self.unrolling.set_out(self.rules.home.opening_deg, self.now_ms, CALM_MS);
            }
            if left_ms > 0.0 {
                return Velocity::default();
            }
        }
        if let Pilot::Tour { progress, leaves_ms: leaves_ms @ Some(_), .. } = &mut self.pilot {
            if leaves_ms.take_if(|leaves_ms| self.now_ms >= *leaves_ms).is_some() {
                (progress.stop, self.opened) = (progress.stop + 1, None);
            }
            return Velocity::default();
        }
        let Some((goal, pace)) = self.goal() else {
            self.pilot = Pilot::Nobody;
            return Velocity::default();
        };
        self.motion.towards_goal(&goal, pace).unwrap_or_else(|| {
            self.motion.arrive(&goal);
            match &mut self.pilot {
                Pilot::Tour { progress, facing_u, leaves_ms } => {
                    let (stop, facing_u) = (progress.tour.stops[progress.stop].clone(), *facing_u);
                    *leaves_ms = Some(self.now_ms + (stop.pause_s.min(3600.0) * 1000.0) as u64);
                    self.open(Subject::Hotspot(stop.hotspot), facing_u);
                }
                other => *other = Pilot::Nobody,
            }
            Velocity::default()
        })
    }

    /// Where the pilot is going, and at what pace.
    pub(super) fn goal(&self) -> Option<(Goal, f64)> {
        let (goal, pace) = match &self.pilot {
            Pilot::Nobody | Pilot::Explain { .. } => return None,
            Pilot::Journey { goal, visitor: None } => return Some((*goal, self.rules.visit.pace)),
            Pilot::Journey { goal, .. } => (*goal, 1.0),
            Pilot::Tour { progress, .. } => {
                let hotspot = &progress.tour.stops.get(progress.stop)?.hotspot;
                (Goal::at(hotspot.place, hotspot.near_m), TOUR_PACE)
            }
            Pilot::Wander { destination } => {
                let (home, found) =
                    (self.rules.home.view, self.rules.visit.destinations.get(*destination));
                (
                    found.map_or(Goal::at(home.centre, home.near_m), |found| {
                        Goal::at(found.place, found.near_m)
                    }),
                    ATTRACT_PACE,
                )
            }
        };
        let near_m = goal
            .view
            .near_m
            .max(self.floor_m.min(self.motion.view.near_m))
            .min(View::max_near_m(self.projection));
        Some((Goal { view: View { near_m, ..goal.view }, ..goal }, pace * self.rules.visit.pace))
    }
}
