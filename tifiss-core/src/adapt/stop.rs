//! When the loop ends.

use std::fmt;

use crate::scheme::{Limits, Outcome};

/// The conditions that end a run. The first that is met holds; without any, only the [`Limits`] do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stop {
    tolerance: Option<f64>,
    iterations: Option<usize>,
    dofs: Option<usize>,
    limits: Option<Limits>,
}

/// Why an iteration is the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The estimate is at most the tolerance.
    Tolerance,
    /// The requested number of iterations is done.
    Iterations,
    /// The requested number of dofs is reached.
    Dofs,
    /// The estimate is zero but for rounding, and meets the tolerance if there is one.
    ZeroEstimate,
    /// The limit on iterations is reached.
    IterationLimit,
    /// The next iteration would pass a limit on dofs.
    DofLimit,
    /// The marked edges are too short for floating point to halve.
    Resolution,
    /// Rounding errors are as large as the estimate, which refinement can therefore lower no further.
    Rounding,
    /// The next sparse grid would pass the limit on points, or on the nodes of one parameter.
    PointLimit,
    /// The next iteration would pass the limit on indices.
    IndexLimit,
}

impl Reason {
    /// Whether the run got what it was asked for, and did not give up.
    pub fn is_success(self) -> bool {
        matches!(
            self,
            Self::Tolerance | Self::Iterations | Self::Dofs | Self::ZeroEstimate
        )
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Tolerance => "tolerance",
            Self::Iterations => "iterations",
            Self::Dofs => "dofs",
            Self::ZeroEstimate => "zero-estimate",
            Self::IterationLimit => "iteration-limit",
            Self::DofLimit => "dof-limit",
            Self::IndexLimit => "index-limit",
            Self::Resolution => "resolution-limit",
            Self::Rounding => "rounding-limit",
            Self::PointLimit => "point-limit",
        })
    }
}

impl Stop {
    /// Stops once the estimate is at most this.
    pub fn at_tolerance(tolerance: f64) -> Self {
        Self::default().or_tolerance(tolerance)
    }

    /// Stops after this many iterations.
    pub fn after_iterations(iterations: usize) -> Self {
        Self::default().or_iterations(iterations)
    }

    /// Stops at the first iteration with at least this many dofs.
    pub fn at_dofs(dofs: usize) -> Self {
        Self::default().or_dofs(dofs)
    }

    /// Also stops once the estimate is at most this.
    pub fn or_tolerance(self, tolerance: f64) -> Self {
        Self {
            tolerance: Some(tolerance),
            ..self
        }
    }

    /// Also stops after this many iterations.
    pub fn or_iterations(self, iterations: usize) -> Self {
        Self {
            iterations: Some(iterations),
            ..self
        }
    }

    /// Also stops at the first iteration with at least this many dofs.
    pub fn or_dofs(self, dofs: usize) -> Self {
        Self {
            dofs: Some(dofs),
            ..self
        }
    }

    /// Sets the limits.
    pub fn within(self, limits: Limits) -> Self {
        Self {
            limits: Some(limits),
            ..self
        }
    }

    /// The limits that were set, or else the default ones, raised to make room for the conditions.
    pub fn limits(&self) -> Limits {
        let (default, room) = (Limits::default(), self.dofs.unwrap_or(0).saturating_mul(4));
        let limits = self.limits.unwrap_or(Limits {
            iterations: default.iterations.max(self.iterations.unwrap_or(0)),
            spatial_dofs: default.spatial_dofs.max(room),
            dofs: default.dofs.max(room),
            ..default
        });
        Limits {
            spatial_dofs: limits.spatial_dofs.min(Limits::MAX_SPATIAL_DOFS),
            ..limits
        }
    }

    /// Why the iteration with this number and outcome is the last, if it is.
    pub(super) fn reason(&self, number: usize, outcome: &Outcome) -> Option<Reason> {
        let meets_tolerance = self
            .tolerance
            .map(|tolerance| outcome.estimate() <= tolerance);
        let dofs = outcome.problems.primal.solution.dofs();
        let conditions = [
            (
                outcome.is_zero() && meets_tolerance != Some(false),
                Reason::ZeroEstimate,
            ),
            (meets_tolerance == Some(true), Reason::Tolerance),
            (
                self.iterations
                    .is_some_and(|iterations| number >= iterations),
                Reason::Iterations,
            ),
            (self.dofs.is_some_and(|wanted| dofs >= wanted), Reason::Dofs),
            (outcome.is_rounding(), Reason::Rounding),
            (number >= self.limits().iterations, Reason::IterationLimit),
        ];
        conditions
            .into_iter()
            .find(|condition| condition.0)
            .map(|condition| condition.1)
    }
}
