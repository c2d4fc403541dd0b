//! Multi-indices, sets of them, and the matrices G_m between two sets.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt;

use super::Distribution;
use super::distribution::polynomials;
use crate::error::{Error, Result};
use crate::hash;

/// The degree of a polynomial in each parameter. Indices compare lexicographically.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MultiIndex(
    /// The non-zero degrees by parameter. `Reverse` makes the derived order the lexicographic one.
    Vec<(Reverse<usize>, usize)>,
);

impl MultiIndex {
    /// The index with these degrees in y₁, y₂, … and 0 in the rest.
    pub fn new(degrees: &[usize]) -> Self {
        Self(
            (1..)
                .map(Reverse)
                .zip(degrees.iter().copied())
                .filter(|entry| entry.1 > 0)
                .collect(),
        )
    }

    /// The degree in y_m, with m counted from 1.
    pub fn degree(&self, m: usize) -> usize {
        self.support()
            .find(|entry| entry.0 == m)
            .map_or(0, |entry| entry.1)
    }

    /// Each parameter m in which the degree is not 0, with that degree.
    pub fn support(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.0.iter().map(|&(Reverse(m), degree)| (m, degree))
    }

    fn highest_parameter(&self) -> usize {
        self.0.last().map_or(0, |entry| entry.0.0)
    }

    pub(crate) fn with_degree(&self, m: usize, degree: usize) -> Self {
        let mut entries = self.0.clone();
        entries.retain(|entry| entry.0.0 != m);
        if degree > 0 {
            entries.insert(
                entries.partition_point(|entry| entry.0.0 < m),
                (Reverse(m), degree),
            );
        }
        Self(entries)
    }

    /// The indices that differ by one in a parameter up to `reach`, each with that parameter.
    fn neighbours(&self, reach: usize) -> impl Iterator<Item = (usize, Self)> {
        let lower = self
            .support()
            .map(|(m, degree)| (m, self.with_degree(m, degree - 1)));
        lower.chain((1..=reach).map(|m| (m, self.with_degree(m, self.degree(m) + 1))))
    }
}

/// The degrees up to the last that is not 0, as in `1 0 2`.
impl fmt::Display for MultiIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.degree(1))?;
        (2..=self.highest_parameter()).try_for_each(|m| write!(f, " {}", self.degree(m)))
    }
}

/// A finite set of indices in the order of their arrival. The first is always the zero index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IndexSet(Vec<MultiIndex>);

impl IndexSet {
    /// The most indices that [`complete`](Self::complete) gives. Adaptivity may go beyond.
    pub const MAX_COMPLETE: usize = 2000;
    /// The highest degree that [`complete`](Self::complete) takes. Adaptivity may go beyond.
    pub const MAX_DEGREE: usize = 100;

    /// The zero index alone: a deterministic problem's set.
    pub fn constant() -> Self {
        Self(vec![MultiIndex::default()])
    }

    /// All indices of at most this total degree in the first `parameters` parameters.
    pub fn complete(parameters: usize, degree: usize) -> Result<Self> {
        if degree > Self::MAX_DEGREE {
            return Err(Error::argument(
                "degree",
                format!("is {degree}; it may be at most {}", Self::MAX_DEGREE),
            ));
        }
        let size = (1..=degree).fold(1.0, |size, k| {
            size * (parameters as f64 + k as f64) / k as f64
        });
        if size > Self::MAX_COMPLETE as f64 {
            let most = Self::MAX_COMPLETE;
            let message = format!(
                "{degree} in {parameters} parameters gives over {most} indices; start with fewer"
            );
            return Err(Error::argument("degree", message));
        }
        Ok((0..degree).fold(Self::constant(), |set, _| {
            set.with(set.neighbours(parameters).into_iter().rev())
        }))
    }

