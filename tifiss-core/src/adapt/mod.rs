//! The adaptive loop: SOLVE, ESTIMATE, MARK, REFINE.

mod iteration;
mod step;
mod stop;

use std::fmt;
use std::sync::Arc;

pub use iteration::{Iteration, Timings};
pub use step::Iterations;
pub use stop::{Limits, Reason, Stop};

use crate::element::Element;
use crate::error::Result;
use crate::estimate::{Estimator, Local, TwoLevel};
use crate::mark::{Doerfler, GoalMarking, Marker, Ties};
use crate::mesh::{Mesh, Refinement};
use crate::problem::{Conditions, Goal, Problem};
use crate::random::{IndexSet, Random};
use crate::solution::Solution;
use crate::solve::{self, Solver};
use crate::space::Space;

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

/// A problem on a coarse mesh, with the method that solves it.
///
/// The defaults are P1, the two-level estimator on edges (for P2 the local one), Dörfler marking with θ = 0.5 in
/// space and 0.9 in the parameters, and newest vertex bisection.
#[derive(Clone)]
pub struct Adaptive {
    mesh: Arc<Mesh>,
    problem: Arc<Problem>,
    goal: Option<Goal>,
    random: Option<Random>,
    element: Element,
    estimator: Option<Arc<dyn Estimator>>,
    marker: Arc<dyn Marker>,
    parametric_marker: Arc<dyn Marker>,
    ties: Ties,
    refinement: Refinement,
    goal_marking: GoalMarking,
    choice: Choice,
    solver: Solver,
    solver_steps: usize,
}

impl Adaptive {
    /// The default method for a problem.
    pub fn new(mesh: Mesh, problem: Problem) -> Self {
        Self {
            mesh: Arc::new(mesh),
            problem: Arc::new(problem),
            goal: None,
            random: None,
            element: Element::default(),
            estimator: None,
            marker: Arc::new(Doerfler { theta: 0.5 }),
            parametric_marker: Arc::new(Doerfler { theta: 0.9 }),
            ties: Ties::default(),
            refinement: Refinement::default(),
            goal_marking: GoalMarking::default(),
            choice: Choice::default(),
            solver: Solver::default(),
            solver_steps: 1000,
        }
    }

    /// Starts from another mesh.
    pub fn mesh(self, mesh: Mesh) -> Self {
        Self {
            mesh: Arc::new(mesh),
            ..self
        }
    }

    /// Adapts for the error in a goal, not in the energy norm.
    pub fn goal(self, goal: Goal) -> Self {
        Self {
            goal: Some(goal),
            ..self
        }
    }

    /// Adds random terms to the coefficient.
    pub fn random(self, random: Random) -> Self {
        Self {
            random: Some(random),
            ..self
        }
    }

    /// Sets the element.
    pub fn element(self, element: Element) -> Self {
        Self { element, ..self }
    }

    /// Sets the spatial estimator.
    pub fn estimator(self, estimator: impl Estimator + 'static) -> Self {
        Self {
            estimator: Some(Arc::new(estimator)),
            ..self
        }
    }

    /// Sets the strategy that marks edges or triangles.
    pub fn marker(self, marker: impl Marker + 'static) -> Self {
        Self {
            marker: Arc::new(marker),
            ..self
        }
    }

    /// Sets the strategy that marks indices.
    pub fn parametric_marker(self, marker: impl Marker + 'static) -> Self {
        Self {
            parametric_marker: Arc::new(marker),
            ..self
        }
    }

    /// Sets the order of tied indicators.
    pub fn ties(self, ties: Ties) -> Self {
        Self { ties, ..self }
    }

    /// Sets the bisection rule.
    pub fn refinement(self, refinement: Refinement) -> Self {
        Self { refinement, ..self }
    }

    /// Sets how primal and dual marking combine.
    pub fn goal_marking(self, goal_marking: GoalMarking) -> Self {
        Self {
            goal_marking,
            ..self
        }
    }

    /// Sets how a random problem chooses between mesh and indices.
    pub fn choose(self, choice: Choice) -> Self {
        Self { choice, ..self }
    }

    /// Sets the iterative solver of a random problem.
    pub fn solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// Sets how many steps the iterative solver may take; 1000 by default.
    pub fn solver_steps(self, solver_steps: usize) -> Self {
        Self {
            solver_steps,
            ..self
        }
    }

    /// Checks the boundary rules, and all data on the coarse mesh, without solving.
    pub fn check(&self) -> Result<()> {
        Conditions::new(&self.problem, &self.mesh).check()?;
        let space = self.first_space();
        self.problems()
            .iter()
            .try_for_each(|problem| space.check(problem))
    }

    /// The iterations, each computed when it is asked for. They end after the first error.
    pub fn iterations(&self, stop: Stop) -> Iterations {
        Iterations::new(self.clone(), stop)
    }

    /// Runs the loop, and returns its last iteration.
    pub fn run(&self, stop: Stop) -> Result<Iteration> {
        let mut iterations = self.iterations(stop);
        loop {
            let iteration = iterations.step()?;
            if iteration.stopped.is_some() {
                return Ok(iteration);
            }
        }
    }

    /// Solves once on the given mesh and first index set, without estimating. With a goal, G(u_h) comes too.
    pub fn solve(&self) -> Result<(Solution, Option<f64>)> {
        Conditions::new(&self.problem, &self.mesh).check()?;
        let space = Arc::new(self.first_space());
        let mut solved = solve::solve(
            &space,
            &self.problems(),
            Vec::new(),
            (self.solver, self.solver_steps),
            space.indices.parameters(),
        )?;
        Ok((
            solved.solutions.swap_remove(0),
            self.goal.as_ref().map(|_| solved.goal[0]),
        ))
    }

    fn first_space(&self) -> Space {
        let indices = self
            .random
            .as_ref()
            .map_or_else(IndexSet::constant, |random| random.start.clone());
        Space::new(
            self.mesh.clone(),
            self.element,
            self.random.clone(),
            indices,
        )
    }

    /// The primal problem, and with a goal the dual.
    fn problems(&self) -> Vec<Arc<Problem>> {
        [self.problem.clone()]
            .into_iter()
            .chain(
                self.goal
                    .iter()
                    .map(|goal| Arc::new(self.problem.dual(goal))),
            )
            .collect()
    }

    fn chosen_estimator(&self) -> Arc<dyn Estimator> {
        self.estimator
            .clone()
            .unwrap_or_else(|| match self.element {
                Element::P1 => Arc::new(TwoLevel::on_edges()),
                Element::P2 => Arc::new(Local::default()),
            })
    }
}

impl fmt::Debug for Adaptive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Adaptive")
            .field("mesh", &self.mesh)
            .field("element", &self.element)
            .finish_non_exhaustive()
    }
}
