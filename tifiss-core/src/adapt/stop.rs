//! When the loop ends.

use std::fmt;

/// The conditions that end a run. The first that is met holds; without any, only the [`Limits`] do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stop {
    tolerance: Option<f64>,
    iterations: Option<usize>,
    dofs: Option<usize>,
    limits: Option<Limits>,
}

/// Sizes that a run never goes beyond, so that a hopeless tolerance ends before memory does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The number of iterations.
    pub iterations: usize,
    /// Unknowns of one index.
    pub spatial_dofs: usize,
    /// Unknowns of all indices. It also bounds spatial unknowns times the terms of a random coefficient.
    pub dofs: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            iterations: 500,
            spatial_dofs: 5_000_000,
            dofs: 64_000_000,
        }
    }
}

impl Limits {
    /// Spatial unknowns beyond this would overflow the mesh's 32-bit numbers.
    pub const MAX_SPATIAL_DOFS: usize = 100_000_000;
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
    /// The estimate is zero, but for rounding.
    ZeroEstimate,
    /// The limit on iterations is reached.
    IterationLimit,
    /// The next iteration would pass a limit on dofs.
    DofLimit,
    /// The marked edges are too short for floating point to halve.
    Resolution,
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
            Self::Resolution => "resolution-limit",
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
        });
        Limits {
            spatial_dofs: limits.spatial_dofs.min(Limits::MAX_SPATIAL_DOFS),
            ..limits
        }
    }

    pub(super) fn reason(
        &self,
        number: usize,
        dofs: usize,
        estimate: f64,
        is_zero: bool,
    ) -> Option<Reason> {
        let conditions = [
            (is_zero, Reason::ZeroEstimate),
            (
                self.tolerance
                    .is_some_and(|tolerance| estimate <= tolerance),
                Reason::Tolerance,
            ),
            (
                self.iterations
                    .is_some_and(|iterations| number >= iterations),
                Reason::Iterations,
            ),
            (self.dofs.is_some_and(|wanted| dofs >= wanted), Reason::Dofs),
            (number >= self.limits().iterations, Reason::IterationLimit),
        ];
        conditions
            .into_iter()
            .find(|condition| condition.0)
            .map(|condition| condition.1)
    }
}
