//! Random parameters y_m, coefficients a₀ + Σ y_m a_m, and the polynomials in y that the solution is expanded in.

mod collocation;
mod distribution;
mod expansion;
mod index;
mod nodes;
mod waves;

pub use collocation::{Collocation, Transform};
pub use distribution::Distribution;
pub(crate) use distribution::polynomials;
pub use expansion::Expansion;
pub(crate) use index::{Coupling, couplings};
pub use index::{IndexSet, MultiIndex};
pub use nodes::Nodes;
pub(crate) use waves::{Separable, Wave};

use crate::error::{Error, Result};
use crate::problem::Field;

/// The random part of a coefficient, and how its polynomial space starts and grows.
/// The mean a₀ is the [problem's](crate::Problem::diffusion).
#[derive(Clone, Debug)]
pub struct Random {
    expansion: Expansion,
    pub(crate) distribution: Distribution,
    pub(crate) start: IndexSet,
    lookahead: usize,
}

impl Random {
    /// The largest [`lookahead`](Self::lookahead).
    pub const MAX_LOOKAHEAD: usize = 1000;

    /// Starts from the constant and y₁, and looks one parameter ahead.
    pub fn new(expansion: Expansion, distribution: Distribution) -> Self {
        let start = IndexSet::constant().with([MultiIndex::new(&[1])]);
        Self {
            expansion,
            distribution,
            start,
            lookahead: 1,
        }
    }

    /// Sets the first index set.
    pub fn start(self, start: IndexSet) -> Result<Self> {
        match self
            .expansion
            .term_count()
            .filter(|&terms| terms < start.parameters())
        {
            None => Ok(Self { start, ..self }),
            Some(terms) => {
                let message = format!(
                    "is {}, but the expansion has {terms} term(s); lower it",
                    start.parameters()
                );
                Err(Error::argument("parameters", message))
            }
        }
    }

    /// Sets how many parameters beyond the active ones the detail set reaches.
    pub fn lookahead(self, lookahead: usize) -> Result<Self> {
        if lookahead > Self::MAX_LOOKAHEAD {
            return Err(Error::argument(
                "lookahead",
                format!("is {lookahead}; it may be at most {}", Self::MAX_LOOKAHEAD),
            ));
        }
        Ok(Self { lookahead, ..self })
    }

    /// The detail set Q: the neighbours of an index set, in lexicographic order.
    pub fn detail_set(&self, indices: &IndexSet) -> Vec<MultiIndex> {
        indices.neighbours(self.reach(indices))
    }

    /// The highest parameter of the detail set.
    pub(crate) fn reach(&self, indices: &IndexSet) -> usize {
        (indices.parameters() + self.lookahead)
            .min(self.expansion.term_count().unwrap_or(usize::MAX))
    }

    /// The terms a₁ … a_count, if each is a product of two waves.
    pub(crate) fn separable_terms(&self, count: usize) -> Option<Vec<Separable>> {
        self.expansion.separable(count, self.distribution)
    }

    /// The terms a₁ … a_count.
    pub fn terms(&self, count: usize) -> Vec<Field> {
        self.expansion.terms(count, self.distribution)
    }
}