    /// This set, followed by those of `more` that it lacks.
    pub fn with(&self, more: impl IntoIterator<Item = MultiIndex>) -> Self {
        let mut seen = HashSet::new();
        Self(
            self.0
                .iter()
                .cloned()
                .chain(more)
                .filter(|index| seen.insert(index.clone()))
                .collect(),
        )
    }

    /// The indices.
    pub fn indices(&self) -> &[MultiIndex] {
        &self.0
    }

    /// The highest parameter that any index uses.
    pub fn parameters(&self) -> usize {
        self.0
            .iter()
            .map(MultiIndex::highest_parameter)
            .max()
            .unwrap_or(0)
    }

    /// A 64-bit digest that does not depend on the order.
    pub fn digest(&self) -> u64 {
        let absorb = |state, (m, degree): (usize, usize)| {
            hash::absorb(hash::absorb(state, m as u64), degree as u64)
        };
        hash::unordered(self.0.len(), |k| self.0[k].support().fold(1, absorb))
    }

    pub(super) fn neighbours(&self, reach: usize) -> Vec<MultiIndex> {
        let own: HashSet<_> = self.0.iter().collect();
        let all = self
            .0
            .iter()
            .flat_map(|index| index.neighbours(reach))
            .map(|entry| entry.1);
        all.filter(|index| !own.contains(index))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// The recurrence coefficients up to one past the highest degree.
    pub(crate) fn recurrence(&self, distribution: Distribution) -> Vec<f64> {
        let highest = self
            .0
            .iter()
            .flat_map(MultiIndex::support)
            .map(|entry| entry.1)
            .max();
        distribution.recurrence(highest.unwrap_or(0) + 1)
    }

    /// Each index's polynomial at y. Parameters beyond the end of `y` are 0.
    pub(crate) fn polynomials(&self, recurrence: &[f64], y: &[f64]) -> Vec<f64> {
        let values: Vec<_> = (0..self.parameters())
            .map(|m| polynomials(recurrence, *y.get(m).unwrap_or(&0.0)))
            .collect();
        self.0
            .iter()
            .map(|index| {
                index
                    .support()
                    .map(|(m, degree)| values[m - 1][degree])
                    .product()
            })
            .collect()
    }
}

/// An entry of G_m: ⟨y_m P_row P_column⟩.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coupling {
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

/// The entries of G₁, G₂, … between some `rows` and the indices of a set, ordered by column.
pub(crate) fn couplings(
    rows: &[MultiIndex],
    set: &IndexSet,
    recurrence: &[f64],
) -> Vec<Vec<Coupling>> {
    let columns: HashMap<_, _> = set.0.iter().zip(0..).collect();
    let active = set.parameters();
    let terms = rows
        .iter()
        .map(MultiIndex::highest_parameter)
        .fold(active, usize::max);
    let mut couplings = vec![Vec::new(); terms];
    for (row, index) in rows.iter().enumerate() {
        for (m, neighbour) in index.neighbours(active) {
            if let Some(&column) = columns.get(&neighbour) {
                let value = recurrence[index.degree(m).min(neighbour.degree(m))];
                couplings[m - 1].push(Coupling { row, column, value });
            }
        }
    }
    couplings
        .iter_mut()
        .for_each(|entries| entries.sort_by_key(|entry| entry.column));
    couplings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_come_in_lexicographic_order() {
        let neighbours = IndexSet::complete(1, 1).unwrap().neighbours(3);
        let texts: Vec<_> = neighbours.iter().map(ToString::to_string).collect();
        assert_eq!(texts, ["0 0 1", "0 1", "1 0 1", "1 1", "2"]);
    }

    #[test]
    fn complete_sets_have_binomial_size_within_the_limit() {
        assert_eq!(IndexSet::complete(4, 3).unwrap().indices().len(), 35);
        assert_eq!(
            IndexSet::complete(usize::MAX, 0).unwrap(),
            IndexSet::constant()
        );
        assert!(IndexSet::complete(30, 30).is_err());
    }
}
