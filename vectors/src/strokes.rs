//! The lines and dots of one tile, as strokes that are short enough to be straight on the wall.

use glam::DVec2;
use perigon_geometry::{ExtendedTileId, Stroke};

use crate::drawing::{Drawing, Line};
use crate::path::{Detail, Window, turns};

/// How finely a line is followed, in the tile's texels.
const DETAIL: Detail = Detail { tolerance: 0.06, longest: 4.0 };
/// At a sharper corner than this, in the cosine of its turn, both strokes end round.
const SHARPEST_JOINT_COS: f64 = -0.5;
/// More strokes than this in one tile could not be told apart.
const MAX_STROKES: usize = 1 << 20;

impl Drawing {
    /// The strokes of the lines and dots in a tile, from the bottom up.
    pub fn strokes(&self, tile: ExtendedTileId) -> Vec<Stroke> {
        let corners = tile.corners();
        let mut strokes = Vec::new();
        let detail = Detail {
            tolerance: DETAIL.tolerance * tile.texel(),
            longest: DETAIL.longest * tile.texel(),
        };
        for line in &self.lines {
            for turn in turns(line.path.extent, corners) {
                let window = corners.map(|corner| corner + DVec2::X * f64::from(turn));
                let mut builder = StrokeBuilder { line, window, last: None, strokes: &mut strokes };
                line.path.trace(window, detail, &mut |from, to| builder.draw(from, to));
            }
        }
        strokes
    }
}

/// Makes strokes of the pieces of one line that lie in a window, and joins them.
struct StrokeBuilder<'a> {
    line: &'a Line,
    window: Window,
    /// Where the last stroke ended, and its direction.
    last: Option<(DVec2, DVec2)>,
    strokes: &'a mut Vec<Stroke>,
}

impl StrokeBuilder<'_> {
    fn draw(&mut self, from: DVec2, to: DVec2) {
        let &Line { ref path, width_px, colour } = self.line;
        let [min, max] = self.window;
        let is_dot = path.extent[0] == path.extent[1];
        let is_wanted = (is_dot || from != to) && self.strokes.len() < MAX_STROKES;
        let Some(ends) = clipped(from, to, self.window).filter(|_| is_wanted) else { return };

        let direction = (to - from).normalize_or_zero();
        let joint = self
            .last
            .replace((ends[1], direction))
            .filter(|&(end, before)| end == ends[0] && before.dot(direction) > SHARPEST_JOINT_COS)
            .map(|(_, before)| (before.perp_dot(direction) / (1.0 + before.dot(direction))) as f32);
        if let Some(earlier) = self.strokes.last_mut().filter(|_| joint.is_some()) {
            earlier.joints[1] = joint;
        }
        // A round end would overlap the one in the next tile, which shows in a translucent line.
        let square = |end: DVec2, own: DVec2| {
            let is_on_edge = end != own || (end.cmpeq(min) | end.cmpeq(max)).any();
            (is_on_edge && !is_dot && colour[3] < u8::MAX).then_some(0.0)
        };
        self.strokes.push(Stroke {
            ends: ends.map(|end| ((end - min) / (max.x - min.x)).as_vec2().into()),
            joints: [joint.or(square(ends[0], from)), square(ends[1], to)],
            width_px,
            colour,
        });
    }
}

/// Clips a segment to a window, by Liang and Barsky's method. What runs along an edge belongs to
/// the window on its right, or below.
fn clipped(from: DVec2, to: DVec2, [min, max]: Window) -> Option<[DVec2; 2]> {
    let direction = to - from;
    let mut parts = [0.0, 1.0f64];
    for axis in 0..2 {
        if direction[axis] == 0.0 {
            if !(min[axis]..max[axis]).contains(&from[axis]) {
                return None;
            }
        } else {
            let [a, b] = [min, max].map(|edge| (edge[axis] - from[axis]) / direction[axis]);
            parts = [parts[0].max(a.min(b)), parts[1].min(a.max(b))];
        }
    }
    (parts[0] < parts[1]).then(|| {
        [
            from + direction * parts[0],
            if parts[1] == 1.0 { to } else { from + direction * parts[1] },
        ]
    })
}
