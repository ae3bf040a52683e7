//! A priority search tree on the sphere.
//!
//! Each branch holds the most important item of its part of the world, and splits the rest in two.
//! A search stops at a branch that is out of sight, too unimportant, or too small on the wall to
//! show a second item. What it visits thus depends on the wall, and not on the number of items.

use glam::DVec3;
use perigon_geometry::LatLon;

/// Items at places on the sphere, arranged for searches by area and importance.
#[derive(Debug)]
pub struct PlaceTree<T> {
    /// The branches in preorder: each is followed by its two halves.
    nodes: Vec<Node<T>>,
}

#[derive(Debug)]
struct Node<T> {
    item: T,
    place: DVec3,
    importance: f32,
    radius_rad: f32,
}

/// An item, and the lesser ones around it.
pub struct Branch<'a, T> {
    /// The item's number, which is its own for as long as the tree lives.
    pub id: usize,
    /// The item.
    pub item: &'a T,
    /// Where the item is, as a unit vector.
    pub place: DVec3,
    /// No other item of the branch is further from `place` than this.
    pub radius_rad: f64,
    /// The items in the branch, this one included.
    pub count: usize,
}

impl<T> PlaceTree<T> {
    /// Builds the tree. `locate` gives each item's place and importance.
    pub fn new(items: impl IntoIterator<Item = T>, locate: impl Fn(&T) -> (LatLon, f32)) -> Self {
        let node = |item| {
            let (place, importance) = locate(&item);
            Node { item, place: place.unit_vector(), importance, radius_rad: 0.0 }
        };
        let mut nodes: Vec<_> = items.into_iter().map(node).collect();
        arrange(&mut nodes);
        Self { nodes }
    }

    /// The number of items.
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The item with a [`Branch::id`], and its place.
    pub fn get(&self, id: usize) -> (&T, DVec3) {
        (&self.nodes[id].item, self.nodes[id].place)
    }

    /// Shows `enter` each branch from the root on, and goes into those for which it returns true.
    pub fn walk<'a>(&'a self, mut enter: impl FnMut(Branch<'a, T>) -> bool) {
        let mut pending = vec![(0, self.nodes.len())];
        while let Some((id, count)) = pending.pop() {
            let Some(Node { item, place, radius_rad, .. }) = self.nodes[id..id + count].first()
            else {
                continue;
            };
            if enter(Branch { id, item, place: *place, radius_rad: (*radius_rad).into(), count }) {
                let half = (count - 1) / 2;
                pending.extend([(id + 1, half), (id + 1 + half, count - 1 - half)]);
            }
        }
    }
}

fn arrange<T>(nodes: &mut [Node<T>]) {
    let by_importance =
        |a: &usize, b: &usize| nodes[*a].importance.total_cmp(&nodes[*b].importance);
    let Some(top) = (0..nodes.len()).max_by(by_importance) else { return };
    nodes.swap(0, top);
    let [top, rest @ ..] = nodes else { return };
    if rest.is_empty() {
        return;
    }
    let mut min = DVec3::INFINITY;
    let mut max = DVec3::NEG_INFINITY;
    let mut chord_squared = 0.0;
    for Node { place, .. } in &*rest {
        (min, max) = (min.min(*place), max.max(*place));
        chord_squared = place.distance_squared(top.place).max(chord_squared);
    }
    top.radius_rad = ((2.0 * (chord_squared.sqrt() / 2.0).min(1.0).asin()) as f32).next_up();

    let axis = (max - min).max_position();
    let half = rest.len() / 2;
    rest.select_nth_unstable_by(half, |a, b| a.place[axis].total_cmp(&b.place[axis]));
    let (first, second) = rest.split_at_mut(half);
    arrange(first);
    arrange(second);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pruned_search_finds_what_a_full_one_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut anywhere =
            || (LatLon::new(rng.f64() * 180.0 - 90.0, rng.f64() * 360.0 - 180.0), rng.f32());
        let items: Vec<_> = (0..3000).map(|_| anywhere()).collect();
        let tree = PlaceTree::new(items.clone(), |item| *item);
        for (centre, min) in (0..50).map(|_| anywhere()) {
            let is_wanted =
                |item: &(LatLon, f32)| item.0.distance_rad(centre) < 0.5 && item.1 >= min;
            let mut found = 0;
            let mut visited = 0;
            tree.walk(|branch| {
                found += usize::from(is_wanted(branch.item));
                visited += 1;
                branch.item.0.distance_rad(centre) - branch.radius_rad < 0.5 && branch.item.1 >= min
            });
            assert_eq!(found, items.iter().filter(|item| is_wanted(item)).count());
            assert!(visited < items.len() / 2);
        }
    }
}
