//! The rules of marking that do not depend on how many meshes there are.

use super::method::{Choice, Method};
use super::outcome::{Estimated, Outcome};
use crate::error::{Error, Result};
use crate::estimate::Entities;
use crate::mark::{Indicators, Marker, Order, Positions, marked_by};
use crate::mesh::{Edge, Mesh, Triangle};
use crate::problem::Pair;

/// Of the product μζ and the boundary term, one is marked for unless the other is this many times as large.
const DOMINANCE: f64 = 4.0;

pub(super) struct Rules<'a> {
    pub method: &'a Method,
    pub outcome: &'a Outcome,
    pub iteration: usize,
}

impl Rules<'_> {
    /// Marks by the primal squares, or with a goal by the primal and the dual ones.
    pub fn mark(
        &self,
        marker: &dyn Marker,
        positions: Positions,
        squares: Pair<&[f64]>,
    ) -> Result<Vec<usize>> {
        let indicators = squares.map(|squares| self.indicators(squares, positions));
        match &indicators.dual {
            None => marked_by(marker, &indicators.primal),
            Some(dual) => self.method.goal_marking.mark(
                marker,
                [&indicators.primal, dual],
                &self.outcome.weights(),
            ),
        }
    }

    /// The marked places of the detail set, largest indicator first.
    pub fn indices(&self) -> Result<Vec<usize>> {
        if self.outcome.detail_set.is_empty() {
            return Ok(Vec::new());
        }
        let squares = self
            .outcome
            .problems
            .as_ref()
            .map(|own| &own.parametric[..]);
        let marked = self.mark(&*self.method.parametric_marker, Positions::None, squares)?;
        Ok(self.largest_first(marked))
    }

    /// Sorts ascending places of the detail set.
    pub fn largest_first(&self, mut places: Vec<usize>) -> Vec<usize> {
        // Rounded, so that equal indicators keep their lexicographic order.
        places.sort_by_key(|&k| std::cmp::Reverse(self.parametric_square(k).to_bits() >> 36));
        places
    }

    /// Whether the estimator's indicators count beside a goal's boundary term.
    pub fn marks_inside(&self) -> bool {
        DOMINANCE * self.outcome.product() >= self.outcome.boundary.value()
    }

    /// The edges that a goal's boundary term marks on the mesh with the Dirichlet data.
    pub fn on_boundary(&self, mesh: &Mesh) -> Result<Vec<Edge>> {
        let boundary = &self.outcome.boundary;
        if DOMINANCE * boundary.value() <= self.outcome.product() {
            return Ok(Vec::new());
        }
        let squares = boundary.on_edges(mesh);
        let indicators = self.indicators(&squares, Positions::On(mesh, Entities::Edges));
        let marked = marked_by(&*self.method.chosen_marker(), &indicators)?;
        Ok(marked.into_iter().map(|place| Edge(place as u32)).collect())
    }

    /// Whether the marked indices gain more than the marked edges, given the sum of a problem's squared indicators over
    /// what those would bisect.
    pub fn prefers_indices(&self, bisected_square: impl Fn(&Estimated) -> f64) -> bool {
        let outcome = self.outcome;
        let (parametric, spatial) = match self.method.chosen_choice() {
            Choice::Estimate => (
                outcome.weighted(Estimated::parametric_square),
                outcome.weighted(|problem| problem.spatial.value().powi(2)),
            ),
            Choice::Reduction | Choice::Both => (
                outcome
                    .marked_indices
                    .iter()
                    .map(|&place| self.parametric_square(place))
                    .sum(),
                outcome.weighted(bisected_square),
            ),
        };
        parametric > spatial + outcome.boundary.value().powi(2)
    }

    fn parametric_square(&self, place: usize) -> f64 {
        self.outcome.weighted(|problem| problem.parametric[place])
    }

    fn indicators<'b>(&self, squares: &'b [f64], positions: Positions<'b>) -> Indicators<'b> {
        Indicators {
            squares,
            order: Order {
                ties: self.method.ties,
                iteration: self.iteration,
                positions,
            },
        }
    }
}

/// The edge that a marked place stands for.
pub(super) fn edge_of(mesh: &Mesh, entities: Entities, place: usize) -> Edge {
    match entities {
        Entities::Edges => Edge(place as u32),
        Entities::Elements => mesh.sides(Triangle(place as u32))[0],
    }
}

pub(super) fn nothing_marked() -> Error {
    Error::argument(
        "the marking strategy",
        "marked nothing; it must mark at least one place",
    )
}
