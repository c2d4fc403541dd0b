//! Stochastic collocation: a deterministic problem at each point of an adaptive sparse grid.

mod apart;
mod grid;
mod interpolant;
mod interpolation;
mod marking;
mod nested;
mod norm;
mod rule;
mod sample;
mod shared;
mod surplus;

use std::sync::Arc;

use rayon::prelude::*;

use super::marking::nothing_marked;
use super::{Collocated, Estimated, Growth, Levels, Limits, Method, Outcome, Scheme, SparseGrid};
use crate::error::{Error, Result};
use crate::estimate::{BoundaryTerm, Entities, Estimate};
use crate::mesh::{Bisection, Mesh, Refinement};
use crate::parallel;
use crate::problem::{Conditions, Goal, Pair};
use crate::random::{Collocation, IndexSet};
use crate::solution::Solution;
use crate::solve::{GoalValue, Shared};
use crate::space::Space;
use apart::Apart;
use grid::Grid;
use interpolant::Interpolant;
use norm::{Functions, Norm};
use sample::{Sample, halved, work_on};
use shared::SharedMesh;
use surplus::Surpluses;

/// The margin is blind if points off the grid miss the interpolant by this many times the estimate.
const BLIND: f64 = 2.0;

pub(crate) struct Collocator {
    method: Method,
    collocation: Collocation,
    grid: Grid,
    /// The mesh of the surpluses. If each point has its own too, this stays the coarse one.
    shared: SharedMesh,
    /// The points of P and R on that mesh, by their places.
    samples: Vec<Sample>,
    apart: Option<Apart>,
    /// The points off the grid, once they are needed.
    trials: Vec<Sample>,
}

/// What grows next. The indices are those that the outcome has marked.
pub(crate) enum Marked {
    Indices,
    Mesh(Bisection),
    Meshes {
        bisections: Vec<Option<Bisection>>,
        with_indices: bool,
    },
}

impl Collocator {
    pub fn new(method: Method, collocation: Collocation) -> Self {
        let space = Arc::new(Space {
            quadrature: method.quadrature,
            is_collocated: true,
            ..Space::new(
                method.mesh.clone(),
                method.element,
                None,
                IndexSet::constant(),
            )
        });
        let shared = Shared {
            matrix: collocation.keeps_matrix(&method.problem),
            load: (method.problem.load_data()).all(|datum| datum.parameters() == 0),
        };
        Self {
            grid: Grid::new(&collocation),
            apart: (method.levels == Levels::Multi).then(|| Apart::new(space.clone())),
            shared: SharedMesh::new(space, shared),
            samples: Vec::new(),
            trials: Vec::new(),
            method,
            collocation,
        }
    }

    /// Checks the boundary rules and all data at the points of the first iteration, without solving.
    pub fn check(&self) -> Result<()> {
        self.check_method()?;
        for place in 0..self.grid.len() {
            let sample = self.on_grid(place)?;
            let checked = sample.space.check(&sample.problem);
            checked.map_err(|error| sample.blame(error))?;
            if let (Some(goal), 0) = (&self.method.goal, place) {
                sample.space.load(&sample.problem.dual(goal))?;
            }
        }
        Ok(())
    }

    /// The solution at the first point alone, with its goal.
    pub fn solve_first(mut self) -> Result<(Solution, Option<f64>)> {
        self.check_method()?;
        self.samples.push(self.on_grid(0)?);
        self.apart = None;
        self.shared.solve(&mut self.samples)?;
        let solution = self.interpolant().solution();
        let goal = self.goal(&solution)?;
        Ok((solution, goal.map(|goal| goal.value)))
    }

    fn check_method(&self) -> Result<()> {
        self.method.check_goal()?;
        let goal = self.method.goal.iter().flat_map(Goal::loads);
        let mut goal = goal.flat_map(|load| load.flux.iter().chain([&load.source]));
        if self.method.random.is_some() {
            let message = "takes its expansion itself; give it there, and remove the random part of Galerkin's method";
            Err(Error::argument("collocation", message))
        } else if self.apart.is_some() && self.method.refinement != Refinement::NewestVertex {
            let message = "needs nested meshes, which only newest vertex bisection gives";
            Err(Error::argument("a mesh for each point", message))
        } else if goal.any(|datum| datum.parameters() > 0) {
            Err(Error::argument("the goal", "must not depend on parameters"))
        } else {
            Ok(())
        }
    }

    fn on_grid(&self, place: usize) -> Result<Sample> {
        self.sample(self.grid.coordinates(place), &self.shared.space)
    }

