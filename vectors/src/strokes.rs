//! The lines and dots of one plot, as strokes that are short enough to be straight on the wall.

use glam::DVec2;
use perigon_geometry::{Plot, Stroke};

use crate::path::{Detail, Window, turns};
use crate::{Drawing, Line};

/// In the plot's texels.
const DETAIL: Detail = Detail { tolerance: 0.06, longest: 4.0 };
/// At a sharper corner than this, in the cosine of its turn, both strokes end round.
const SHARPEST: f64 = -0.5;
/// More in one plot could not be told apart.
const MOST_STROKES: usize = 1 << 20;

impl Drawing {
    /// From the bottom up.
    pub fn strokes(&self, plot: Plot) -> Vec<Stroke> {
        let (corners, mut strokes) = (plot.corners(), Vec::<Stroke>::new());
        let detail = Detail {
            tolerance: DETAIL.tolerance * plot.texel(),
            longest: DETAIL.longest * plot.texel(),
        };
        for &Line { ref path, width_px, colour } in &self.lines {
            for turn in turns(path.extent, corners) {
                let window = corners.map(|corner| corner + DVec2::X * f64::from(turn));
                // Where the last stroke ended, and its direction.
                let mut last: Option<(DVec2, DVec2)> = None;
                path.trace(window, detail, &mut |from, to| {
                    // A point that is given twice is no dot.
                    let is_void = from == to && path.extent[0] != path.extent[1];
                    let Some(ends) = clipped(from, to, window)
                        .filter(|_| !is_void && strokes.len() < MOST_STROKES)
                    else {
                        return;
                    };
                    let way = (to - from).normalize_or_zero();
                    let before = last
                        .replace((ends[1], way))
                        .filter(|last| last.0 == ends[0] && last.1.dot(way) > SHARPEST);
                    let joint = before
                        .map(|(_, before)| (before.perp_dot(way) / (1.0 + before.dot(way))) as f32);
                    strokes
                        .last_mut()
                        .filter(|_| joint.is_some())
                        .into_iter()
                        .for_each(|earlier| earlier.joints[1] = joint);
                    let ends = ends.map(|end| {
                        ((end - window[0]) / (window[1].x - window[0].x)).as_vec2().into()
                    });
                    strokes.push(Stroke { ends, joints: [joint, None], width_px, colour });
                });
            }
        }
        strokes
    }
}

/// By Liang and Barsky's method. What runs along an edge belongs to the window on its right, or below.
fn clipped(from: DVec2, to: DVec2, [min, max]: Window) -> Option<[DVec2; 2]> {
    let (way, mut parts) = (to - from, [0.0, 1.0f64]);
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
