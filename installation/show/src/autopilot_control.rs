//! Flying by autopilot: starting tours and the attract flight, and steering along them.

use std::sync::Arc;

use perigon_geometry::View;
use perigon_model::Tour;

use crate::autopilot::{Autopilot, TourProgress};
use crate::motion::{Goal, Velocity};
use crate::state::Show;
use crate::unrolling::SLOW_UNROLL_MS;

/// The attract flight's pace, as a fraction of the site's.
const ATTRACT_PACE: f64 = 0.25;
/// A tour's pace, as a fraction of the site's.
const TOUR_PACE: f64 = 0.6;
/// How long the ordinary map stays up, when the show explains itself.
const MAP_MS: f64 = 5000.0;

impl Show {
    pub(crate) fn begin_tour(&mut self, tour: Arc<Tour>, facing_u: f64) {
        self.set_autopilot(Autopilot::Tour {
            progress: TourProgress { tour, stop: 0 },
            facing_u,
            leaves_ms: None,
        });
        self.queue.clear();
    }

    /// Left alone, the show takes the tours in turn, or else the destinations. After the first
    /// and each third, it shows what the panorama is made from.
    pub(crate) fn attract(&mut self) {
        let tours = &self.collection.content.tours;
        let turn = self.attract_turn;
        self.attract_since_ms.get_or_insert(self.now_ms);
        if self.rules.visit.explains
            && turn % 3 == 1
            && !std::mem::replace(&mut self.has_explained, true)
        {
            self.autopilot = Autopilot::Explain { since_ms: self.now_ms };
            return self.unrolling.start(
                self.unrolling.other_end_deg(),
                self.now_ms,
                SLOW_UNROLL_MS,
            );
        }
        self.attract_turn = turn + 1;
        self.has_explained = false;
        match tours.get(turn % tours.len().max(1)) {
            Some(tour) => self.begin_tour(tour.clone(), 0.5),
            None => {
                self.autopilot = Autopilot::Wander {
                    destination: turn % (self.rules.visit.destinations.len() + 1),
                }
            }
        }
    }

    pub(crate) fn follow_autopilot(&mut self) -> Velocity {
        if let Autopilot::Explain { since_ms } = self.autopilot {
            let left_ms = 2.0 * SLOW_UNROLL_MS + MAP_MS - (self.now_ms - since_ms) as f64;
            if left_ms < SLOW_UNROLL_MS {
                self.unrolling.start(self.rules.home.opening_deg, self.now_ms, SLOW_UNROLL_MS);
            }
            if left_ms > 0.0 {
                return Velocity::default();
            }
        }
        if let Autopilot::Tour { progress, leaves_ms: leaves_ms @ Some(_), .. } =
            &mut self.autopilot
        {
            if leaves_ms.take_if(|leaves_ms| self.now_ms >= *leaves_ms).is_some() {
                progress.stop += 1;
                self.exhibit = None;
            }
            return Velocity::default();
        }
        let Some((goal, pace)) = self.goal() else {
            self.autopilot = Autopilot::Off;
            return Velocity::default();
        };
        self.motion.towards_goal(&goal, pace).unwrap_or_else(|| {
            self.motion.arrive(&goal);
            match &mut self.autopilot {
                Autopilot::Tour { progress, facing_u, leaves_ms } => {
                    let stop = progress.tour.stops[progress.stop].clone();
                    let facing_u = *facing_u;
                    *leaves_ms = Some(self.now_ms + (stop.pause_s.min(3600.0) * 1000.0) as u64);
                    self.exhibit = self.exhibit_for(&stop.hotspot, facing_u);
                }
                other => *other = Autopilot::Off,
            }
            Velocity::default()
        })
    }

    /// Where the autopilot is going, and at what pace.
    pub(crate) fn goal(&self) -> Option<(Goal, f64)> {
        let (goal, pace) = match &self.autopilot {
            Autopilot::Off | Autopilot::Explain { .. } => return None,
            Autopilot::Journey { goal, visitor: None } => {
                return Some((*goal, self.rules.visit.pace));
            }
            Autopilot::Journey { goal, .. } => (*goal, 1.0),
            Autopilot::Tour { progress, .. } => {
                let hotspot = &progress.tour.stops.get(progress.stop)?.hotspot;
                (Goal::at(hotspot.place, hotspot.near_m), TOUR_PACE)
            }
            Autopilot::Wander { destination } => {
                let home = self.rules.home.view;
                let found = self.rules.visit.destinations.get(*destination);
                let goal = match found {
                    Some(found) => Goal::at(found.place, found.near_m),
                    None => Goal::at(home.centre, home.near_m),
                };
                (goal, ATTRACT_PACE)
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
