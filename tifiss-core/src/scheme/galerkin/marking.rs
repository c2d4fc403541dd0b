//! Marks edges and indices, and chooses between the two.

use crate::error::{Error, Result};
use crate::estimate::Entities;
use crate::mark::{Indicators, Marker, Order, marked_by};
use crate::mesh::{Bisection, Edge, Mesh, Triangle};
use crate::parallel;
use crate::scheme::{Choice, Estimated, Method, Outcome};

/// Of the product μζ and the boundary term, one is marked for unless the other is this many times as large.
const DOMINANCE: f64 = 4.0;

/// What grows next.
pub(crate) enum Marked {
    Edges(Bisection),
    /// Those that the outcome has marked.
    Indices,
}

pub(super) struct Marking<'a> {
    pub method: &'a Method,
    pub mesh: &'a Mesh,
    pub outcome: &'a Outcome,
    pub iteration: usize,
}

impl Marking<'_> {
    /// The marked places of the detail set, largest indicator first.
    pub fn indices(&self) -> Result<Vec<usize>> {
        if self.outcome.detail_set.is_empty() {
            return Ok(Vec::new());
        }
        let mut marked = self.mark(&*self.method.parametric_marker, None, |problem| {
            &problem.parametric
        })?;
        // Rounded, so that equal indicators keep their lexicographic order.
        marked.sort_by_key(|&k| std::cmp::Reverse(self.parametric_square(k).to_bits() >> 36));
        Ok(marked)
    }

    pub fn choose(&self) -> Result<Marked> {
        let edges = self.edges()?;
        let has_indices = !self.outcome.marked_indices.is_empty();
        match (!edges.is_empty()).then(|| self.mesh.closure(edges)) {
            Some(bisection)
                if has_indices && self.parametric_gain() > self.spatial_gain(&bisection) =>
            {
                Ok(Marked::Indices)
            }
            Some(bisection) => Ok(Marked::Edges(bisection)),
            None if has_indices => Ok(Marked::Indices),
            None => Err(Error::argument(
                "the marking strategy",
                "marked nothing; it must mark at least one place",
            )),
        }
    }

    fn edges(&self) -> Result<Vec<Edge>> {
        let (product, boundary) = (self.outcome.product(), &self.outcome.boundary);
        let (marker, mut edges) = (&*self.method.chosen_marker(), Vec::new());
        if DOMINANCE * product >= boundary.value() {
            let entities = self.outcome.problems.primal.spatial.entities();
            let marked = self.mark(marker, Some(entities), |problem| problem.spatial.squares())?;
            edges.extend(marked.into_iter().map(|place| match entities {
                Entities::Edges => Edge(place as u32),
                Entities::Elements => self.mesh.sides(Triangle(place as u32))[0],
            }));
        }
        if DOMINANCE * boundary.value() > product {
            let indicators = Indicators {
                squares: &boundary.on_edges(self.mesh),
                order: self.order(Some(Entities::Edges)),
            };
            edges.extend(
                marked_by(marker, &indicators)?
                    .into_iter()
                    .map(|place| Edge(place as u32)),
            );
        }
        Ok(edges)
    }

    fn order(&self, entities: Option<Entities>) -> Order<'_> {
        Order {
            ties: self.method.ties,
            iteration: self.iteration,
            positions: entities.map(|entities| (self.mesh, entities)),
        }
    }

    /// Marks by the primal squares, or with a goal by the primal and the dual ones.
    fn mark(
        &self,
        marker: &dyn Marker,
        entities: Option<Entities>,
        squares: fn(&Estimated) -> &[f64],
    ) -> Result<Vec<usize>> {
        let indicators = self.outcome.problems.as_ref().map(|problem| Indicators {
            squares: squares(problem),
            order: self.order(entities),
        });
        match &indicators.dual {
            None => marked_by(marker, &indicators.primal),
            Some(dual) => self.method.goal_marking.mark(
                marker,
                [&indicators.primal, dual],
                &self.outcome.weights(),
            ),
        }
    }

    fn parametric_square(&self, place: usize) -> f64 {
        self.outcome.weighted(|problem| problem.parametric[place])
    }

    fn parametric_gain(&self) -> f64 {
        match self.method.choice {
            Choice::Estimate => self.outcome.weighted(Estimated::parametric_square),
            Choice::Reduction => self
                .outcome
                .marked_indices
                .iter()
                .map(|&place| self.parametric_square(place))
                .sum(),
        }
    }

    fn spatial_gain(&self, bisection: &Bisection) -> f64 {
        let inside = self.outcome.weighted(|Estimated { spatial, .. }| {
            let is_cut = |k: usize| match spatial.entities() {
                Entities::Edges => bisection.contains(Edge(k as u32)),
                Entities::Elements => bisection.divides(self.mesh, Triangle(k as u32)),
            };
            match self.method.choice {
                Choice::Estimate => spatial.value().powi(2),
                Choice::Reduction => parallel::sum(spatial.squares().len(), |k| {
                    if is_cut(k) { spatial.squares()[k] } else { 0.0 }
                }),
            }
        });
        inside + self.outcome.boundary.value().powi(2)
    }
}
