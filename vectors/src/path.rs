//! A path that can be followed at any level of detail, within any window, without looking at all of it.
//!
//! An edge is straight in longitude and latitude, as GeoJSON has it, and so curved in the world
//! square. One that spans more than half the globe goes the other way round, across the date line.

use std::ops::RangeInclusive;

use glam::DVec2;
use perigon_geometry::{LatLon, WorldPoint, box_of};

/// The number of edges in a chunk of a path. Each chunk has a bounding box.
const CHUNK_EDGES: usize = 64;
/// A pole is infinitely far away in Mercator. Lines stop just short of where the extended tiles end, and
/// areas go just beyond.
const LINES_MAX_LAT_DEG: f64 = 89.999_98;
const AREAS_MAX_LAT_DEG: f64 = 89.999_99;
const ON_DATE_LINE_DEG: f64 = 179.9999;
const SHORT_STEP_DEG: f64 = 1e-3;

/// A box in the world square, as its least and the greatest corner.
pub(crate) type Window = [DVec2; 2];

#[derive(Clone, Copy)]
struct Node {
    /// The node's position in the world square, with x unwrapped.
    at: DVec2,
    lat_deg: f64,
    /// How far the path would move without this node.
    weight: f64,
}

pub(crate) struct Path {
    nodes: Vec<Node>,
    chunks: Vec<Window>,
    pub extent: Window,
}

/// How finely a path is followed, in the world square.
#[derive(Clone, Copy)]
pub(crate) struct Detail {
    pub tolerance: f64,
    pub longest: f64,
}

pub(crate) fn overlap([a, b]: Window, [c, d]: Window) -> bool {
    a.cmple(d).all() && c.cmple(b).all()
}

/// The whole turns by which a window must be moved east, to meet something of this extent.
pub(crate) fn turns(extent: Window, window: Window) -> RangeInclusive<i32> {
    let is_level = extent[0].y <= window[1].y && window[0].y <= extent[1].y;
    let first = (extent[0].x - window[1].x).ceil() as i32;
    first..=if is_level {
        (extent[1].x - window[0].x).floor() as i32
    } else {
        first.saturating_sub(1)
    }
}

/// The places, with each longitude within half a turn of the one before. But a step from −180° to
/// 180° goes right round the globe, as the side of a box does, unless the path heads across the
/// line before and after it, or takes a short step beside it.
fn unwrapped(places: &[LatLon]) -> Vec<LatLon> {
    let mut shift_deg = 0.0;
    let unwrap = |(index, place): (usize, &LatLon)| {
        let step_deg = place.lon_deg - places[index.saturating_sub(1)].lon_deg;
        let beside = [index.wrapping_sub(2), index].map(|from| {
            let [from, to] = places.get(from..)?.first_chunk()?;
            Some(DVec2::new(to.lon_deg - from.lon_deg, to.lat_deg - from.lat_deg))
        });
        let is_crossing = step_deg.abs() < 2.0 * ON_DATE_LINE_DEG
            || beside.iter().all(|step| step.is_some_and(|step| step.x * step_deg < -1.0))
            || beside.iter().flatten().any(|step| (1e-12..SHORT_STEP_DEG).contains(&step.length()));
        if step_deg.abs() > 180.0 && is_crossing {
            shift_deg -= 360.0 * (step_deg / 360.0).round();
        }
        LatLon::new(place.lat_deg, place.lon_deg + shift_deg)
    };
    places.iter().enumerate().map(unwrap).collect()
}

fn closed(ring: &[LatLon]) -> Vec<LatLon> {
    unwrapped(
        &ring
            .iter()
            .chain(ring.first().filter(|_| ring.first() != ring.last()))
            .copied()
            .collect::<Vec<_>>(),
    )
}

/// A polygon's rings, all in the same turn. One that winds round the globe holds the nearer pole.
pub(crate) fn rings(polygon: &[Vec<LatLon>]) -> Vec<Path> {
    let ring = |ring: &Vec<LatLon>| {
        let mut ring = closed(ring);
        let (first, last) = (*ring.first()?, *ring.last()?);
        if (last.lon_deg - first.lon_deg).abs() > 180.0 {
            let pole_deg = 90f64.copysign(ring.iter().map(|place| place.lat_deg).sum());
            ring.extend([
                LatLon::new(pole_deg, last.lon_deg),
                LatLon::new(pole_deg, first.lon_deg),
                first,
            ]);
        }
        Some(Path::new(&ring, AREAS_MAX_LAT_DEG))
    };
    polygon.iter().filter_map(ring).collect()
}

