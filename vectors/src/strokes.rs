//! The lines and dots of one plot, as strokes that are short enough to be straight on the wall.

use glam::DVec2;
use perigon_geometry::{ExtendedTileId, Stroke};

use crate::path::{Detail, Window, turns};
use crate::{Drawing, Line};

/// In the plot's texels.
const DETAIL: Detail = Detail { tolerance: 0.06, longest: 4.0 };
/// At a sharper corner than this, in the cosine of its turn, both strokes end round.
const SHARPEST: f64 = -0.5;
/// More in one plot could not be told apart.
const MAX_STROKES: usize = 1 << 20;

impl Drawing {
    /// From the bottom up.
    pub fn strokes(&self, plot: ExtendedTileId) -> Vec<Stroke> {
        let corners = plot.corners();
        let mut strokes = Vec::new();
        let detail = Detail {
            tolerance: DETAIL.tolerance * plot.texel(),
            longest: DETAIL.longest * plot.texel(),
        };
        for line in &self.lines {
            for turn in turns(line.path.extent, corners) {
                let window = corners.map(|corner| corner + DVec2::X * f64::from(turn));
                let mut pen = Pen { line, window, last: None, strokes: &mut strokes };
                line.path.trace(window, detail, &mut |from, to| pen.draw(from, to));
            }
        }
        strokes
    }
}

/// Makes strokes of the pieces of one line that lie in a window, and joins them.
struct Pen<'a> {
    line: &'a Line,
    window: Window,
    /// Where the last stroke ended, and its direction.
    last: Option<(DVec2, DVec2)>,
    strokes: &'a mut Vec<Stroke>,
}

impl Pen<'_> {
    fn draw(&mut self, from: DVec2, to: DVec2) {
        let &Line { ref path, width_px, colour } = self.line;
        let [min, max] = self.window;
        let is_dot = path.extent[0] == path.extent[1];
        let is_wanted = (is_dot || from != to) && self.strokes.len() < MAX_STROKES;
        let Some(ends) = clipped(from, to, self.window).filter(|_| is_wanted) else { return };

        let way = (to - from).normalize_or_zero();
        let joint = self
            .last
            .replace((ends[1], way))
            .filter(|&(end, before)| end == ends[0] && before.dot(way) > SHARPEST)
            .map(|(_, before)| (before.perp_dot(way) / (1.0 + before.dot(way))) as f32);
        if let Some(earlier) = self.strokes.last_mut().filter(|_| joint.is_some()) {
            earlier.joints[1] = joint;
        }
        // A round end would overlap the one in the next plot, which shows in a translucent line.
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

/// By Liang and Barsky's method. What runs along an edge belongs to the window on its right, or below.
fn clipped(from: DVec2, to: DVec2, [min, max]: Window) -> Option<[DVec2; 2]> {
    let way = to - from;
    let mut parts = [0.0, 1.0f64];
    for axis in 0..2 {
        if way[axis] == 0.0 {
            (min[axis]..max[axis]).contains(&from[axis]).then_some(())?;
        } else {
            let [a, b] = [min, max].map(|edge| (edge[axis] - from[axis]) / way[axis]);
            parts = [parts[0].max(a.min(b)), parts[1].min(a.max(b))];
        }
    }
    (parts[0] < parts[1])
        .then(|| [from + way * parts[0], if parts[1] == 1.0 { to } else { from + way * parts[1] }])
}
