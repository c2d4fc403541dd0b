//! Geometric nested dissection of a coarse mesh.

use super::geometry::by_position;
use super::{NO_SIDE, Point};

/// The triangles in the order of the dissection tree's leaves, each with its depth.
pub(super) fn order(centroids: &[Point], twins: &[[u32; 3]]) -> Vec<(usize, u16)> {
    let mut order: Vec<_> = (0..centroids.len()).map(|t| (t, 0)).collect();
    Dissector {
        centroids,
        twins,
        places: vec![0; centroids.len()],
    }
    .split(&mut order, 0);
    order
}

struct Dissector<'a> {
    centroids: &'a [Point],
    twins: &'a [[u32; 3]],
    /// Where each triangle stood when it was last sorted.
    places: Vec<usize>,
}

impl Dissector<'_> {
    fn split(&mut self, part: &mut [(usize, u16)], depth: u16) {
        if let [only] = part {
            only.1 = depth;
            return;
        }
        let across_x = self.best_cut(part, 0);
        let across_y = self.best_cut(part, 1);
        let (_, cut) = if across_y.0 < across_x.0 {
            across_y
        } else {
            self.sort(part, 0);
            across_x
        };
        let (left, right) = part.split_at_mut(cut);
        self.split(left, depth + 1);
        self.split(right, depth + 1);
    }

    fn sort(&self, part: &mut [(usize, u16)], axis: usize) {
        let key = |t: usize| [self.centroids[t][axis], self.centroids[t][1 - axis]];
        part.sort_unstable_by(|a, b| by_position(key(a.0), key(b.0)));
    }

    /// Sorts along `axis`, and finds the cut that severs fewest edges for its balance: its cost and place.
    fn best_cut(&mut self, part: &mut [(usize, u16)], axis: usize) -> (f64, usize) {
        self.sort(part, axis);
        for (place, &(t, _)) in part.iter().enumerate() {
            self.places[t] = place;
        }
        let count = part.len();
        let mut severed = 0;
        let mut best = (f64::INFINITY, count / 2);
        for cut in 1..count {
            for twin in self.twins[part[cut - 1].0]
                .into_iter()
                .filter(|&twin| twin != NO_SIDE)
            {
                let neighbour = twin as usize / 3;
                let place = self.places[neighbour];
                if part.get(place).is_some_and(|entry| entry.0 == neighbour) {
                    severed += if place >= cut { 1 } else { -1 };
                }
            }
            let cost = f64::from(severed + 1) / (cut as f64 * (count - cut) as f64);
            if 4 * cut.min(count - cut) >= count && cost < best.0 {
                best = (cost, cut);
            }
        }
        best
    }
}
