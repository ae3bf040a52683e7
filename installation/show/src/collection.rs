//! Where the hotspots' markers stand in a view, and which of them a point means.

use std::f64::consts::TAU;
use std::sync::{Arc, OnceLock};

use glam::DVec3;
use perigon_geometry::{EARTH_RADIUS_M, ForwardMapping, LatLon, Panorama, WallPoint};
use perigon_model::{Content, Hotspot, Tour};
use perigon_places::{PlaceTree, fold};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A marker's side, as a fraction of [`unit_rad`].
const MARKER_SIDE: f64 = 0.058;
/// Markers that are closer than so many of their sides become one.
const MERGE_SIDES: f64 = 1.25;
/// Markers on an edge of the wall become one within so many of their sides.
const MERGE_SIDES_ON_EDGE: f64 = 2.5;
/// A dot hits a marker within so many of its sides.
const HIT_SIDES: f64 = 1.0;
/// A marker that is pointed at stays so until the dot is this many times as far away.
const HOVER_HYSTERESIS: f64 = 1.5;
/// Hotspots at the very same place are set apart by about this, so that each can be reached.
const APART_M: f64 = 3.0;

/// What things on the wall are sized by: its height, or in a tall window a third of its width.
pub fn unit_rad(span: f64) -> f64 {
    span.min(2.0)
}

/// The curators' content, ready to be searched.
#[derive(Debug, Serialize, Deserialize)]
pub struct Collection {
    /// The hotspots and tours.
    pub content: Content,
    size: f64,
    has_edge_markers: bool,
    #[serde(skip)]
    tree: OnceLock<PlaceTree<(usize, LatLon)>>,
}

/// One hotspot, or several that crowd together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Marker {
    /// The first of its hotspots, by its number in the content.
    pub first: usize,
    /// How many hotspots the marker stands for.
    pub count: usize,
    /// The marker's middle.
    pub at: WallPoint,
    /// Whether the marker's place is below or above the wall.
    pub is_on_edge: bool,
    /// The first hotspot's place, on the unit sphere.
    place: DVec3,
    /// The sum of all the hotspots' places.
    sum: DVec3,
    /// How far the hotspots lie from the first.
    radius_rad: f64,
}

impl PartialEq for Collection {
    fn eq(&self, other: &Self) -> bool {
        (&self.content, self.size, self.has_edge_markers)
            == (&other.content, other.size, other.has_edge_markers)
    }
}

impl Collection {
    /// Indexes some content. `size` multiplies the markers' size. With edge markers, what lies off
    /// the wall shows on its edge.
    pub fn new(content: Content, size: f64, has_edge_markers: bool) -> Arc<Self> {
        let collection = Self { content, size, has_edge_markers, tree: OnceLock::new() };
        collection.tree();
        Arc::new(collection)
    }

    /// A collection with no hotspots.
    pub fn empty() -> Arc<Self> {
        Self::new(Content::default(), 1.0, false)
    }

    /// The first hotspot of a name. Case and accents do not matter.
    pub fn hotspot(&self, name: &str) -> Option<&Arc<Hotspot>> {
        let name = fold(name);
        self.content.hotspots.iter().find(|hotspot| fold(&hotspot.name) == name)
    }

    /// The first tour of a name. Case and accents do not matter.
    pub fn tour(&self, name: &str) -> Option<&Arc<Tour>> {
        let name = fold(name);
        self.content.tours.iter().find(|tour| fold(&tour.name) == name)
    }

    fn tree(&self) -> &PlaceTree<(usize, LatLon)> {
        self.tree.get_or_init(|| {
            let mut earlier_there = FxHashMap::default();
            let set_apart = |hotspot: &Arc<Hotspot>| {
                let key = [hotspot.place.lat_deg, hotspot.place.lon_deg]
                    .map(|degrees| (degrees * 1e5).round() as i64);
                match *earlier_there.entry(key).and_modify(|count| *count += 1.0).or_insert(0.0f64)
                {
                    0.0 => hotspot.place,
                    // The others lie on a golden-angle spiral round the first.
                    nth => {
                        hotspot.place.destination(2.4 * nth, APART_M * nth.sqrt() / EARTH_RADIUS_M)
                    }
                }
            };
            PlaceTree::new(
                self.content.hotspots.iter().map(set_apart).enumerate(),
                |&(index, place)| (place, -(index as f32)),
            )
        })
    }

