//! What solving and estimating produce.

use crate::estimate::{BoundaryTerm, Enclosed, Estimate};
use crate::problem::Pair;
use crate::random::{IndexSet, MultiIndex};
use crate::solution::Solution;
use crate::solve::GoalValue;

/// An estimate within this factor of a solution's rounding errors says nothing of the mesh.
pub(super) const ROUNDING: f64 = 4.0;
/// Rounding counts as zero only this far below the energy.
const ZERO: f64 = 1e-9;

/// The primal or the dual solution with its estimates.
#[derive(Clone, Debug)]
pub(crate) struct Estimated {
    pub solution: Solution,
    pub spatial: Estimate,
    /// A squared indicator for each index of the detail set.
    pub parametric: Vec<f64>,
    /// Collocation's parametric estimate, which is added to the spatial one as it is.
    pub surplus: Option<f64>,
    /// For a multilevel solution, the spatial estimate of each index on its own mesh.
    pub levels: Vec<Estimate>,
}

impl Estimated {
    pub fn parametric_square(&self) -> f64 {
        self.parametric.iter().fold(0.0, |sum, square| sum + square)
    }

    pub fn parametric_estimate(&self) -> f64 {
        (self.surplus).unwrap_or_else(|| self.parametric_square().sqrt())
    }

    pub fn total(&self) -> f64 {
        let spatial = self.spatial.value();
        if let Some(surplus) = self.surplus {
            spatial + surplus
        } else if self.parametric.is_empty() {
            spatial
        } else {
            (spatial * spatial + self.parametric_square()).sqrt()
        }
    }

    fn is_rounding(&self) -> bool {
        self.total() <= ROUNDING * self.solution.noise.energy
    }

    fn is_zero(&self) -> bool {
        self.is_rounding() && self.total() <= ZERO * self.solution.energy()
    }
}

/// The sparse grid of one iteration of collocation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SparseGrid {
    /// The index set P, whose indices give a level for each parameter.
    pub levels: IndexSet,
    /// The parameters of each of its points, in the order of their arrival.
    pub points: Vec<Vec<f64>>,
    /// Σ μ_z ‖L_z‖ over these points.
    pub spatial_indicator: f64,
    /// Σ τ_ν over the margin.
    pub parametric_indicator: f64,
    /// The triangles of the mesh, or of all points' meshes together.
    pub elements: usize,
    /// The same for the vertices.
    pub vertices: usize,
    /// How many deterministic problems the iteration has solved, on any mesh.
    pub solves: usize,
}

/// What collocation adds to an outcome.
#[derive(Clone, Debug)]
pub(crate) struct Collocated {
    pub grid: SparseGrid,
    /// The deterministic problem of the first point.
    pub first: Estimated,
    /// Whether points off the grid have shown an error that the margin does not see.
    pub is_blind: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub problems: Pair<Estimated>,
    pub goal: Option<GoalValue>,
    /// Zero without a goal.
    pub boundary: BoundaryTerm,
    /// `None` unless the estimates are bounds.
    pub enclosed: Option<Enclosed>,
    pub detail_set: Vec<MultiIndex>,
    /// Places in the detail set, largest indicator first.
    pub marked_indices: Vec<usize>,
    pub solver_steps: usize,
    pub collocated: Option<Collocated>,
}

impl Outcome {
    /// μ, or with a goal μζ.
    pub fn product(&self) -> f64 {
        self.problems.iter().map(Estimated::total).product()
    }

    pub fn estimate(&self) -> f64 {
        let quadrature = self.enclosed.as_ref().map_or(0.0, |own| own.quadrature);
        self.product() + self.boundary.value() + quadrature
    }

    /// The least estimate over its energy.
    pub fn relative_error(&self) -> f64 {
        self.problems
            .iter()
            .map(|own| own.total() / own.solution.energy())
            .fold(1.0, f64::min)
    }

    /// Whether refining would only chase rounding errors.
    pub fn is_rounding(&self) -> bool {
        self.problems.iter().any(Estimated::is_rounding) && self.boundary.value() <= self.product()
    }

    /// Whether the space holds the solution, or the goal's value, exactly.
    pub fn is_zero(&self) -> bool {
        self.is_rounding() && self.problems.iter().any(Estimated::is_zero)
    }

    /// What the primal and the dual squares count for: ζ² and μ², or just 1 without a goal.
    pub fn weights(&self) -> [f64; 2] {
        let Pair { primal, dual } = &self.problems;
        [
            dual.as_ref().map_or(1.0, Estimated::total).powi(2),
            primal.total().powi(2),
        ]
    }

    /// The sum of a primal and a dual square, each with its weight.
    pub fn weighted(&self, square: impl Fn(&Estimated) -> f64) -> f64 {
        self.problems
            .iter()
            .zip(self.weights())
            .map(|(problem, weight)| weight * square(problem))
            .sum()
    }
}
