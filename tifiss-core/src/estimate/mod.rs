//! ESTIMATE: the paper's estimators of the spatial error, one for every degree, a guaranteed bound, and the trait for your own.
//!
//! Each but the bound serves plain, goal-oriented and random problems alike: it has a residual for each index of the
//! solution, and a dual solution is just another solution.

mod bubbles;
mod defects;
mod dirichlet;
mod elastic;
mod enriched;
mod equilibrated;
mod hats;
mod hierarchical;
mod local;

mod residual;
mod two_level;

pub(crate) use dirichlet::{BoundaryTerm, unseen_data};
pub use enriched::Enriched;
pub(crate) use equilibrated::Enclosed;
pub use equilibrated::{Enclosure, Equilibrated};
pub use hierarchical::Hierarchical;
pub use local::Local;
pub use two_level::TwoLevel;

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::lanes::first_bad;
use crate::mesh::{Bisection, Edge, Mesh, Triangle};
use crate::parallel;
use crate::solution::Solution;
use equilibrated::Certificate;

/// Estimates the energy error of a solution. A closure `|solution: &Solution| …` is one too.
pub trait Estimator: Send + Sync {
    /// The estimate with its indicators. With a goal, it is called for the primal and for the dual solution.
    fn estimate(&self, solution: &Solution) -> Result<Estimate>;
}

impl<F: Fn(&Solution) -> Result<Estimate> + Send + Sync> Estimator for F {
    fn estimate(&self, solution: &Solution) -> Result<Estimate> {
        self(solution)
    }
}

/// What indicators belong to, and so what is marked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entities {
    /// A marked edge is bisected.
    Edges,
    /// A marked triangle has its reference edge bisected.
    Elements,
}

/// An error estimate, and a squared indicator for each edge or for each triangle.
#[derive(Clone, Debug)]
pub struct Estimate {
    entities: Entities,
    squares: Vec<f64>,
    value: f64,
    /// What makes the value a guaranteed bound.
    pub(crate) certificate: Option<Arc<Certificate>>,
}

impl Estimate {
    /// The estimate whose square is the sum of these squared indicators, which are in the mesh's order.
    pub fn new(entities: Entities, squares: Vec<f64>) -> Self {
        Self {
            entities,
            value: parallel::sum(squares.len(), |k| squares[k]).sqrt(),
            squares,
            certificate: None,
        }
    }

    /// The same indicators with another estimate, which is not taken for a bound.
    pub fn with_value(self, value: f64) -> Self {
        Self {
            value,
            certificate: None,
            ..self
        }
    }

    /// Whether the value is a guaranteed bound, as that of [`Equilibrated`] is.
    pub fn is_bound(&self) -> bool {
        self.certificate.is_some()
    }

    /// The estimate of the energy error.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// What the indicators belong to.
    pub fn entities(&self) -> Entities {
        self.entities
    }

    /// The squared indicators.
    pub fn squares(&self) -> &[f64] {
        &self.squares
    }

    /// A squared indicator for each triangle. For edge indicators, it is the sum over the triangle's edges.
    pub fn squares_on_elements(&self, mesh: &Mesh) -> Vec<f64> {
        match self.entities {
            Entities::Elements => self.squares.clone(),
            Entities::Edges => parallel::collect(mesh.triangle_count(), |t| {
                mesh.edges[t]
                    .iter()
                    .map(|&edge| self.squares[edge as usize])
                    .sum()
            }),
        }
    }

    /// The sum of the squares of what a bisection cuts.
    pub(crate) fn bisected_square(&self, mesh: &Mesh, bisection: &Bisection) -> f64 {
        let is_cut = |k: usize| match self.entities {
            Entities::Edges => bisection.contains(Edge(k as u32)),
            Entities::Elements => bisection.divides(mesh, Triangle(k as u32)),
        };
        parallel::sum(self.squares.len(), |k| {
            if is_cut(k) { self.squares[k] } else { 0.0 }
        })
    }

    /// Adds a square for each of some sides.
    pub(crate) fn add_on_sides(&mut self, mesh: &Mesh, squares: &[(u32, f64)]) {
        for &(side, square) in squares {
            let place = match self.entities {
                Entities::Edges => mesh.edge_of(side),
                Entities::Elements => side / 3,
            };
            self.squares[place as usize] += square;
        }
        self.value = libm::hypot(
            self.value,
            squares.iter().map(|own| own.1).sum::<f64>().sqrt(),
        );
    }

    /// Refuses what cannot be marked.
    pub(crate) fn checked(self, mesh: &Mesh) -> Result<Self> {
        let wanted = if self.entities == Entities::Edges {
            mesh.edge_count()
        } else {
            mesh.triangle_count()
        };
        if self.squares.len() != wanted {
            let message = format!(
                "gave {} indicators; it must give {wanted}",
                self.squares.len()
            );
            return Err(Error::argument("the estimator", message));
        }
        let good = |value: f64| (0.0..f64::INFINITY).contains(&value);
        let pieces = parallel::pieces(wanted, |range| first_bad(&self.squares[range], good));
        if pieces.iter().any(Option::is_some) || !good(self.value) {
            return Err(Error::Arithmetic(
                "an error indicator is negative, infinite or NaN",
            ));
        }
        Ok(self)
    }
}
