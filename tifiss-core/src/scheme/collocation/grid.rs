//! The sparse grid: the index set P, its reduced margin R, and the points that they bring.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use super::interpolation::Interpolation;
use super::rule::Rule;
use crate::random::{Collocation, IndexSet, MultiIndex, Nodes};

pub(super) struct Grid {
    parameters: usize,
    rule: Rule,
    /// P, whose indices give a level for each parameter.
    pub levels: IndexSet,
    /// R, with the places of the points that each of its indices brings.
    pub margin: BTreeMap<MultiIndex, Range<usize>>,
    /// The points of P and R, each by the places of its nodes. A point keeps its place.
    points: Vec<MultiIndex>,
    /// The places of the points of P, in the order of their arrival.
    pub active: Vec<usize>,
    /// On the points of P, in that order.
    pub on_active: Interpolation,
    /// On the points of P and R.
    pub on_all: Interpolation,
    /// ‖L_z‖ for the points of P.
    pub lagrange_norms: Vec<f64>,
}

impl Grid {
    /// The zero index alone.
    pub fn new(collocation: &Collocation) -> Self {
        let (rule, zero) = (Rule::new(collocation), MultiIndex::default());
        let alone = || Interpolation::new(&rule, [&zero].into_iter());
        let mut grid = Self {
            parameters: collocation.parameters,
            levels: IndexSet::constant(),
            margin: BTreeMap::from([(zero.clone(), 0..1)]),
            points: vec![zero.clone()],
            active: Vec::new(),
            on_active: alone(),
            on_all: alone(),
            lagrange_norms: Vec::new(),
            rule,
        };
        let fits = grid.add(&[zero]);
        assert!(fits, "the limits hold the first margin");
        grid
    }

    /// Moves indices from R to P. Nothing changes if the new margin would pass a limit.
    #[must_use]
    pub fn add(&mut self, indices: &[MultiIndex]) -> bool {
        let levels = self.levels.with(indices.iter().cloned());
        let newcomers = self.newcomers(indices, &levels);
        let brought = |index: &MultiIndex| -> usize {
            let counts = index.support().map(|own| self.rule.new_at(own.1).len());
            counts.product()
        };
        let highest = newcomers.iter().flat_map(MultiIndex::support);
        let highest = highest.map(|own| own.1).max().unwrap_or(0);
        if self.rule.new_at(highest).end > Nodes::MOST
            || self.len() + newcomers.iter().map(brought).sum::<usize>() > Collocation::MAX_POINTS
        {
            return false;
        }

        self.levels = levels;
        self.rule.reach(highest);
        for index in indices {
            self.active
                .extend(self.margin.remove(index).into_iter().flatten());
        }
        for index in newcomers {
            let first = self.len();
            self.points.extend(self.brought_by(&index));
            self.margin.insert(index, first..self.len());
        }
        let active = self.active.iter().map(|&place| &self.points[place]);
        self.on_active = Interpolation::new(&self.rule, active);
        self.on_all = Interpolation::new(&self.rule, self.points.iter());
        self.lagrange_norms = self.on_active.lagrange_norms();
        true
    }

    /// The indices that join the margin once these are among the levels.
    fn newcomers(&self, added: &[MultiIndex], levels: &IndexSet) -> Vec<MultiIndex> {
        let levels: HashSet<_> = levels.indices().iter().collect();
        let above = |index: &MultiIndex| {
            Vec::from_iter((1..=self.parameters).map(|m| index.with_degree(m, index.degree(m) + 1)))
        };
        let is_supported = |index: &MultiIndex| {
            (index.support()).all(|(m, level)| levels.contains(&index.with_degree(m, level - 1)))
        };
        let mut newcomers: Vec<_> = added.iter().flat_map(above).filter(is_supported).collect();
        newcomers.sort();
        newcomers.dedup();
        newcomers
    }

    fn brought_by(&self, index: &MultiIndex) -> Vec<MultiIndex> {
        let mut points = vec![MultiIndex::default()];
        for (m, level) in index.support() {
            let along = |point: MultiIndex| {
                (self.rule.new_at(level)).map(move |node| point.with_degree(m, node))
            };
            points = points.into_iter().flat_map(along).collect();
        }
        points
    }

