//! How the view moves: with momentum, and at speeds that are measured against its height.
//!
//! A velocity is in *heights a second*. Sideways, a height is the distance to the bottom edge;
//! upwards, it is one step of ln ρ. The same velocity thus looks the same at every scale. In these
//! units the shortest way between two views is a half circle that rises, crosses and sinks, as on
//! the hyperbolic half-plane.

use glam::{DVec2, DVec3, Vec3Swizzles};
use perigon_geometry::{EARTH_RADIUS_M, LatLon, Panorama, Projection, View, WallPoint};

pub(crate) const STEP_S: f64 = 0.001;
/// The view's acceleration in heights a second squared, at a pace of 1. The picture surrounds
/// people, and a jolt makes them sway.
pub(crate) const ACCELERATION: f64 = 1.6;
const TURNING_DEG_PER_S2: f64 = 30.0;
const MAX_TURN_DEG_PER_S: f64 = 25.0;
/// With the button held, what is pointed at comes closer by this much of ln ρ a second.
const APPROACH_SPEED: f64 = 0.5;
/// The fraction of the wall, at its top and at its bottom, in which pointing also rises or sinks.
const EDGE_FRACTION: f64 = 0.25;
/// How fast pointing at the very edge rises or sinks, in heights a second. That outruns the
/// approach, so a target can be kept in sight.
const CLIMB_SPEED: f64 = 1.0;
/// A journey's top speed, in heights a second.
const MAX_JOURNEY_SPEED: f64 = 1.8;
/// A journey that is this close, in heights, has arrived. It is a quarter of a pixel.
const ARRIVAL_HEIGHTS: f64 = 2e-4;

/// What the view is asked to do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Velocity {
    /// The velocity along the heading, to its right, and up.
    pub heights_per_s: DVec3,
    pub turn_deg_per_s: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Motion {
    pub view: View,
    pub velocity: Velocity,
}

/// Where a flight is to end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Goal {
    pub view: View,
    /// Whether the flight ends at the goal's heading. Otherwise the wall keeps the orientation that
    /// it is carried along with.
    pub sets_heading: bool,
}

impl Goal {
    pub(crate) fn at(centre: LatLon, near_m: f64) -> Self {
        Self { view: View { centre, near_m, heading_deg: 0.0 }, sets_heading: false }
    }
}

/// The stereographic ρ, doubled: for a low view, `near` in radians.
fn height_of(near_m: f64) -> f64 {
    2.0 * (near_m / EARTH_RADIUS_M / 2.0).tan()
}

/// `near` after rising by so many heights.
pub(crate) fn risen(near_m: f64, heights: f64) -> f64 {
    2.0 * (height_of(near_m) * heights.exp() / 2.0).atan() * EARTH_RADIUS_M
}

/// The greatest speed from which one can come to rest gently within a distance.
fn braking_speed(distance: f64, acceleration: f64) -> f64 {
    (1.1 * acceleration * distance).sqrt().min(4.0 * distance)
}

/// How strongly pointing here rises: from 1 on the top edge to −1 on the bottom edge, and 0 in
/// between.
pub(crate) fn edge_pull(at: WallPoint) -> f64 {
    ((EDGE_FRACTION - at.v) / EDGE_FRACTION).clamp(0.0, 1.0)
        - ((at.v - 1.0 + EDGE_FRACTION) / EDGE_FRACTION).clamp(0.0, 1.0)
}

impl Motion {
    pub(crate) fn at_rest(view: View) -> Self {
        Self { view, velocity: Velocity::default() }
    }

    /// Radians of ground to a height. High up, the whole Earth would otherwise rush by.
    fn ground_scale(&self) -> f64 {
        height_of(self.view.near_m).min(1.0)
    }

