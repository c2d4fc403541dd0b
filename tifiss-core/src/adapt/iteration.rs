//! What one pass of the loop produces.

use std::time::Duration;

use super::Reason;
use super::audit::{Unresolved, audit};
use crate::error::Result;
use crate::estimate::{Enclosure, Estimate};
use crate::random::MultiIndex;
use crate::scheme::{Estimated, Outcome, SparseGrid};
use crate::solution::Solution;

/// The time that each stage of an iteration took.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Timings {
    /// Assembly and solution.
    pub solve: Duration,
    /// The spatial and the parametric estimates.
    pub estimate: Duration,
    /// Marking, with the closure.
    pub mark: Duration,
    /// Making the next mesh or index set.
    pub refine: Duration,
}

/// One solution with its estimates.
#[derive(Clone, Debug)]
pub struct Iteration {
    number: usize,
    outcome: Outcome,
    marked_indices: Vec<MultiIndex>,
    timings: Timings,
    pub(super) stopped: Option<Reason>,
}

impl Iteration {
    pub(super) fn new(
        number: usize,
        outcome: Outcome,
        timings: Timings,
        stopped: Option<Reason>,
    ) -> Self {
        let marked_indices = outcome
            .marked_indices
            .iter()
            .map(|&place| outcome.detail_set[place].clone())
            .collect();
        Self {
            number,
            outcome,
            marked_indices,
            timings,
            stopped,
        }
    }

    fn primal(&self) -> &Estimated {
        &self.outcome.problems.primal
    }

    fn dual(&self) -> Option<&Estimated> {
        self.outcome.problems.dual.as_ref()
    }

    /// The number of this iteration, from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The solution.
    pub fn solution(&self) -> &Solution {
        &self.primal().solution
    }

    /// The dual solution, if there is a goal.
    pub fn dual_solution(&self) -> Option<&Solution> {
        Some(&self.dual()?.solution)
    }

    /// What the tolerance is compared with: the estimate of the energy error, or with a goal the product μζ
    /// plus the [boundary term](Self::boundary_estimate). A bound also has the effect of quadrature on the goal.
    pub fn estimate(&self) -> f64 {
        self.outcome.estimate()
    }

    /// An interval that holds the exact solution's energy √B(u, u), or with a goal G(u). There is one if the estimator
    /// is [`Equilibrated`](crate::estimate::Equilibrated), whose estimate is then a bound of the error.
    pub fn enclosure(&self) -> Option<Enclosure> {
        Some(self.outcome.enclosed.as_ref()?.enclosure)
    }

    /// The part of a goal's estimate that is due to interpolating the Dirichlet data; 0 without a goal.
    pub fn boundary_estimate(&self) -> f64 {
        self.outcome.boundary.value()
    }

    /// The estimate μ of the solution's energy error.
    pub fn primal_estimate(&self) -> f64 {
        self.primal().total()
    }

    /// The estimate ζ of the dual solution's energy error, if there is a goal.
    pub fn dual_estimate(&self) -> Option<f64> {
        self.dual().map(Estimated::total)
    }

    /// The spatial part of the primal estimate, with its indicators. Those of a multilevel solution are for the
    /// triangles of its [common mesh](Solution::mesh), among which each index's own are shared out by area.
    pub fn spatial(&self) -> &Estimate {
        &self.primal().spatial
    }

    /// That of each of a multilevel solution's [components](Solution::components), on the component's own mesh.
    pub fn spatial_by_index(&self) -> &[Estimate] {
        &self.primal().levels
    }

    /// The spatial part of the dual estimate, with its indicators.
    pub fn dual_spatial(&self) -> Option<&Estimate> {
        Some(&self.dual()?.spatial)
    }

    /// The parametric part of the primal estimate; 0 for a deterministic problem.
    pub fn parametric_estimate(&self) -> f64 {
        self.primal().parametric_estimate()
    }

    /// The grid, in collocation. Its reduced margin is the detail set.
    pub fn sparse_grid(&self) -> Option<&SparseGrid> {
        Some(&self.outcome.collocated.as_ref()?.grid)
    }

    /// Each index of the detail set with its squared primal indicator.
    pub fn parametric_indicators(&self) -> impl Iterator<Item = (&MultiIndex, f64)> {
        self.outcome
            .detail_set
            .iter()
            .zip(self.primal().parametric.iter().copied())
    }

    /// The marked part of the detail set, largest indicator first, whether or not it is added.
    pub fn marked_indices(&self) -> &[MultiIndex] {
        &self.marked_indices
    }

    /// G(u_h), if there is a goal.
    pub fn goal(&self) -> Option<f64> {
        self.outcome.goal.map(|goal| goal.value)
    }

    /// The steps of the iterative solver, the larger of primal and dual; 0 for a direct solve.
    pub fn solver_steps(&self) -> usize {
        self.outcome.solver_steps
    }

    /// Errors that rival the estimate though it does not see them: of a load that the quadrature misses, and of
    /// Dirichlet data that vary between the nodes. [`Quadrature::Adaptive`](crate::Quadrature::Adaptive) mends both.
    /// In a multilevel run, also those of random terms that the coarse mesh does not resolve.
    ///
    /// This takes about as long as an iteration, so ask it of the last one.
    pub fn unresolved(&self) -> Result<Vec<Unresolved>> {
        audit(&self.outcome)
    }

    /// The time of each stage.
    pub fn timings(&self) -> Timings {
        self.timings
    }

    /// Why this iteration is the last, if it is.
    pub fn stopped(&self) -> Option<Reason> {
        self.stopped
    }
}
