//! Stochastic collocation: a deterministic problem at each point of an adaptive sparse grid.

mod grid;
mod interpolant;
mod interpolation;
mod marking;
mod nested;
mod norm;
mod rule;
mod sample;
mod surplus;

use std::sync::Arc;

use rayon::prelude::*;

use super::{Collocated, Estimated, Growth, Limits, Method, Outcome, Scheme, SparseGrid};
use crate::error::{Error, Result};
use crate::estimate::{BoundaryTerm, Entities, Estimate};
use crate::mesh::{Bisection, Refinement};
use crate::parallel;
use crate::problem::{Conditions, Pair};
use crate::random::{Collocation, IndexSet};
use crate::solution::Solution;
use crate::solve::{Family, GoalValue, Shared};
use crate::space::Space;
use grid::Grid;
use interpolant::Interpolant;
use norm::{Functions, Norm};
use sample::{Sample, work_on};
use surplus::Surpluses;

/// The margin is blind if points off the grid miss the interpolant by this many times the estimate.
const BLIND: f64 = 2.0;

pub(crate) struct Collocator {
    method: Method,
    collocation: Collocation,
    grid: Grid,
    space: Arc<Space>,
    /// For the mesh, and for that with every edge bisected, once they are needed.
    family: Option<Family>,
    finer: Option<Family>,
    /// For the points of P and R, by their places.
    samples: Vec<Sample>,
    /// For the points off the grid, once they are needed.
    trials: Vec<Sample>,
    solves: usize,
}

/// What grows next.
pub(crate) enum Marked {
    Edges(Bisection),
    /// Those that the outcome has marked.
    Indices,
}

impl Collocator {
    pub fn new(method: Method, collocation: Collocation) -> Self {
        let space = Space {
            quadrature: method.quadrature,
            is_collocated: true,
            ..Space::new(
                method.mesh.clone(),
                method.element,
                None,
                IndexSet::constant(),
            )
        };
        Self {
            grid: Grid::new(&collocation),
            space: Arc::new(space),
            family: None,
            finer: None,
            samples: Vec::new(),
            trials: Vec::new(),
            solves: 0,
            method,
            collocation,
        }
    }

    /// Checks the boundary rules and all data at the points of the first iteration, without solving.
    pub fn check(&self) -> Result<()> {
        self.check_method()?;
        for place in 0..self.grid.len() {
            let sample = self.sample(self.grid.coordinates(place))?;
            let checked = self.space.check(&sample.problem);
            checked.map_err(|error| sample.blame(error))?;
            if let (Some(goal), 0) = (&self.method.goal, place) {
                self.space.load(&sample.problem.dual(goal))?;
            }
        }
        Ok(())
    }

    /// The solution at the first point alone, with its goal.
    pub fn solve_first(mut self) -> Result<(Solution, Option<f64>)> {
        self.check_method()?;
        self.samples.push(self.sample(self.grid.coordinates(0))?);
        self.solve_samples()?;
        let solution = self.interpolant().solution();
        let goal = self.goal(&solution)?;
        Ok((solution, goal.map(|goal| goal.value)))
    }

    fn check_method(&self) -> Result<()> {
        let goal = self.method.goal.iter().map(|goal| &goal.load);
        let mut goal = goal.flat_map(|load| load.flux.iter().chain([&load.source]));
        if self.method.random.is_some() {
            let message = "takes its expansion itself; give it there, and remove the random part of Galerkin's method";
            Err(Error::argument("collocation", message))
        } else if self.method.levels == super::Levels::Multi {
            Err(Error::argument(
                "collocation",
                "has one mesh for all points; solve on a single level",
            ))
        } else if goal.any(|datum| datum.parameters() > 0) {
            Err(Error::argument("the goal", "must not depend on parameters"))
        } else {
            Ok(())
        }
    }