    fn sample(&self, parameters: Vec<f64>, space: &Arc<Space>) -> Result<Sample> {
        let problem = self
            .collocation
            .problem_at(&self.method.problem, &parameters)?;
        let sample = Sample::new(parameters, Arc::new(problem), space.clone());
        let coarse = space.on(self.method.mesh.clone(), 0.0);
        (coarse.check_rules(&sample.problem)).map_err(|error| sample.blame(error))?;
        Ok(sample)
    }

    /// The points of P on their meshes, in the order of their arrival.
    fn active(&self) -> Vec<&Sample> {
        match &self.apart {
            Some(apart) => apart.samples.iter().collect(),
            None => (self.grid.active.iter().map(|&place| &self.samples[place])).collect(),
        }
    }

    /// The space that holds their solutions.
    fn common(&self) -> &Arc<Space> {
        self.apart
            .as_ref()
            .map_or(&self.shared.space, |apart| &apart.common)
    }

    /// Estimates at the points of P, and solves them on their meshes with every edge bisected.
    fn estimate_points(&mut self) -> Result<()> {
        let (method, coarse) = (&self.method, self.shared.space.clone());
        let finer = self.shared.finer(&self.samples[0].problem)?;
        let active: Vec<_> = match &mut self.apart {
            Some(apart) => apart.samples.iter_mut().collect(),
            None => {
                let mut all: Vec<_> = self.samples.iter_mut().map(Some).collect();
                let places = self.grid.active.iter();
                places.filter_map(|&place| all[place].take()).collect()
            }
        };
        let nodes = active.iter().map(|own| 4 * own.nodes()).fold(1, usize::max);
        work_on(active.into_iter(), nodes, |_, sample| {
            sample.estimate(method)?;
            sample.solve_finer(Arc::ptr_eq(&sample.space, &coarse).then_some(finer))
        })
    }

