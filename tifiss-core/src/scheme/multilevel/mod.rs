//! Stochastic Galerkin with a mesh for each index (Bespalov, Praetorius and Ruggeri, 2021).

mod estimate;
mod marking;
mod meshes;
mod unseen;

use std::sync::{Arc, OnceLock};

pub(crate) use unseen::unseen_term;

use super::{Growth, Limits, Method, Outcome, Scheme};
use crate::coupling::Terms;
use crate::error::{Error, Result};
use crate::mesh::Refinement;
use crate::problem::{Goal, Pair, Problem};
use crate::random::IndexSet;
use crate::solution::{Parts, Solution};
use crate::solve::Iterative;
use crate::solve::multilevel::{Coefficients, Operator};
use crate::space::Space;
pub(crate) use estimate::Solved;
use estimate::{Estimation, WithFluxes};
use marking::{Marked, Marking};
use meshes::Meshes;

pub(crate) struct Multilevel {
    method: Method,
    meshes: Meshes,
    /// The index set, on the common mesh.
    space: Arc<Space>,
    /// That of the last solve.
    operator: Operator,
    starts: Option<Pair<Arc<Parts>>>,
    /// The places that [`Choice::Both`](super::Choice::Both) has marked, which is known with the estimate.
    marked_together: Option<Vec<usize>>,
}

impl Multilevel {
    pub fn new(method: Method) -> Self {
        let indices = method
            .random
            .as_ref()
            .map_or_else(IndexSet::constant, |random| random.start.clone());
        let meshes = Meshes::new(&method, &indices);
        let space = Space {
            quadrature: method.quadrature,
            ..Space::new(
                meshes.common.mesh.clone(),
                method.element,
                method.random.clone(),
                indices,
            )
        };
        Self {
            method,
            meshes,
            space: Arc::new(space),
            operator: Operator::default(),
            starts: None,
            marked_together: None,
        }
    }

    /// Refuses a method that does not go with many meshes, and faults of the boundary rules.
    pub fn check_rules(&self) -> Result<()> {
        let method = &self.method;
        method.check_goal()?;
        if (method.problem.body()).is_some_and(|body| !body.poisson.is_piecewise_constant()) {
            return Err(Error::argument(
                "Poisson's ratio",
                "must be a number in each region for a mesh for each index; give it by region, or solve on a single level",
            ));
        }
        if method.random.is_none() {
            return Err(Error::argument(
                "a mesh for each index",
                "needs a random coefficient; give one, or solve on a single level",
            ));
        }
        if method.refinement != Refinement::NewestVertex {
            return Err(Error::argument(
                "the refinement",
                "must be by newest vertex on many meshes, since other meshes are not nested",
            ));
        }
        let coarse = self.space.of_one_index(&method.mesh);
        coarse.check_rules(&method.problem)?;
        if coarse.free_nodes(&method.problem) == 0 {
            return Err(Error::Mesh(
                "the coarse mesh has no unknowns, so no new index could be judged on it; start from a finer mesh".into(),
            ));
        }
        Ok(())
    }

    /// Solves with the active terms alone, so that no parametric estimate can follow.
    pub fn solve_without_details(&mut self) -> Result<Solved> {
        self.solve_with_terms(self.space.indices.parameters())
    }

    fn solve_with_terms(&mut self, terms: usize) -> Result<Solved> {
        let (space, method, meshes) = (&self.space, &self.method, &self.meshes);
        let terms = Arc::new(Terms::first(terms, space.random.as_ref()));
        for mesh in [&meshes.coarse.mesh, &meshes.common.mesh] {
            terms.check(
                space.indices.parameters(),
                &method.problem,
                mesh,
                space.element,
            )?;
        }
        self.operator = std::mem::take(&mut self.operator).renewed(
            space,
            &method.problem,
            (&meshes.coarse, &meshes.of_indices),
            &terms,
        )?;
        let iterative = Iterative {
            solver: method.solver,
            most_steps: method.solver_steps,
        };
        let starts = match self.starts.take() {
            Some(starts) => starts.map(Some),
            None => method.problems().map(|_| None),
        };
        let solved = method.problems().zip(starts).try_map(|(problem, last)| {
            let start = |place: usize| {
                let last = last.as_ref().filter(|last| place < last.solutions.len())?;
                let values = last.carried(place, &meshes.of_indices[place]);
                Some((values, last.solutions[place].offset))
            };
            Ok((
                self.operator.solve(space, &problem, iterative, start)?,
                problem,
            ))
        })?;
        Ok(Solved {
            goal: solved.dual.as_ref().map(|dual| {
                dual.0
                    .goal_at(&solved.primal.0, method.problem.axes().len())
            }),
            steps: solved.iter().fold(0, |most, own| most.max(own.0.steps)),
            problems: solved.map(|(coefficients, problem)| self.read_off(coefficients, problem)),
            terms,
        })
    }