    fn sample(&self, parameters: Vec<f64>) -> Result<Sample> {
        let problem = self
            .collocation
            .problem_at(&self.method.problem, &parameters)?;
        let sample = Sample::new(parameters, Arc::new(problem));
        let coarse = self
            .space
            .grown(self.method.mesh.clone(), IndexSet::constant(), 0.0);
        (coarse.check_rules(&sample.problem)).map_err(|error| sample.blame(error))?;
        Ok(sample)
    }

    fn family_on(&self, space: Arc<Space>) -> Result<Family> {
        let problem = &self.method.problem;
        let shared = Shared {
            matrix: self.collocation.keeps_matrix(problem),
            load: problem.load_data().all(|datum| datum.parameters() == 0),
        };
        Family::new(space, &self.samples[0].problem, shared)
    }

    /// Solves at the points of P and R that have no solution on this mesh.
    fn solve_samples(&mut self) -> Result<()> {
        let family = match self.family.take() {
            Some(family) => family,
            None => self.family_on(self.space.clone())?,
        };
        let (family, solves) = (self.family.insert(family), &mut self.solves);
        solve_all(&mut self.samples, family, solves)
    }

    /// Estimates at the points of P, and solves them on the mesh with every edge bisected.
    fn estimate_samples(&mut self) -> Result<()> {
        let finer = match self.finer.take() {
            Some(finer) => finer,
            None => self.family_on(halved(&self.space))?,
        };
        let (finer, method) = (&*self.finer.insert(finer), &self.method);
        let open: Vec<_> = (active_mut(&self.grid, &mut self.samples).into_iter())
            .filter(|own| !own.has_gain())
            .collect();
        self.solves += open.len();
        work_on(open.into_iter(), finer.space.nodes().count(), |sample| {
            sample.estimate(method)?;
            sample.solve_finer(finer)
        })
    }

    /// The samples of P, in the order of their arrival.
    fn active(&self) -> impl Iterator<Item = &Sample> {
        self.grid.active.iter().map(|&place| &self.samples[place])
    }

