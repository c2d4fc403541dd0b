//! A problem together with every choice of how to solve it.

use std::collections::HashMap;
use std::sync::Arc;

use crate::element::Element;
use crate::error::Result;
use crate::estimate::{Enriched, Estimator, Local, TwoLevel};
use crate::mark::{Doerfler, GoalMarking, Marker, Ties};
use crate::mesh::{Mesh, Refinement};
use crate::problem::{Goal, Pair, Problem};
use crate::random::{Collocation, MultiIndex, Random};
use crate::solve::{GoalValue, Solver};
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
    /// Neither: the spatial marker marks edges and indices in one list, and both grow. It needs [`Levels::Multi`].
    Both,
}

/// How many meshes a random problem has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Levels {
    /// One, which all indices share.
    #[default]
    Single,
    /// One for each index, refined from the coarse mesh by newest vertex bisection. New indices start on the coarse
    /// mesh and are judged on it, so it must resolve the terms that matter.
    Multi,
}

/// Refinements of the coarse mesh for a multilevel run to start on.
#[derive(Clone)]
pub(crate) struct FirstMeshes {
    pub own: HashMap<MultiIndex, Arc<Mesh>>,
    pub others: Arc<Mesh>,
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
    /// `None` for the default of the levels.
    pub choice: Option<Choice>,
    pub levels: Levels,
    pub first_meshes: Option<FirstMeshes>,
    pub solver: Solver,
    pub solver_steps: usize,
}

impl Method {
    pub fn new(mesh: Mesh, problem: Problem) -> Self {
        Self {
            mesh: Arc::new(mesh),
            element: if problem.is_elastic() {
                Element::P4
            } else {
                Element::default()
            },
            problem: Arc::new(problem),
            goal: None,
            random: None,
            collocation: None,
            quadrature: Quadrature::default(),
            estimator: None,
            marker: None,
            parametric_marker: Arc::new(Doerfler { theta: 0.9 }),
            ties: Ties::default(),
            refinement: Refinement::default(),
            goal_marking: GoalMarking::default(),
            choice: None,
            levels: Levels::default(),
            first_meshes: None,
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

    /// Refuses a goal that the quadrature has not seen.
    pub fn check_goal_is_seen(&self, value: Option<GoalValue>) -> Result<()> {
        match (&self.goal, value) {
            (Some(goal), Some(value)) => goal.check_seen(value.of_one),
            _ => Ok(()),
        }
    }

    pub fn chosen_choice(&self) -> Choice {
        self.choice.unwrap_or(match self.levels {
            Levels::Single => Choice::default(),
            Levels::Multi => Choice::Both,
        })
    }

    pub fn check_goal(&self) -> Result<()> {
        (self.goal.iter()).try_for_each(|goal| goal.check_axes(self.problem.axes().len()))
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
                _ if self.problem.is_elastic() => Arc::new(Enriched::on_edges()),
                Element::P1 => Arc::new(TwoLevel::on_edges()),
                Element::P2 => Arc::new(Local::default()),
                _ => Arc::new(Enriched::on_edges()),
            })
    }
}