    /// A marker's side, in radians of the wall.
    pub fn marker_rad(&self, span: f64) -> f64 {
        MARKER_SIDE * self.size * unit_rad(span)
    }

    /// The markers of a view. Hotspots that crowd together share one.
    pub fn markers(&self, panorama: &Panorama) -> Vec<Marker> {
        let span = panorama.span;
        let side_rad = self.marker_rad(panorama.span);
        let crowded_rad = |marker: &Marker| {
            side_rad * if marker.is_on_edge { MERGE_SIDES_ON_EDGE } else { MERGE_SIDES }
        };
        let mut unmerged = self.unmerged_markers(panorama);
        unmerged.sort_unstable_by_key(|marker| (marker.is_on_edge, marker.first));

        let mut columns = vec![
            Vec::<Marker>::new();
            ((TAU / side_rad / MERGE_SIDES_ON_EDGE) as usize).clamp(1, 1024)
        ];
        let count = columns.len();
        for marker in unmerged {
            let home_column = (marker.at.u * count as f64) as usize;
            let beside = [home_column, home_column + 1, home_column + count - 1]
                .map(|column| column % count);
            let is_crowded =
                |other: &Marker| other.at.offset_to(marker.at, span).length() < crowded_rad(other);
            match beside
                .iter()
                .find_map(|&column| Some((column, columns[column].iter().position(is_crowded)?)))
            {
                Some((column, index)) => columns[column][index].merge(&marker),
                None => columns[beside[0]].push(marker),
            }
        }
        columns.concat()
    }

    /// The markers before crowded ones are merged. A branch of the tree that is too small to show
    /// two markers gets one.
    fn unmerged_markers(&self, panorama: &Panorama) -> Vec<Marker> {
        let mapping = ForwardMapping::from(panorama);
        let side_rad = self.marker_rad(panorama.span);
        let margin = (0.6 * side_rad / panorama.span).min(0.5);
        let [near_rad, far_rad] = panorama.distances_rad();
        let mut markers = Vec::new();
        // Only the panorama's edges point the way.
        let has_edge_markers = self.has_edge_markers && panorama.root().is_none();
        self.tree().walk(|branch| {
            let distance_rad = mapping.distance_rad(branch.place);
            let at = mapping.wall_from(branch.place);
            let reaches_wall = (near_rad - branch.radius_rad..=far_rad + branch.radius_rad)
                .contains(&distance_rad);
            let min_split_sides =
                if reaches_wall { MERGE_SIDES / 2.0 } else { 2.0 * MERGE_SIDES_ON_EDGE };
            let is_split = (reaches_wall || has_edge_markers)
                && branch.radius_rad
                    > min_split_sides * side_rad * mapping.ground_rad(distance_rad).min(1.0);
            let (count, radius_rad) =
                if is_split { (1, 0.0) } else { (branch.count, branch.radius_rad) };
            let is_on_edge = !(0.0..=1.0).contains(&at.v);
            if has_edge_markers || !is_on_edge {
                markers.push(Marker {
                    first: branch.item.0,
                    count,
                    at: WallPoint::new(at.u, at.v.clamp(margin, 1.0 - margin)),
                    is_on_edge,
                    place: branch.place,
                    sum: branch.place * count as f64,
                    radius_rad,
                });
            }
            is_split
        });
        markers
    }

    /// The nearest marker within reach, or else the one that was meant `before`, if it is not far.
    pub(crate) fn marker_at(
        &self,
        markers: &[Marker],
        at: WallPoint,
        before: Option<usize>,
        span: f64,
    ) -> Option<Marker> {
        let distance = |marker: &Marker| {
            at.offset_to(marker.at, span).length()
                / if before == Some(marker.first) { HOVER_HYSTERESIS } else { 1.0 }
        };
        let nearest = markers.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.filter(|marker| distance(marker) < HIT_SIDES * self.marker_rad(span)).copied()
    }
}

impl Marker {
    fn merge(&mut self, other: &Self) {
        self.radius_rad = self.radius_rad.max(self.place.distance(other.place) + other.radius_rad);
        self.count += other.count;
        self.sum += other.sum;
    }

    /// The centre and the `near` from which the marker's hotspots lie all round, and so come apart.
    pub(crate) fn view_among(&self) -> (LatLon, f64) {
        // A little aside from their mean, which for a single branch is its first hotspot.
        let centre = LatLon::towards(self.sum).destination(1.0, 0.1 * self.radius_rad);
        (centre, 0.35 * self.radius_rad * EARTH_RADIUS_M)
    }
}