/// A ring without the edges along the date line and the poles, where a file has only cut it open.
pub(crate) fn outlines(ring: &[LatLon]) -> Vec<Vec<LatLon>> {
    let is_on_line =
        |place: &LatLon| (place.lon_deg.rem_euclid(360.0) - 180.0).abs() < 180.0 - ON_DATE_LINE_DEG;
    let is_cut = |a: &LatLon, b: &LatLon| {
        (is_on_line(a) && (a.lon_deg - b.lon_deg).abs() < 1e-3)
            || a.lat_deg.abs().min(b.lat_deg.abs()) > 89.99
    };
    closed(ring)
        .chunk_by(|a, b| !is_cut(a, b))
        .filter(|run| run.len() > 1)
        .map(<[_]>::to_vec)
        .collect()
}

impl Node {
    fn new(x: f64, lat_deg: f64) -> Self {
        Self {
            at: DVec2::new(x, WorldPoint::from(LatLon::new(lat_deg, 0.0)).y),
            lat_deg,
            weight: f64::INFINITY,
        }
    }
}

impl Path {
    pub(crate) fn along(places: &[LatLon]) -> Self {
        Self::new(&unwrapped(places), LINES_MAX_LAT_DEG)
    }

    fn new(places: &[LatLon], max_lat_deg: f64) -> Self {
        let node = |place: &LatLon| {
            Node::new(place.lon_deg / 360.0 + 0.5, place.lat_deg.clamp(-max_lat_deg, max_lat_deg))
        };
        let mut nodes: Vec<_> = places.iter().map(node).collect();
        let count = nodes.len();
        let mut chunks = Vec::new();
        for first in (0..count.saturating_sub(1).max(1)).step_by(CHUNK_EDGES) {
            let chunk = &mut nodes[first..count.min(first + CHUNK_EDGES + 1)];
            weigh(chunk, f64::INFINITY);
            chunks.push(box_of(chunk.iter().map(|node| node.at)));
        }
        Self { nodes, extent: box_of(chunks.iter().flatten().copied()), chunks }
    }

    /// Gives `take` the pieces of the path in order. Those that are clear of the window are coarse,
    /// but never so that they would pass it on another side.
    pub(crate) fn trace(
        &self,
        window: Window,
        detail: Detail,
        take: &mut impl FnMut(DVec2, DVec2),
    ) {
        for (index, &extent) in self.chunks.iter().enumerate() {
            let nodes = &self.nodes
                [index * CHUNK_EDGES..self.nodes.len().min((index + 1) * CHUNK_EDGES + 1)];
            let mut from = nodes[0];
            let last = nodes[nodes.len() - 1];
            if nodes.len() == 1 || !overlap(extent, window) {
                take(from.at, last.at);
                continue;
            }
            for &to in nodes[1..].iter().filter(|node| node.weight >= detail.tolerance) {
                subdivide(std::mem::replace(&mut from, to), to, window, detail.longest, take);
            }
        }
    }
}

/// Gives each node its weight by Douglas and Peucker's method, run to the end. No node outweighs
/// the one that uncovered it.
fn weigh(nodes: &mut [Node], max_weight: f64) {
    let [first, between @ .., last] = &*nodes else { return };
    let plain = |node: &Node| DVec2::new(node.at.x, node.lat_deg / 360.0);
    let start = plain(first);
    let direction = plain(last) - plain(first);
    let error = |node: &Node| {
        let offset = plain(node) - start;
        let off = offset
            - direction
                * (offset.dot(direction) / direction.length_squared().max(1e-300)).clamp(0.0, 1.0);
        off.length() / node.lat_deg.to_radians().cos()
    };
    if let Some((index, weight)) =
        (1..).zip(between.iter().map(error)).max_by(|a, b| a.1.total_cmp(&b.1))
    {
        nodes[index].weight = weight.min(max_weight);
        weigh(&mut nodes[..=index], weight.min(max_weight));
        weigh(&mut nodes[index..], weight.min(max_weight));
    }
}

fn subdivide(
    from: Node,
    to: Node,
    window: Window,
    longest: f64,
    take: &mut impl FnMut(DVec2, DVec2),
) {
    if from.at.distance_squared(to.at) <= longest * longest
        || !overlap(box_of([from.at, to.at]), window)
    {
        return take(from.at, to.at);
    }
    let middle = Node::new(from.at.x.midpoint(to.at.x), from.lat_deg.midpoint(to.lat_deg));
    subdivide(from, middle, window, longest, take);
    subdivide(middle, to, window, longest, take);
}
