//! What one pass of the loop produces.

use std::time::Duration;

use super::Reason;
use crate::estimate::Estimate;
use crate::random::MultiIndex;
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

/// The primal or the dual solution with its estimates.
#[derive(Clone, Debug)]
pub(super) struct Estimated {
    pub solution: Solution,
    pub spatial: Estimate,
    /// A squared indicator for each index of the detail set.
    pub parametric: Vec<f64>,
}

impl Estimated {
    pub fn parametric_square(&self) -> f64 {
        self.parametric.iter().fold(0.0, |sum, square| sum + square)
    }

    pub fn total(&self) -> f64 {
        let spatial = self.spatial.value();
        if self.parametric.is_empty() {
            spatial
        } else {
            (spatial * spatial + self.parametric_square()).sqrt()
        }
    }
}

/// One solution with its estimates.
#[derive(Clone, Debug)]
pub struct Iteration {
    pub(super) number: usize,
    /// The primal problem, and with a goal the dual.
    pub(super) problems: Vec<Estimated>,
    pub(super) goal: Option<f64>,
    pub(super) detail_set: Vec<MultiIndex>,
    pub(super) marked_indices: Vec<MultiIndex>,
    pub(super) solver_steps: usize,
    pub(super) timings: Timings,
    pub(super) stopped: Option<Reason>,
}

impl Iteration {
    /// The number of this iteration, from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The solution.
    pub fn solution(&self) -> &Solution {
        &self.problems[0].solution
    }

    /// The dual solution, if there is a goal.
    pub fn dual_solution(&self) -> Option<&Solution> {
        Some(&self.problems.get(1)?.solution)
    }

    /// What the tolerance is compared with: the estimate of the energy error, or with a goal the product μζ.
    pub fn estimate(&self) -> f64 {
        self.problems.iter().map(Estimated::total).product()
    }

    /// The estimate μ of the solution's energy error.
    pub fn primal_estimate(&self) -> f64 {
        self.problems[0].total()
    }

    /// The estimate ζ of the dual solution's energy error, if there is a goal.
    pub fn dual_estimate(&self) -> Option<f64> {
        self.problems.get(1).map(Estimated::total)
    }

    /// The spatial part of the primal estimate, with its indicators.
    pub fn spatial(&self) -> &Estimate {
        &self.problems[0].spatial
    }

    /// The spatial part of the dual estimate, with its indicators.
    pub fn dual_spatial(&self) -> Option<&Estimate> {
        Some(&self.problems.get(1)?.spatial)
    }

    /// The parametric part of the primal estimate; 0 for a deterministic problem.
    pub fn parametric_estimate(&self) -> f64 {
        self.problems[0].parametric_square().sqrt()
    }

    /// Each index of the detail set with its squared primal indicator.
    pub fn parametric_indicators(&self) -> impl Iterator<Item = (&MultiIndex, f64)> {
        self.detail_set
            .iter()
            .zip(self.problems[0].parametric.iter().copied())
    }

    /// The marked part of the detail set, largest indicator first, whether or not it is added.
    pub fn marked_indices(&self) -> &[MultiIndex] {
        &self.marked_indices
    }

    /// G(u_h), if there is a goal.
    pub fn goal(&self) -> Option<f64> {
        self.goal
    }

    /// The steps of the iterative solver, the larger of primal and dual; 0 for a direct solve.
    pub fn solver_steps(&self) -> usize {
        self.solver_steps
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
