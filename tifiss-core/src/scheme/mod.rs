//! Schemes: the ways to treat the parameters, each with its own four stages of the adaptive loop.

mod collocation;
mod galerkin;
mod limits;
mod marking;
mod method;
mod multilevel;
mod outcome;

pub(crate) use collocation::Collocator;
pub(crate) use galerkin::Galerkin;
pub use limits::Limits;
pub use method::{Choice, Levels};
pub(crate) use method::{FirstMeshes, Method};
pub(crate) use multilevel::{Multilevel, unseen_term};
pub use outcome::SparseGrid;
pub(crate) use outcome::{Collocated, Estimated, Outcome};

use crate::error::Result;

/// A discrete space that can solve in itself, and grow.
pub(crate) trait Scheme {
    type Solved;
    type Marked;

    /// Refuses a problem that cannot be started on.
    fn start(&self, limits: Limits) -> Result<()>;

    fn solve(&mut self) -> Result<Self::Solved>;

    fn estimate(&mut self, solved: Self::Solved, iteration: usize) -> Result<Outcome>;

    /// Takes a closer look at an outcome that would be the last, and may raise its estimate.
    fn review(&mut self, _: &mut Outcome) -> Result<()> {
        Ok(())
    }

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
    /// It passes the limit on indices.
    TooManyIndices,
    /// The marked edges are too short to halve.
    TooFine,
    /// The new sparse grid passes a limit on points.
    TooMany,
}