    fn interpolant(&self) -> Interpolant<'_> {
        Interpolant {
            grid: &self.grid,
            distribution: self.collocation.distribution,
            solutions: self.active().map(Sample::solution).collect(),
            coarser: &self.space.mesh,
            common: &self.space,
        }
    }

    /// ‖Σ (û_z − u_z) L_z‖, with its share on each triangle.
    fn spatial_estimate(&self) -> Estimate {
        let functions: Vec<_> = self.active().map(Sample::gain).collect();
        let gains = Functions {
            coarser: &self.space.mesh,
            finer: &functions[0].space.mesh,
            functions,
        };
        let on_quarters = gains
            .measure(Norm::Gradient, 0, |panel, _| {
                self.grid.on_active.values_to_orthonormal(panel)
            })
            .on_triangles;
        let whole = |t: usize| on_quarters[4 * t..][..4].iter().sum();
        Estimate::new(
            Entities::Elements,
            parallel::collect(on_quarters.len() / 4, whole),
        )
    }

    /// The gradient alone measures a difference of two solutions only if they share their Dirichlet data.
    fn parametric_norm(&self) -> Norm {
        let problem = &self.method.problem;
        let is_held = problem
            .dirichlet_data()
            .all(|datum| datum.parameters() == 0)
            && (Conditions::new(problem, &self.method.mesh)
                .floating_sides()
                .next())
            .is_none();
        if is_held {
            Norm::Gradient
        } else {
            Norm::WithValues
        }
    }

    fn goal(&self, solution: &Solution) -> Result<Option<GoalValue>> {
        let Some(goal) = &self.method.goal else {
            return Ok(None);
        };
        let load = solution.space.load(&solution.problem.dual(goal))?;
        Ok(Some(GoalValue {
            value: solution.applied(&load)[0],
            of_one: parallel::sum(load.len(), |node| load[node]),
        }))
    }

    fn report(&self, surpluses: &Surpluses) -> Collocated {
        let weighted = self.active().zip(&self.grid.lagrange_norms);
        let (first, mesh) = (&self.samples[0], &self.space.mesh);
        Collocated {
            grid: SparseGrid {
                levels: self.grid.levels.clone(),
                points: self.active().map(|own| own.parameters.clone()).collect(),
                spatial_indicator: weighted
                    .map(|(own, norm)| own.spatial().value() * norm)
                    .sum(),
                parametric_indicator: surpluses.indicators.iter().sum(),
                elements: mesh.triangle_count(),
                vertices: mesh.vertex_count(),
                solves: self.solves,
            },
            first: Estimated {
                solution: first.solution().clone(),
                spatial: first.spatial().clone(),
                parametric: Vec::new(),
                surplus: None,
                levels: Vec::new(),
            },
            is_blind: false,
        }
    }

    /// The finer solves count as spatial unknowns, and the margin may have four times the unknowns of P's limit.
    fn fits(&self, limits: Limits) -> bool {
        let nodes = self.space.nodes().count();
        let points = self.grid.active.len().max(self.grid.len() / 4);
        4 * nodes <= limits.spatial_dofs && nodes.saturating_mul(points) <= limits.dofs
    }

    fn refine_mesh(&mut self, bisection: &Bisection, relative_error: f64) {
        let (old, rule) = (&self.space.mesh, self.method.refinement);
        let is_uniform = bisection.count() == old.edge_count() && rule == Refinement::NewestVertex;
        self.family = self.finer.take().filter(|_| is_uniform);
        self.space = match &self.family {
            Some(family) => family.space.clone(),
            None => {
                let mesh = Arc::new(old.refine(bisection, rule));
                Arc::new(self.space.grown(mesh, IndexSet::constant(), relative_error))
            }
        };
        self.trials.clear();
        self.samples.par_iter_mut().for_each(|sample| {
            if is_uniform {
                sample.refine_uniformly(bisection, &self.space);
            } else {
                sample.refine(bisection);
            }
        });
    }
}

/// The same space on the mesh with every edge bisected.
fn halved(space: &Space) -> Arc<Space> {
    let mesh = Arc::new(space.mesh.refine_uniformly(Refinement::NewestVertex));
    Arc::new(space.grown(mesh, IndexSet::constant(), space.relative_error))
}

fn active_mut<'a>(grid: &Grid, samples: &'a mut [Sample]) -> Vec<&'a mut Sample> {
    let mut samples: Vec<_> = samples.iter_mut().map(Some).collect();
    let taken = grid
        .active
        .iter()
        .filter_map(|&place| samples[place].take());
    taken.collect()
}

/// Solves the samples that have no solution, and counts them.
fn solve_all(samples: &mut [Sample], family: &Family, solves: &mut usize) -> Result<()> {
    let open: Vec<_> = samples.iter_mut().filter(|own| !own.is_solved()).collect();
    *solves += open.len();
    let nodes = family.space.nodes().count();
    work_on(open.into_iter(), nodes, |sample| sample.solve(family))
}

impl Scheme for Collocator {
    type Solved = ();
    type Marked = Marked;

    fn start(&self, limits: Limits) -> Result<()> {
        self.check_method()?;
        if self.fits(limits) {
            return Ok(());
        }
        Err(Error::argument(
            "the first mesh and grid",
            "pass the limit on dofs; start smaller, or raise the limit",
        ))
    }

    fn solve(&mut self) -> Result<()> {
        self.solves = 0;
        for place in self.samples.len()..self.grid.len() {
            self.samples
                .push(self.sample(self.grid.coordinates(place))?);
        }
        self.solve_samples()
    }