    fn interpolant(&self) -> Interpolant<'_> {
        Interpolant {
            grid: &self.grid,
            distribution: self.collocation.distribution,
            solutions: self.active().into_iter().map(Sample::solution).collect(),
            coarser: &self.shared.space.mesh,
            common: self.common(),
        }
    }

    /// ‖Σ (û_z − u_z) L_z‖, with its share on each triangle of the common mesh.
    fn spatial_estimate(&self) -> Estimate {
        let gains: Vec<_> = self.active().into_iter().map(Sample::gain).collect();
        let finer = match &self.apart {
            Some(apart) => &halved(&apart.common).mesh,
            None => &gains[0].space.mesh,
        };
        let gains = Functions::of(&gains, &self.shared.space.mesh, finer);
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
            of_one: GoalValue::of_translations(&load, solution.axes().len()),
        }))
    }

    /// How many problems have been solved since the last call.
    fn take_solves(&mut self) -> usize {
        let apart = self.apart.iter_mut().flat_map(|apart| &mut apart.samples);
        let all = (self.samples.iter_mut().chain(&mut self.trials)).chain(apart);
        all.map(|own| std::mem::take(&mut own.solves)).sum()
    }

    fn report(&self, surpluses: &Surpluses, solves: usize) -> Collocated {
        let active = self.active();
        let weighted = active.iter().zip(&self.grid.lagrange_norms);
        let total = |count: fn(&Mesh) -> usize| match &self.apart {
            Some(_) => active.iter().map(|own| count(&own.space.mesh)).sum(),
            None => count(&self.shared.space.mesh),
        };
        Collocated {
            grid: SparseGrid {
                levels: self.grid.levels.clone(),
                points: active.iter().map(|own| own.parameters.clone()).collect(),
                spatial_indicator: weighted
                    .map(|(own, norm)| own.spatial().value() * norm)
                    .sum::<f64>()
                    / active[0].unit_of_estimate(&self.method.mesh),
                parametric_indicator: surpluses.indicators.iter().sum(),
                elements: total(Mesh::triangle_count),
                vertices: total(Mesh::vertex_count),
                solves,
            },
            first: Estimated {
                solution: active[0].solution().clone(),
                spatial: active[0].spatial().clone(),
                parametric: Vec::new(),
                surplus: None,
                levels: Vec::new(),
            },
            is_blind: false,
        }
    }

    /// The finer solves count as spatial unknowns, and the margin may have four times the unknowns of P's limit.
    fn fits(&self, limits: Limits) -> bool {
        let (space, problem) = (&self.shared.space, &self.method.problem);
        let nodes = space.unknowns(problem).count();
        let points = self.grid.active.len().max(self.grid.len() / 4);
        (4 * nodes).max(space.burden(problem, nodes)) <= limits.spatial_dofs
            && nodes.saturating_mul(points) <= limits.dofs
            && self.apart.as_ref().is_none_or(Apart::fits)
    }

    /// `None` if no point marks anything.
    fn mark_in_space(&self, is_blind: bool, iteration: usize) -> Result<Option<Marked>> {
        let (method, norms) = (&self.method, &self.grid.lagrange_norms);
        if let Some(apart) = &self.apart {
            let bisections = marking::across_meshes(method, &apart.samples, norms, iteration)?;
            return Ok(bisections
                .iter()
                .any(Option::is_some)
                .then_some(Marked::Meshes {
                    bisections,
                    with_indices: is_blind,
                }));
        }
        let marks = self.active().into_par_iter();
        let edges =
            parallel::in_order(marks.map(|own| marking::edges(method, own, iteration)))?.concat();
        Ok((!edges.is_empty()).then(|| Marked::Mesh(self.shared.space.mesh.closure(edges))))
    }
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
        for place in self.samples.len()..self.grid.len() {
            self.samples.push(self.on_grid(place)?);
        }
        self.shared.solve(&mut self.samples)?;
        self.apart.as_mut().map_or(Ok(()), Apart::solve)
    }

    fn estimate(&mut self, (): (), iteration: usize) -> Result<Outcome> {
        if let Some(apart) = &mut self.apart {
            apart.admit(&self.method, &self.grid, &self.samples, iteration)?;
            apart.overlay(&self.method);
        }
        self.estimate_points()?;
        let (solves, solution) = (self.take_solves(), self.interpolant().solution());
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
            collocated: Some(self.report(&surpluses, solves)),
        };
        if !outcome.estimate().is_finite() {
            return Err(Error::Arithmetic("the estimate overflows"));
        }
        Ok(outcome)
    }

    /// The margin cannot see data that are constant along the axes, nor what a coarse mesh hides from it. So points off
    /// the grid get a say, on the interpolant's own mesh.
    fn review(&mut self, outcome: &mut Outcome) -> Result<()> {
        let common = self.common().clone();
        if !(self.trials.first()).is_some_and(|own| Arc::ptr_eq(&own.space.mesh, &common.mesh)) {
            let trials =
                surplus::trial_points(&self.collocation).map(|own| self.sample(own, &common));
            self.trials = trials.collect::<Result<_>>()?;
            if Arc::ptr_eq(&common.mesh, &self.shared.space.mesh) {
                self.shared.solve(&mut self.trials)?;
            } else {
                SharedMesh::new(common, self.shared.kinds).solve(&mut self.trials)?;
            }
        }
        let (estimate, primal) = (outcome.estimate(), &mut outcome.problems.primal);
        let misfit = surplus::misfit(&primal.solution, &self.trials, self.parametric_norm());
        let is_blind = misfit > BLIND * estimate + 100.0 * primal.solution.noise.energy;
        if is_blind {
            primal.surplus = Some(misfit);
            outcome.marked_indices = marking::lowest_indices(&outcome.detail_set);
        }
        if let Some(collocated) = &mut outcome.collocated {
            collocated.is_blind = is_blind;
            collocated.grid.solves += self.take_solves();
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
        let indices = (!outcome.marked_indices.is_empty()).then_some(Marked::Indices);
        // Where the points' meshes differ, those may be why a point off the grid disagrees.
        let is_in_doubt = collocated.is_blind
            && self.common().mesh.triangle_count() > self.shared.space.mesh.triangle_count();
        if indices.is_none() || is_in_doubt || marking::prefers_mesh(outcome, collocated) {
            self.mark_in_space(collocated.is_blind, iteration)?
                .or(indices)
        } else {
            indices
        }
        .ok_or_else(nothing_marked)
    }

    fn refine(&mut self, outcome: &Outcome, marked: Marked, limits: Limits) -> Growth {
        let relative_error = outcome.relative_error();
        let (is_resolved, adds_indices) = match (marked, &mut self.apart) {
            (Marked::Mesh(bisection), _) => {
                let (rule, samples) = (self.method.refinement, &mut self.samples);
                (
                    self.shared
                        .refine(&bisection, rule, relative_error, samples),
                    false,
                )
            }
            (
                Marked::Meshes {
                    bisections,
                    with_indices,
                },
                Some(apart),
            ) => (apart.refine(&bisections, relative_error), with_indices),
            (Marked::Indices | Marked::Meshes { .. }, _) => (true, true),
        };
        if let Some(apart) = &mut self.apart {
            apart.limits = limits;
        }
        let indices = outcome
            .marked_indices
            .iter()
            .map(|&k| outcome.detail_set[k].clone());
        if !is_resolved {
            Growth::TooFine
        } else if adds_indices && !self.grid.add(&Vec::from_iter(indices)) {
            Growth::TooMany
        } else if self.fits(limits) {
            Growth::Grown
        } else {
            Growth::TooLarge
        }
    }
}
