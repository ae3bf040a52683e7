//! The animation of the opening angle, between the panorama and the ordinary map.

/// How long the way from the panorama to the map takes when a visitor asks for it.
pub(crate) const FAST_UNROLL_MS: f64 = 2500.0;
/// How long the way from the panorama to the map takes when the show explains itself.
pub(crate) const SLOW_UNROLL_MS: f64 = 7000.0;

#[derive(Clone, Copy)]
pub(crate) struct Unrolling {
    from_deg: f64,
    pub to_deg: f64,
    began_ms: u64,
    takes_ms: f64,
}

impl Unrolling {
    pub(crate) fn resting_at(opening_deg: f64) -> Self {
        Self { from_deg: opening_deg, to_deg: opening_deg, began_ms: 0, takes_ms: 1.0 }
    }

    /// The opening at a moment. It follows a smoothstep, and so starts and ends at rest.
    pub(crate) fn opening_deg(&self, now_ms: u64) -> f64 {
        match (now_ms - self.began_ms) as f64 / self.takes_ms {
            1.0.. => self.to_deg,
            progress => {
                self.from_deg
                    + (self.to_deg - self.from_deg) * progress * progress * (3.0 - 2.0 * progress)
            }
        }
    }

    /// Begins to move towards an opening. `whole_ms` is what the whole way would take.
    pub(crate) fn start(&mut self, to_deg: f64, now_ms: u64, whole_ms: f64) {
        let from_deg = self.opening_deg(now_ms);
        let to_deg = to_deg.clamp(0.0, 360.0);
        if to_deg != self.to_deg {
            *self = Self {
                from_deg,
                to_deg,
                began_ms: now_ms,
                takes_ms: 1.0 + whole_ms * ((to_deg - from_deg).abs() / 360.0).sqrt(),
            };
        }
    }

    /// The end of the range, 0 or 360, that the goal is further from.
    pub(crate) fn other_end_deg(&self) -> f64 {
        if self.to_deg > 180.0 { 0.0 } else { 360.0 }
    }
}
