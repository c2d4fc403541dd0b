//! Stochastic Galerkin on one mesh. A deterministic problem is its case of one index.

mod marking;

use std::sync::Arc;

use super::marking::Rules;
use super::{Choice, Estimated, Growth, Levels, Limits, Method, Outcome, Scheme};
use crate::error::{Error, Result};
use crate::estimate::{BoundaryTerm, Enclosed, unseen_data};
use crate::problem::Pair;
use crate::random::IndexSet;
use crate::solve::{self, GoalValue, Iterative, Solved, Start};
use crate::space::{Quadrature, Space};
use marking::Marked;

pub(crate) struct Galerkin {
    method: Method,
    space: Arc<Space>,
    starts: Option<Pair<Start>>,
}

impl Galerkin {
    pub fn new(method: Method) -> Self {
        let indices = method
            .random
            .as_ref()
            .map_or_else(IndexSet::constant, |random| random.start.clone());
        let space = Space {
            quadrature: method.quadrature,
            ..Space::new(
                method.mesh.clone(),
                method.element,
                method.random.clone(),
                indices,
            )
        };
        Self {
            method,
            space: Arc::new(space),
            starts: None,
        }
    }

    pub fn check_rules(&self) -> Result<()> {
        if self.method.chosen_choice() == Choice::Both && self.method.levels == Levels::Single {
            return Err(Error::argument(
                "marking edges and indices together",
                "needs a mesh for each index; choose by reduction or by estimate",
            ));
        }
        self.method.check_goal()?;
        self.space.check_rules(&self.method.problem)
    }

    /// Checks the boundary rules and all data, without solving.
    pub fn check(&self) -> Result<()> {
        self.check_rules()?;
        self.method
            .problems()
            .iter()
            .try_for_each(|problem| self.space.check(problem))
    }

    /// Solves with the active terms alone, so that no parametric estimate can follow.
    pub fn solve_without_details(&mut self) -> Result<Solved> {
        self.solve_with_terms(self.space.indices.parameters())
    }

    fn solve_with_terms(&mut self, terms: usize) -> Result<Solved> {
        let iterative = Iterative {
            solver: self.method.solver,
            most_steps: self.method.solver_steps,
        };
        solve::solve(
            &self.space,
            self.method.problems(),
            self.starts.take(),
            iterative,
            terms,
        )
    }

    fn fits(&self, limits: Limits) -> bool {
        let space = &self.space;
        // A term's matrix has longer rows at a higher degree.
        let per_node = space
            .width()
            .max(space.reach() * space.unknowns(&self.method.problem).size().div_ceil(6));
        let within = |unknowns: usize| {
            let nodes = space.burden(&self.method.problem, unknowns);
            nodes <= limits.spatial_dofs && nodes.saturating_mul(per_node) <= limits.dofs
        };
        within(space.unknowns(&self.method.problem).count())
            || within(space.free_nodes(&self.method.problem))
    }

    fn rules<'a>(&'a self, outcome: &'a Outcome, iteration: usize) -> Rules<'a> {
        Rules {
            method: &self.method,
            outcome,
            iteration,
        }
    }
}

/// The exact energy or goal, if the estimates are bounds.
fn enclose(problems: &Pair<Estimated>, goal: Option<GoalValue>) -> Result<Option<Enclosed>> {
    let Estimated {
        solution, spatial, ..
    } = &problems.primal;
    let Some(own) = &spatial.certificate else {
        return Ok(None);
    };
    match problems.dual.as_ref().zip(goal) {
        None => own.energy(solution).map(Some),
        Some((dual, goal)) => (dual.spatial.certificate.as_ref())
            .map(|other| own.goal(solution, (other, &dual.solution), goal.value))
            .transpose(),
    }
}

impl Scheme for Galerkin {
    type Solved = Solved;
    type Marked = Marked;

    fn start(&self, limits: Limits) -> Result<()> {
        self.check_rules()?;
        if self.fits(limits) {
            return Ok(());
        }
        Err(Error::argument(
            "the first mesh and index set",
            "pass the limit on dofs; start smaller, or raise the limit",
        ))
    }

    fn solve(&mut self) -> Result<Solved> {
        self.solve_with_terms(self.space.reach())
    }

    fn estimate(&mut self, solved: Solved, iteration: usize) -> Result<Outcome> {
        let (space, estimator) = (&self.space, self.method.chosen_estimator());
        let detail_set = space.detail_set();
        let parametric = match solved.details {
            Some(details) => details.indicators(space, &detail_set),
            None => solved.solutions.as_ref().map(|_| Vec::new()),
        };
        let problems = solved
            .solutions
            .zip(parametric)
            .try_map(|(solution, parametric)| {
                let mut spatial = estimator.estimate(&solution)?.checked(&space.mesh)?;
                if space.quadrature == Quadrature::Adaptive && !spatial.is_bound() {
                    spatial.add_on_sides(&space.mesh, &unseen_data(&solution)?);
                }
                Ok(Estimated {
                    solution,
                    spatial,
                    parametric,
                    surplus: None,
                    levels: Vec::new(),
                })
            })?;
        let primal = &problems.primal;
        let mut enclosed = enclose(&problems, solved.goal)?;
        let boundary = match &problems.dual {
            None => BoundaryTerm::default(),
            Some(dual) if dual.spatial.entities() != primal.spatial.entities() => {
                return Err(Error::argument(
                    "the estimator",
                    "must give the same kind of indicators for primal and dual",
                ));
            }
            Some(dual) => match &mut enclosed {
                Some(enclosed) => BoundaryTerm(std::mem::take(&mut enclosed.on_sides)),
                None => BoundaryTerm::new(&primal.solution, &dual.solution)?
                    .unless_dwarfed_by(primal.total() * dual.total()),
            },
        };
        let mut outcome = Outcome {
            problems,
            goal: solved.goal,
            boundary,
            enclosed,
            detail_set,
            marked_indices: Vec::new(),
            solver_steps: solved.steps,
            collocated: None,
        };
        if !outcome.estimate().is_finite() {
            return Err(Error::Arithmetic("the estimate overflows"));
        }
        outcome.marked_indices = self.rules(&outcome, iteration).indices()?;
        Ok(outcome)
    }

    fn confirm(&self, outcome: &Outcome) -> Result<()> {
        self.method.check_goal_is_seen(outcome.goal)
    }

    fn mark(&self, outcome: &Outcome, iteration: usize) -> Result<Marked> {
        marking::choose(&self.rules(outcome, iteration), &self.space.mesh)
    }

    fn refine(&mut self, outcome: &Outcome, marked: Marked, limits: Limits) -> Growth {
        let Space { mesh, indices, .. } = &*self.space;
        let (mesh, indices, bisection) = match &marked {
            Marked::Indices => (
                mesh.clone(),
                indices.with(
                    outcome
                        .marked_indices
                        .iter()
                        .map(|&k| outcome.detail_set[k].clone()),
                ),
                None,
            ),
            Marked::Edges(bisection) if !bisection.is_resolved(mesh) => return Growth::TooFine,
            Marked::Edges(bisection) => (
                Arc::new(mesh.refine(bisection, self.method.refinement)),
                indices.clone(),
                Some(bisection),
            ),
        };
        self.space = Arc::new(self.space.grown(mesh, indices, outcome.relative_error()));
        self.starts = Some(
            outcome
                .problems
                .as_ref()
                .map(|problem| Start::new(&problem.solution, bisection)),
        );
        if self.fits(limits) {
            Growth::Grown
        } else {
            Growth::TooLarge
        }
    }
}