    /// The number of points of P and R.
    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// The parameters of the point in this place.
    pub fn coordinates(&self, place: usize) -> Vec<f64> {
        let mut coordinates = vec![self.rule.nodes[0]; self.parameters];
        for (m, node) in self.points[place].support() {
            coordinates[m - 1] = self.rule.nodes[node];
        }
        coordinates
    }

    /// ‖h_z‖.
    pub fn hierarchical_norm(&self, place: usize) -> f64 {
        let nodes = self.points[place].support();
        nodes.map(|(_, node)| self.rule.norm(node)).product()
    }

    /// The degrees of the polynomials that the interpolant on P has, in the order of its points.
    pub fn degrees(&self) -> IndexSet {
        IndexSet::constant().with(self.active.iter().map(|&place| self.points[place].clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::Lanes;
    use crate::random::Distribution;

    /// Every rule, on a grid that is deep in y₁ and has mixed indices too.
    fn grids() -> impl Iterator<Item = (Grid, Distribution)> {
        let narrow = Distribution::truncated_gaussian(0.3).unwrap();
        let rules = [
            (Nodes::ClenshawCurtis, Distribution::uniform(), 3),
            (Nodes::ClenshawCurtis, narrow, 2),
            (Nodes::Leja, Distribution::uniform(), 60),
            (Nodes::Leja, Distribution::gaussian(), 40),
        ];
        rules.into_iter().map(|(nodes, distribution, deeper)| {
            let collocation = Collocation::new(3, distribution).unwrap();
            let mut grid = Grid::new(&collocation.nodes(nodes).unwrap());
            for _ in 0..3 {
                assert!(grid.add(&Vec::from_iter(grid.margin.keys().cloned())));
            }
            for level in 4..4 + deeper {
                assert!(grid.add(&[MultiIndex::new(&[level])]));
            }
            (grid, distribution)
        })
    }

    #[test]
    fn each_polynomial_of_the_grid_is_its_own_interpolant() {
        for (grid, distribution) in grids() {
            let degrees = grid.degrees();
            let recurrence = degrees.recurrence(distribution);
            let values: Vec<_> = (grid.active.iter())
                .map(|&place| degrees.polynomials(&recurrence, &grid.coordinates(place)))
                .collect();
            for own in 0..values.len() {
                let mut panel: Vec<_> = values.iter().map(|at| Lanes::splat(at[own])).collect();
                grid.on_active.values_to_orthonormal(&mut panel);
                let terms = values.iter().zip(&grid.lagrange_norms);
                let size: f64 = terms.map(|(at, norm)| at[own].abs() * norm).sum();
                for (other, found) in panel.iter().enumerate() {
                    let miss = found.0[0] - f64::from(own == other);
                    assert!(
                        miss.abs() < 1e-12 * size,
                        "{distribution:?}: {miss:e}, {size:e}"
                    );
                }
            }
        }
    }

    #[test]
    fn the_margin_holds_just_the_indices_with_all_below_them_in_the_set() {
        for (grid, _) in grids() {
            let has = |index: &MultiIndex| grid.levels.indices().contains(index);
            for levels in (0..70).flat_map(|a| (0..36).map(move |k| [a, k / 6, k % 6])) {
                let index = MultiIndex::new(&levels);
                let is_supported =
                    (index.support()).all(|(m, level)| has(&index.with_degree(m, level - 1)));
                assert_eq!(
                    grid.margin.contains_key(&index),
                    is_supported && !has(&index)
                );
            }
        }
    }

    #[test]
    fn a_grid_ends_at_its_limits() {
        let grid =
            |parameters| Grid::new(&Collocation::new(parameters, Distribution::uniform()).unwrap());
        let mut deep = grid(1);
        let added = (1..20).take_while(|&level| deep.add(&[MultiIndex::new(&[level])]));
        assert_eq!((added.count(), deep.len()), (6, Nodes::MOST));
        let mut wide = grid(Collocation::MAX_PARAMETERS);
        assert!(!wide.add(&Vec::from_iter(wide.margin.keys().cloned())));
        assert_eq!(wide.len(), 201);
    }
}