    fn read_off(&self, coefficients: Coefficients, problem: Arc<Problem>) -> WithFluxes {
        let Coefficients {
            values,
            unit_fluxes,
            offset,
            energy,
            noise,
            ..
        } = coefficients;
        let (meshes, without_data) = (&self.meshes, Arc::new(problem.dual(&Goal::new())));
        let part = |(place, values): (usize, _)| {
            Solution {
                space: Arc::new(self.space.of_one_index(&meshes.of_indices[place].mesh)),
                problem: if place == 0 { &problem } else { &without_data }.clone(),
                values: Arc::new(values),
                offset: if place == 0 { offset } else { 0.0 },
                free: self.operator.of(place).free(),
                energy,
                noise,
                parts: None,
                coupled: None,
                axes: None,
                points: None,
            }
            .split_into_axes()
        };
        let parts = Parts {
            solutions: values.into_iter().enumerate().map(part).collect(),
            leaves: meshes.of_indices.clone(),
            coarse: meshes.coarse.clone(),
            common: meshes.common.clone(),
            variances: OnceLock::new(),
        };
        WithFluxes {
            solution: Solution::of_parts(&self.space, parts),
            unit_fluxes: unit_fluxes.into_iter().map(Arc::new).collect(),
        }
    }

    fn marking<'a>(&'a self, outcome: &'a Outcome, iteration: usize) -> Marking<'a> {
        Marking::new(&self.method, &self.meshes.of_indices, outcome, iteration)
    }
}

impl Scheme for Multilevel {
    type Solved = Solved;
    type Marked = Marked;

    fn start(&self, limits: Limits) -> Result<()> {
        self.check_rules()?;
        let limit = match self
            .meshes
            .growth(&self.space, &self.method.problem, limits)
        {
            Growth::Grown => return Ok(()),
            Growth::TooManyIndices => "indices",
            _ => "dofs",
        };
        Err(Error::argument(
            "the first meshes and index set",
            format!("pass the limit on {limit}; start smaller, or raise the limit"),
        ))
    }

    fn solve(&mut self) -> Result<Solved> {
        self.solve_with_terms(self.space.reach())
    }

    fn estimate(&mut self, solved: Solved, iteration: usize) -> Result<Outcome> {
        let estimation = Estimation {
            space: &self.space,
            operator: &self.operator,
            estimator: &*self.method.chosen_estimator(),
        };
        let mut outcome = estimation.outcome(solved)?;
        let marking = self.marking(&outcome, iteration);
        let together = marking.together()?;
        outcome.marked_indices = marking.indices(together.as_deref())?;
        self.marked_together = together;
        Ok(outcome)
    }

    fn confirm(&self, outcome: &Outcome) -> Result<()> {
        self.method.check_goal_is_seen(outcome.goal)
    }

    fn mark(&self, outcome: &Outcome, iteration: usize) -> Result<Marked> {
        self.marking(outcome, iteration)
            .choose(self.marked_together.as_deref())
    }

    fn refine(&mut self, outcome: &Outcome, marked: Marked, limits: Limits) -> Growth {
        let added = outcome
            .marked_indices
            .iter()
            .filter(|_| marked.adds_indices);
        let indices = self
            .space
            .indices
            .with(added.map(|&k| outcome.detail_set[k].clone()));
        let Some(meshes) = self
            .meshes
            .refined(&marked.bisections, indices.indices().len())
        else {
            return Growth::TooFine;
        };
        let common = meshes.common.mesh.clone();
        self.space = Arc::new(self.space.grown(common, indices, outcome.relative_error()));
        self.meshes = meshes;
        let parts = |own: &super::Estimated| own.solution.parts.clone();
        self.starts = parts(&outcome.problems.primal).map(|primal| Pair {
            primal,
            dual: outcome.problems.dual.as_ref().and_then(parts),
        });
        self.meshes
            .growth(&self.space, &self.method.problem, limits)
    }
}