    /// Lets one step pass. The velocity comes as close to `wanted` as the acceleration allows.
    pub(crate) fn step(&mut self, wanted: Velocity, pace: f64, projection: Projection) {
        let Velocity { heights_per_s, turn_deg_per_s } = &mut self.velocity;
        *heights_per_s =
            heights_per_s.move_towards(wanted.heights_per_s, ACCELERATION * pace * pace * STEP_S);
        let max_change = TURNING_DEG_PER_S2 * STEP_S;
        *turn_deg_per_s += (wanted.turn_deg_per_s - *turn_deg_per_s).clamp(-max_change, max_change);

        let moved = *heights_per_s * STEP_S;
        let turned_deg = *turn_deg_per_s * STEP_S;
        if moved.xy() != DVec2::ZERO {
            self.view = self
                .view
                .travelled(moved.xy().to_angle(), moved.xy().length() * self.ground_scale());
        }
        if moved.z != 0.0 {
            self.view.near_m = risen(self.view.near_m, moved.z)
                .clamp(View::MIN_NEAR_M, View::max_near_m(projection));
        }
        self.view.heading_deg = (self.view.heading_deg + turned_deg).rem_euclid(360.0);
    }

    /// The velocity with the button held: towards what is pointed at, and up or down within a range
    /// of `near`.
    pub(crate) fn towards_point(
        &self,
        at: WallPoint,
        panorama: &Panorama,
        [lowest_m, highest_m]: [f64; 2],
        pace: f64,
    ) -> Velocity {
        let on_wall = WallPoint::new(at.u, at.v.clamp(0.0, 1.0));
        let Some(in_stripe) = panorama.stripe_from_wall(on_wall) else {
            return Velocity::default();
        };
        let pointed_rad =
            panorama.distance_rad_at(in_stripe.v).unwrap_or(panorama.projection.reach_rad());
        let speed = APPROACH_SPEED * (pointed_rad.sin() / self.ground_scale()).clamp(0.3, 2.2);
        let room = |to_m: f64| (height_of(to_m) / height_of(self.view.near_m)).ln();
        let [down, up] = [-room(lowest_m), room(highest_m)]
            .map(|room| braking_speed(room.max(0.0), ACCELERATION / 2.0));
        let sideways = DVec2::from_angle((in_stripe.u - 0.5) * std::f64::consts::TAU) * speed;
        Velocity {
            heights_per_s: sideways.extend((CLIMB_SPEED * edge_pull(at)).clamp(-down, up)) * pace,
            turn_deg_per_s: 0.0,
        }
    }

    /// The velocity along the half circle from here to the goal, or `None` on arrival. It is found
    /// afresh at every step, so a journey can begin at any velocity, and its goal can change.
    pub(crate) fn towards_goal(&self, goal: &Goal, pace: f64) -> Option<Velocity> {
        let here = height_of(self.view.near_m);
        let there = height_of(goal.view.near_m);
        // No arc rises higher than to show a continent.
        let apart = (self.view.centre.distance_rad(goal.view.centre) * here / self.ground_scale())
            .min(here.max(1.0));
        let way_left = 2.0 * (apart.hypot(here - there) / (2.0 * (here * there).sqrt())).asinh();
        let turn_left_deg = if goal.sets_heading {
            (goal.view.heading_deg - self.view.travelled_to(goal.view.centre).heading_deg + 540.0)
                % 360.0
                - 180.0
        } else {
            0.0
        };
        if way_left < ARRIVAL_HEIGHTS
            && turn_left_deg.abs() < 0.01
            && self.velocity.heights_per_s.length() < 50.0 * ARRIVAL_HEIGHTS
        {
            return None;
        }
        let apart = apart.min(1.0);
        let tangent = DVec2::new(2.0 * apart * here, apart * apart + there * there - here * here)
            .normalize_or_zero();
        // On the bend at the top, going round takes acceleration too.
        let speed = MAX_JOURNEY_SPEED
            .min((0.7 * ACCELERATION / tangent.x.max(1e-9)).sqrt())
            .min(braking_speed(way_left, ACCELERATION));
        let sideways = DVec2::from_angle(self.view.angle_to_rad(goal.view.centre)) * tangent.x;
        let turn = braking_speed(turn_left_deg.abs(), TURNING_DEG_PER_S2).min(MAX_TURN_DEG_PER_S);
        Some(Velocity {
            heights_per_s: sideways.extend(tangent.y) * speed * pace,
            turn_deg_per_s: turn.copysign(turn_left_deg),
        })
    }

    /// Comes to rest exactly on the goal.
    pub(crate) fn arrive(&mut self, goal: &Goal) {
        let carried = View { near_m: goal.view.near_m, ..self.view.travelled_to(goal.view.centre) };
        *self = Self::at_rest(if goal.sets_heading { goal.view } else { carried });
    }
}
