//! A tree over the parts of a mesh, built from below: the two neighbours whose union is cheapest are joined first.
//!
//! This is a minimum-fill ordering on whole separators. It knows no coordinates, so it finds the short way across a
//! curved layer, and the rings around a corner.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// What a subtree costs, as if each edge carried one unknown.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    /// The edges between it and the rest of the mesh.
    pub outline: u32,
    /// The multiplications above its leaves.
    pub work: f64,
}

impl Cost {
    pub fn of_leaf(outline: u32) -> Self {
        Self { outline, work: 0.0 }
    }

    /// That of the union with a subtree that has `shared` edges in common with this one.
    pub fn joined(self, other: Self, shared: u32) -> Self {
        let outline = self.outline + other.outline - 2 * shared;
        let (rest, front) = (f64::from(outline), f64::from(outline + shared));
        Self {
            outline,
            work: self.work + other.work + (front.powi(3) - rest.powi(3)) / 6.0 + front * front,
        }
    }
}

struct Cluster {
    cost: Cost,
    children: Option<[u32; 2]>,
    height: u32,
    /// Its place in the list of all borders.
    borders: Range<usize>,
}

#[derive(Clone, Copy)]
struct Border {
    /// The cluster on the other side, which may since have been joined to others.
    with: u32,
    edges: u32,
}

/// Two clusters that could be joined. The least offer is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    price: u32,
    from: u32,
    to: u32,
    shared: u32,
}

/// The parts, and after them their unions.
#[derive(Default)]
pub(super) struct Clusters {
    clusters: Vec<Cluster>,
    borders: Vec<Border>,
    /// For each cluster a later one that contains it, or else itself.
    within: Vec<u32>,
    /// For each cluster, the place of the border that was last seen with it.
    places: Vec<usize>,
}

impl Clusters {
    /// Adds a part, with the part across each edge of its outline.
    pub fn add(&mut self, cost: Cost, neighbours: impl Iterator<Item = u32>) {
        let first = self.borders.len();
        self.borders
            .extend(neighbours.map(|with| Border { with, edges: 1 }));
        self.push(Cluster {
            cost,
            children: None,
            height: 0,
            borders: first..self.borders.len(),
        });
    }

    fn push(&mut self, cluster: Cluster) -> u32 {
        let number = self.clusters.len() as u32;
        self.clusters.push(cluster);
        self.within.push(number);
        self.places.push(0);
        number
    }

    /// Joins all parts into one tree, and returns its cost.
    pub fn join_all(&mut self) -> Cost {
        let parts = 0..self.clusters.len() as u32;
        let mut offers: BinaryHeap<_> = parts.filter_map(|part| self.best_offer(part)).collect();
        while let Some(Reverse(offer)) = offers.pop() {
            if self.is_whole(offer.from) {
                let next = if self.is_whole(offer.to) {
                    self.join([offer.from, offer.to], offer.shared)
                } else {
                    offer.from
                };
                offers.extend(self.best_offer(next));
            }
        }
        // What is left are the separate pieces of the domain.
        let (mut next, mut waiting) = (0, None);
        while next < self.clusters.len() as u32 {
            if self.is_whole(next) {
                match waiting.take() {
                    Some(other) => drop(self.join([other, next], 0)),
                    None => waiting = Some(next),
                }
            }
            next += 1;
        }
        self.clusters[self.clusters.len() - 1].cost
    }

    /// The joined tree, children first: a part by its number, and `None` for the union of the last two subtrees.
    pub fn post_order(&self) -> impl Iterator<Item = Option<usize>> {
        let (mut backwards, mut pending) = (Vec::new(), vec![self.clusters.len() - 1]);
        while let Some(cluster) = pending.pop() {
            let children = self.clusters[cluster].children;
            backwards.push(children.is_none().then_some(cluster));
            pending.extend(children.iter().flatten().map(|&child| child as usize));
        }
        backwards.into_iter().rev()
    }

    fn is_whole(&self, cluster: u32) -> bool {
        self.within[cluster as usize] == cluster
    }

    /// The largest cluster that contains this one.
    fn whole(&mut self, mut cluster: u32) -> u32 {
        while !self.is_whole(cluster) {
            let further = self.within[self.within[cluster as usize] as usize];
            self.within[cluster as usize] = further;
            cluster = further;
        }
        cluster
    }

    fn join(&mut self, pair: [u32; 2], shared: u32) -> u32 {
        let [a, b] = pair.map(|cluster| &self.clusters[cluster as usize]);
        let first = self.borders.len();
        self.borders.extend_from_within(a.borders.clone());
        self.borders.extend_from_within(b.borders.clone());
        let union = self.push(Cluster {
            cost: a.cost.joined(b.cost, shared),
            children: Some(pair),
            height: a.height.max(b.height) + 1,
            borders: first..self.borders.len(),
        });
        for cluster in pair {
            self.within[cluster as usize] = union;
        }
        union
    }

    /// Leaves a cluster with one border for each of its present neighbours.
    fn update_borders(&mut self, cluster: u32) {
        let old = self.clusters[cluster as usize].borders.clone();
        let mut new = old.start..old.start;
        for k in old {
            let Border { with, edges } = self.borders[k];
            let with = self.whole(with);
            let place = self.places[with as usize];
            if new.contains(&place) && self.borders[place].with == with {
                self.borders[place].edges += edges;
            } else if with != cluster {
                (self.borders[new.end], self.places[with as usize]) =
                    (Border { with, edges }, new.end);
                new.end += 1;
            }
        }
        self.clusters[cluster as usize].borders = new;
    }

    fn best_offer(&mut self, from: u32) -> Option<Reverse<Offer>> {
        self.update_borders(from);
        let own = &self.clusters[from as usize];
        let offers = self.borders[own.borders.clone()]
            .iter()
            .map(|border| Offer {
                price: price(own, &self.clusters[border.with as usize], border.edges),
                from,
                to: border.with,
                shared: border.edges,
            });
        offers.min().map(Reverse)
    }
}

/// A number that sorts as the price of a union does.
///
/// The union couples what is left of the two outlines, and in return eliminates the shared edges. The height keeps
/// the tree of a long strip from becoming a chain, which would leave the threads nothing to share.
fn price(a: &Cluster, b: &Cluster, shared: u32) -> u32 {
    let [left, right] = [a, b].map(|cluster| (cluster.cost.outline - shared) as f32);
    let height = a.height.max(b.height) as f32;
    (left * right / (shared as f32).sqrt() + height * height / 16.0).to_bits()
}
