//! The adaptive loop: SOLVE, ESTIMATE, MARK, REFINE.

mod audit;
mod iteration;
mod step;
mod stop;

use std::fmt;
use std::sync::Arc;

pub use audit::Unresolved;
pub use iteration::{Iteration, Timings};
pub use step::Iterations;
pub use stop::{Reason, Stop};

use crate::element::Element;
use crate::error::{Error, Result};
use crate::estimate::Estimator;
use crate::mark::{GoalMarking, Marker, Ties};
use crate::mesh::{Mesh, Refinement};
use crate::problem::{Goal, Problem};
use crate::random::{Collocation, Random};
use crate::scheme::{Choice, Collocator, FirstMeshes, Galerkin, Levels, Method, Multilevel};
use crate::solution::Solution;
use crate::solve::Solver;
use crate::space::Quadrature;

/// A problem on a coarse mesh, with the method that solves it.
///
/// The defaults are P1; the two-level estimator on edges, for P2 the local one, and above that the enriched one on
/// edges; Dörfler marking with the [element's θ](Element::default_theta) in space and 0.9 in the parameters; and
/// newest vertex bisection. Elasticity has P4, and the enriched estimator at any degree.
#[derive(Clone)]
pub struct Adaptive(Method);

impl Adaptive {
    /// The default method for a problem.
    pub fn new(mesh: Mesh, problem: Problem) -> Self {
        Self(Method::new(mesh, problem))
    }

    /// Starts from another mesh.
    pub fn mesh(mut self, mesh: Mesh) -> Self {
        (self.0.mesh, self.0.first_meshes) = (Arc::new(mesh), None);
        self
    }

    /// Sets whether each index of a random problem has a mesh of its own.
    pub fn levels(mut self, levels: Levels) -> Self {
        self.0.levels = levels;
        self
    }

    /// Makes this a multilevel run that starts from the meshes of a multilevel solution, each refined uniformly some
    /// times. An index that the solution lacks starts from its coarse mesh, refined alike.
    pub fn meshes_of(mut self, solution: &Solution, refinements: usize) -> Result<Self> {
        let Some(parts) = &solution.parts else {
            return Err(Error::argument(
                "the solution",
                "has a single mesh; start from that with `mesh`",
            ));
        };
        let refined = |mesh: &Arc<Mesh>| {
            (0..refinements).fold(mesh.clone(), |mesh, _| {
                Arc::new(mesh.refine_uniformly(Refinement::NewestVertex))
            })
        };
        let meshes = parts.leaves.iter().map(|leaves| refined(&leaves.mesh));
        self.0.first_meshes = Some(FirstMeshes {
            own: solution
                .indices()
                .indices()
                .iter()
                .cloned()
                .zip(meshes)
                .collect(),
            others: refined(&parts.coarse.mesh),
        });
        self.0.mesh = parts.coarse.mesh.clone();
        Ok(self.levels(Levels::Multi))
    }

    /// Adapts for the error in a goal, not in the energy norm.
    pub fn goal(mut self, goal: Goal) -> Self {
        self.0.goal = Some(goal);
        self
    }

    /// Adds random terms to the coefficient.
    pub fn random(mut self, random: Random) -> Self {
        self.0.random = Some(random);
        self
    }

    /// Solves by collocation on a sparse grid, in which any datum may depend on the parameters. A goal is then
    /// recorded, and does not steer.
    pub fn collocation(mut self, collocation: Collocation) -> Self {
        self.0.collocation = Some(collocation);
        self
    }

    /// Sets the element.
    pub fn element(mut self, element: Element) -> Self {
        self.0.element = element;
        self
    }

    /// Sets how the load is integrated.
    pub fn quadrature(mut self, quadrature: Quadrature) -> Self {
        self.0.quadrature = quadrature;
        self
    }

    /// Sets the spatial estimator.
    pub fn estimator(mut self, estimator: impl Estimator + 'static) -> Self {
        self.0.estimator = Some(Arc::new(estimator));
        self
    }

    /// Sets the strategy that marks edges or triangles.
    pub fn marker(mut self, marker: impl Marker + 'static) -> Self {
        self.0.marker = Some(Arc::new(marker));
        self
    }

    /// Sets the strategy that marks indices.
    pub fn parametric_marker(mut self, marker: impl Marker + 'static) -> Self {
        self.0.parametric_marker = Arc::new(marker);
        self
    }

    /// Sets the order of tied indicators.
    pub fn ties(mut self, ties: Ties) -> Self {
        self.0.ties = ties;
        self
    }

    /// Sets the bisection rule.
    pub fn refinement(mut self, refinement: Refinement) -> Self {
        self.0.refinement = refinement;
        self
    }

    /// Sets how primal and dual marking combine.
    pub fn goal_marking(mut self, goal_marking: GoalMarking) -> Self {
        self.0.goal_marking = goal_marking;
        self
    }

    /// Sets how a random problem chooses between mesh and indices. On many meshes the default is [`Choice::Both`].
    pub fn choose(mut self, choice: Choice) -> Self {
        self.0.choice = Some(choice);
        self
    }

    /// Sets the iterative solver of a random problem.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.0.solver = solver;
        self
    }

    /// Sets how many steps the iterative solver may take; 1000 by default.
    pub fn solver_steps(mut self, solver_steps: usize) -> Self {
        self.0.solver_steps = solver_steps;
        self
    }

    /// Checks the boundary rules, and all data on the coarse mesh, without solving.
    pub fn check(&self) -> Result<()> {
        if self.0.levels == Levels::Multi && self.0.collocation.is_none() {
            Multilevel::new(self.0.clone()).check_rules()?;
        }
        match self.collocator() {
            Some(scheme) => scheme.check(),
            None => Galerkin::new(self.0.clone()).check(),
        }
    }

    fn collocator(&self) -> Option<Collocator> {
        let collocation = self.0.collocation.clone()?;
        Some(Collocator::new(self.0.clone(), collocation))
    }

    /// The iterations, each computed when it is asked for. They end after the first error.
    pub fn iterations(&self, stop: Stop) -> Iterations {
        Iterations::new(self.0.clone(), stop)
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
        if let Some(scheme) = self.collocator() {
            return scheme.solve_first();
        }
        let (solution, goal) = match self.0.levels {
            Levels::Single => {
                let mut scheme = Galerkin::new(self.0.clone());
                scheme.check_rules()?;
                let solved = scheme.solve_without_details()?;
                (solved.solutions.primal, solved.goal)
            }
            Levels::Multi => {
                let mut scheme = Multilevel::new(self.0.clone());
                scheme.check_rules()?;
                let solved = scheme.solve_without_details()?;
                (solved.problems.primal.solution, solved.goal)
            }
        };
        Ok((solution, goal.map(|goal| goal.value)))
    }
}

impl fmt::Debug for Adaptive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Adaptive")
            .field("mesh", &self.0.mesh)
            .field("element", &self.0.element)
            .finish_non_exhaustive()
    }
}