    fn estimate(&mut self, (): (), iteration: usize) -> Result<Outcome> {
        self.estimate_samples()?;
        let solution = self.interpolant().solution();
        let surpluses = Surpluses::new(&self.grid, &self.samples, self.parametric_norm());
        let outcome = Outcome {
            goal: self.goal(&solution)?,
            problems: Pair::alone(Estimated {
                solution,
                spatial: self.spatial_estimate(),
                parametric: surpluses.indicators.iter().map(|own| own * own).collect(),
                surplus: Some(surpluses.estimate),
                levels: Vec::new(),
            }),
            boundary: BoundaryTerm::default(),
            enclosed: None,
            detail_set: self.grid.margin.keys().cloned().collect(),
            marked_indices: marking::indices(&self.method, &surpluses.indicators, iteration)?,
            solver_steps: 0,
            collocated: Some(self.report(&surpluses)),
        };
        if !outcome.estimate().is_finite() {
            return Err(Error::Arithmetic("the estimate overflows"));
        }
        Ok(outcome)
    }

    /// The margin cannot see data that are constant along the axes, so points off the grid get a say.
    fn review(&mut self, outcome: &mut Outcome) -> Result<()> {
        if self.trials.is_empty() {
            let trials = surplus::trial_points(&self.collocation).map(|own| self.sample(own));
            self.trials = trials.collect::<Result<_>>()?;
        }
        let family = self.family.as_ref().expect("solving comes first");
        solve_all(&mut self.trials, family, &mut self.solves)?;
        let (estimate, primal) = (outcome.estimate(), &mut outcome.problems.primal);
        let misfit = surplus::misfit(&primal.solution, &self.trials, self.parametric_norm());
        let is_blind = misfit > BLIND * estimate + 100.0 * primal.solution.noise.energy;
        if is_blind {
            primal.surplus = Some(misfit);
            outcome.marked_indices = marking::lowest_indices(&outcome.detail_set);
        }
        if let Some(collocated) = &mut outcome.collocated {
            (collocated.is_blind, collocated.grid.solves) = (is_blind, self.solves);
        }
        Ok(())
    }

    fn confirm(&self, outcome: &Outcome) -> Result<()> {
        match (&self.method.goal, outcome.goal) {
            (Some(goal), Some(value)) => goal.check_seen(value.of_one),
            _ => Ok(()),
        }
    }

    fn mark(&self, outcome: &Outcome, iteration: usize) -> Result<Marked> {
        let collocated = outcome
            .collocated
            .as_ref()
            .expect("the outcome is this scheme's");
        let has_indices = !outcome.marked_indices.is_empty();
        if has_indices && !marking::prefers_mesh(outcome, collocated) {
            return Ok(Marked::Indices);
        }
        let marks = |&place: &usize| marking::edges(&self.method, &self.samples[place], iteration);
        let marks: Vec<_> = self.grid.active.par_iter().map(marks).collect();
        let edges = marks.into_iter().collect::<Result<Vec<_>>>()?.concat();
        match (edges.is_empty(), has_indices) {
            (false, _) => Ok(Marked::Edges(self.space.mesh.closure(edges))),
            (true, true) => Ok(Marked::Indices),
            (true, false) => Err(Error::argument(
                "the marking strategy",
                "marked nothing; it must mark at least one place",
            )),
        }
    }

    fn refine(&mut self, outcome: &Outcome, marked: Marked, limits: Limits) -> Growth {
        match marked {
            Marked::Edges(bisection) if !bisection.is_resolved(&self.space.mesh) => {
                return Growth::TooFine;
            }
            Marked::Edges(bisection) => self.refine_mesh(&bisection, outcome.relative_error()),
            Marked::Indices => {
                let marked = outcome.marked_indices.iter();
                let indices: Vec<_> = marked.map(|&k| outcome.detail_set[k].clone()).collect();
                if !self.grid.add(&indices) {
                    return Growth::TooMany;
                }
            }
        }
        if self.fits(limits) {
            Growth::Grown
        } else {
            Growth::TooLarge
        }
    }
}
