//! Selection of the largest indicators, in which rounding never decides.

use rayon::prelude::*;

use crate::estimate::Entities;
use crate::geometry;
use crate::mesh::{Edge, Mesh, Point, Triangle};
use crate::{hash, parallel};

/// Neighbours in the sorted list whose squares agree to this fraction are tied.
const TIE: f64 = 1e-8;
/// A sum this close to its target has reached it, so that θ = ½ of a symmetric problem is not left to rounding.
const SLACK: f64 = 1e-12;
/// The histogram has 64 bins in each of the 64 octaves below the largest square.
const BINS: usize = 4096;
const BIN_SHIFT: u32 = 46;

/// The order among indicators that are equal but for rounding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ties {
    /// By position: x, then y.
    #[default]
    Geometric,
    /// By a hash of this seed, the iteration and the position.
    Seed(u64),
    /// All or none of them are taken, which keeps a symmetric mesh symmetric.
    All,
}

/// What orders a group of ties.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Order<'a> {
    pub ties: Ties,
    pub iteration: usize,
    pub positions: Positions<'a>,
}

/// Where the places of a list of indicators are.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Positions<'a> {
    /// Nowhere, as for the detail set. The list's own order holds.
    None,
    On(&'a Mesh, Entities),
    /// On one mesh after the other, each with the end of its part of the list. Any places after those are nowhere.
    OnMany(&'a [(usize, &'a Mesh)], Entities),
}

impl Order<'_> {
    fn sort(&self, group: &mut [(f64, usize)]) {
        match self.positions {
            Positions::None => group.sort_unstable_by_key(|entry| entry.1),
            Positions::On(mesh, entities) => self.sort_on(mesh, entities, 0, group),
            Positions::OnMany(meshes, entities) => {
                group.sort_unstable_by_key(|entry| entry.1);
                let (mut rest, mut start) = (group, 0);
                for &(end, mesh) in meshes {
                    let own;
                    (own, rest) = rest.split_at_mut(rest.partition_point(|entry| entry.1 < end));
                    self.sort_on(mesh, entities, start, own);
                    start = end;
                }
            }
        }
    }

    /// For a mesh whose part of the list begins at `start`.
    fn sort_on(&self, mesh: &Mesh, entities: Entities, start: usize, group: &mut [(f64, usize)]) {
        // The two sides of a slit share their midpoints, but not their triangles.
        let position = |place: usize| -> [Point; 2] {
            match entities {
                Entities::Elements => [mesh.centroid(Triangle(place as u32)); 2],
                Entities::Edges => [
                    mesh.midpoint(Edge(place as u32)),
                    mesh.centroid(mesh.neighbours(Edge(place as u32)).0),
                ],
            }
        };
        let key = |&entry: &(f64, usize)| {
            let position = position(entry.1 - start);
            let Ties::Seed(seed) = self.ties else {
                return (0, position, entry);
            };
            (
                hash::absorb_point(
                    hash::absorb(hash::absorb(0, seed), self.iteration as u64),
                    position[0],
                ),
                position,
                entry,
            )
        };
        let mut keyed: Vec<_> = group.iter().map(key).collect();
        keyed.sort_by(|a, b| {
            a.0.cmp(&b.0)
                .then(geometry::by_position(a.1[0], b.1[0]))
                .then(geometry::by_position(a.1[1], b.1[1]))
        });
        group
            .iter_mut()
            .zip(keyed)
            .for_each(|(entry, keyed)| *entry = keyed.2);
    }
}

/// Squared error indicators, as a [`Marker`](super::Marker) sees them. Its selections follow the run's [`Ties`].
#[derive(Clone, Copy, Debug)]
pub struct Indicators<'a> {
    pub(crate) squares: &'a [f64],
    pub(crate) order: Order<'a>,
}

impl<'a> Indicators<'a> {
    /// Indicators that belong to no mesh, to try a marker on. Ties go in the order of the list.
    pub fn new(squares: &'a [f64]) -> Self {
        Self {
            squares,
            order: Order {
                ties: Ties::Geometric,
                iteration: 1,
                positions: Positions::None,
            },
        }
    }

