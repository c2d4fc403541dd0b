//! Schemes: the ways to treat the parameters, each with its own four stages of the adaptive loop.

mod galerkin;
mod limits;
mod method;
mod outcome;

pub(crate) use galerkin::Galerkin;
pub use limits::Limits;
pub use method::Choice;
pub(crate) use method::Method;
pub(crate) use outcome::{Estimated, Outcome};

use crate::error::Result;

/// A discrete space that can solve in itself, and grow.
pub(crate) trait Scheme {
    type Solved;
    type Marked;

    /// Refuses a problem that cannot be started on.
    fn start(&self, limits: Limits) -> Result<()>;

    fn solve(&mut self) -> Result<Self::Solved>;

    fn estimate(&self, solved: Self::Solved, iteration: usize) -> Result<Outcome>;

    /// Refuses an outcome that meets its tolerance only because the data went unseen.
    fn confirm(&self, outcome: &Outcome) -> Result<()>;

    fn mark(&self, outcome: &Outcome, iteration: usize) -> Result<Self::Marked>;

    fn refine(&mut self, outcome: &Outcome, marked: Self::Marked, limits: Limits) -> Growth;
}

/// What came of refining.
pub(crate) enum Growth {
    Grown,
    /// The new space passes a limit on dofs.
    TooLarge,
    /// The marked edges are too short to halve.
    TooFine,
}
