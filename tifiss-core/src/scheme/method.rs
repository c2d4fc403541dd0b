//! A problem together with every choice of how to solve it.

use std::sync::Arc;

use crate::element::Element;
use crate::estimate::{Enriched, Estimator, Local, TwoLevel};
use crate::mark::{Doerfler, GoalMarking, Marker, Ties};
use crate::mesh::{Mesh, Refinement};
use crate::problem::{Goal, Pair, Problem};
use crate::random::{Collocation, Random};
use crate::solve::Solver;
use crate::space::Quadrature;

/// How a random problem chooses between refining the mesh and enlarging the index set. The mesh wins a draw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Choice {
    /// Version 1: by the larger of the spatial and the parametric estimate.
    Estimate,
    /// Version 2: by the larger sum of squared indicators over what would be refined or added.
    #[default]
    Reduction,
}

#[derive(Clone)]
pub(crate) struct Method {
    pub mesh: Arc<Mesh>,
    pub problem: Arc<Problem>,
    pub goal: Option<Goal>,
    pub random: Option<Random>,
    pub collocation: Option<Collocation>,
    pub element: Element,
    pub quadrature: Quadrature,
    /// `None` for the element's default.
    pub estimator: Option<Arc<dyn Estimator>>,
    /// `None` for Dörfler marking with the element's θ.
    pub marker: Option<Arc<dyn Marker>>,
    pub parametric_marker: Arc<dyn Marker>,
    pub ties: Ties,
    pub refinement: Refinement,
    pub goal_marking: GoalMarking,
    pub choice: Choice,
    pub solver: Solver,
    pub solver_steps: usize,
}

impl Method {
    pub fn new(mesh: Mesh, problem: Problem) -> Self {
        Self {
            mesh: Arc::new(mesh),
            problem: Arc::new(problem),
            goal: None,
            random: None,
            collocation: None,
            element: Element::default(),
            quadrature: Quadrature::default(),
            estimator: None,
            marker: None,
            parametric_marker: Arc::new(Doerfler { theta: 0.9 }),
            ties: Ties::default(),
            refinement: Refinement::default(),
            goal_marking: GoalMarking::default(),
            choice: Choice::default(),
            solver: Solver::default(),
            solver_steps: 1000,
        }
    }

    pub fn problems(&self) -> Pair<Arc<Problem>> {
        Pair {
            primal: self.problem.clone(),
            dual: self
                .goal
                .as_ref()
                .map(|goal| Arc::new(self.problem.dual(goal))),
        }
    }

    pub fn chosen_marker(&self) -> Arc<dyn Marker> {
        self.marker.clone().unwrap_or_else(|| {
            Arc::new(Doerfler {
                theta: self.element.default_theta(),
            })
        })
    }

    pub fn chosen_estimator(&self) -> Arc<dyn Estimator> {
        self.estimator
            .clone()
            .unwrap_or_else(|| match self.element {
                Element::P1 => Arc::new(TwoLevel::on_edges()),
                Element::P2 => Arc::new(Local::default()),
                _ => Arc::new(Enriched::on_edges()),
            })
    }
}