    /// The squares, one for each edge, triangle or detail index.
    pub fn squares(&self) -> &'a [f64] {
        self.squares
    }

    /// The number of the iteration, from 1.
    pub fn iteration(&self) -> usize {
        self.order.iteration
    }

    /// Other squares for the same places, such as weighted ones, with the same order of ties.
    pub fn with_squares<'b>(&self, squares: &'b [f64]) -> Indicators<'b>
    where
        'a: 'b,
    {
        let positions = if squares.len() == self.squares.len() {
            self.order.positions
        } else {
            Positions::None
        };
        Indicators {
            squares,
            order: Order {
                positions,
                ..self.order
            },
        }
    }

    /// The largest square.
    pub fn largest_square(&self) -> f64 {
        let largest = |values: &[f64]| values.iter().fold(0.0, |a, &b| if b > a { b } else { a });
        largest(&parallel::pieces(self.squares.len(), |range| {
            largest(&self.squares[range])
        }))
    }

    /// The places whose square reaches this one, or is tied with it.
    pub fn at_least(&self, square: f64) -> Vec<usize> {
        self.places(|own| own >= square * (1.0 - TIE))
    }

    /// The places of the fewest largest squares that reach θ times the sum of all. θ = 1 takes every place.
    pub fn bulk(&self, theta: f64) -> Vec<usize> {
        if theta >= 1.0 {
            return self.places(|_| true);
        }
        self.prefix(
            |square| square,
            theta * parallel::sum(self.squares.len(), |k| self.squares[k]) * (1.0 - SLACK),
        )
    }

    /// The places of the `count` largest squares.
    pub fn largest(&self, count: usize) -> Vec<usize> {
        self.prefix(|_| 1.0, count as f64)
    }

    fn places(&self, wanted: impl Fn(f64) -> bool + Sync) -> Vec<usize> {
        let piece = |range: std::ops::Range<usize>| {
            let (mut places, mut count) = (vec![0; range.len()], 0);
            for place in range {
                places[count] = place;
                count += usize::from(wanted(self.squares[place]));
            }
            places[..count].to_vec()
        };
        parallel::pieces(self.squares.len(), piece).concat()
    }

    /// The shortest prefix of the descending list whose weights reach `target`.
    ///
    /// A histogram finds the bin of the cut, and only a window around that bin is sorted.
    fn prefix(&self, weight: impl Fn(f64) -> f64 + Sync, target: f64) -> Vec<usize> {
        if target <= 0.0 || target.is_nan() || self.squares.is_empty() {
            return Vec::new();
        }
        let top = self.largest_square().to_bits();
        let bin = |square: f64| {
            ((top.saturating_sub(square.abs().to_bits()) >> BIN_SHIFT) as usize).min(BINS - 1)
        };
        let histogram = |squares: &[f64]| {
            let mut sums = vec![0.0; BINS];
            squares
                .iter()
                .for_each(|&square| sums[bin(square)] += weight(square));
            sums
        };
        let histograms: Vec<_> = self.squares.par_chunks(64 * BINS).map(histogram).collect();
        let mut above = vec![0.0];
        (0..BINS).for_each(|bin| {
            above.push(above[bin] + histograms.iter().map(|sums| sums[bin]).sum::<f64>())
        });
        let centre = above[1..]
            .partition_point(|&sum| sum < target)
            .min(BINS - 1);

        let mut bins = centre.saturating_sub(1)..BINS.min(centre + 2);
        loop {
            let mut window: Vec<_> = self
                .places(|s| bins.contains(&bin(s)))
                .into_iter()
                .map(|k| (self.squares[k], k))
                .collect();
            window.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            let reached = |entries: &[(f64, usize)]| {
                let mut sum = above[bins.start];
                let short = entries.iter().take_while(|entry| {
                    sum += weight(entry.0);
                    sum < target
                });
                (short.count() + 1).min(entries.len())
            };
            let cut = reached(&window);
            let tied = |k: usize| window[k - 1].0 - window[k].0 <= TIE * window[k - 1].0;
            let start = (1..cut).rev().find(|&k| !tied(k)).unwrap_or(0);
            let end = (cut.max(1)..window.len())
                .find(|&k| !tied(k))
                .unwrap_or(window.len());
            let stays_inside = |k: usize, factor: f64| {
                window
                    .get(k)
                    .is_none_or(|entry| bins.contains(&bin(entry.0 * factor)))
            };
            if !stays_inside(start, 1.0 + 2.0 * TIE)
                || !stays_inside(end.wrapping_sub(1), 1.0 - 2.0 * TIE)
            {
                bins = 0..BINS;
                continue;
            }
            let taken = if self.order.ties == Ties::All {
                end
            } else {
                self.order.sort(&mut window[start..end]);
                reached(&window[..end])
            };
            let mut places = self.places(|square| bin(square) < bins.start);
            places.extend(window[..taken].iter().map(|entry| entry.1));
            return places;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn sorted(mut places: Vec<usize>) -> Vec<usize> {
        places.sort_unstable();
        places
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn selections_are_the_shortest_prefixes_of_a_plain_sort(
            powers in prop::collection::vec(-300..0, 1..400), spread in 0.001..1.0_f64, theta in 0.01..0.999_f64, count in 0..450_usize,
        ) {
            let squares: Vec<_> = powers.iter().map(|&power| (f64::from(power) * spread).exp()).collect();
            let mut order: Vec<_> = (0..squares.len()).collect();
            order.sort_by(|&a, &b| squares[b].total_cmp(&squares[a]));
            let sum = |places: &[usize]| places.iter().map(|&k| squares[k]).sum::<f64>();
            let marked = Indicators::new(&squares).bulk(theta);
            prop_assert!(sum(&marked) >= theta * sum(&order) * (1.0 - 2.0 * SLACK));
            prop_assert!(sum(&order[..marked.len() - 1]) < theta * sum(&order));
            prop_assert_eq!(sorted(order[..marked.len()].to_vec()), sorted(marked));
            prop_assert_eq!(sorted(Indicators::new(&squares).largest(count)), sorted(order[..count.min(order.len())].to_vec()));
        }
    }

    #[test]
    fn rounding_does_not_order_ties_or_move_the_cut() {
        let squares = [1.0 - 3e-16, 1.0, 1.0 + 4e-16, 1.0 + 2e-16, 0.0];
        let indicators = Indicators::new(&squares);
        assert_eq!(sorted(indicators.bulk(0.5)), [0, 1]);
        assert_eq!(
            indicators.at_least(indicators.largest_square()),
            [0, 1, 2, 3]
        );
        assert_eq!(indicators.bulk(1.0).len(), 5);
        let all = Indicators {
            order: Order {
                ties: Ties::All,
                ..indicators.order
            },
            ..indicators
        };
        assert_eq!(sorted(all.largest(1)), [0, 1, 2, 3]);
    }
}
