//! One pass of the loop.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::iteration::Estimated;
use super::{Adaptive, Choice, Iteration, Reason, Stop, Timings};
use crate::error::{Error, Result};
use crate::estimate::Entities;
use crate::mark::{Indicators, Marker, Order, marked_by};
use crate::mesh::{Bisection, Edge, Triangle};
use crate::parallel;
use crate::problem::Conditions;
use crate::solve::{self, Start};
use crate::space::Space;

/// An estimate this small, relative to the solution's size, is rounding.
const ZERO: f64 = 1e-13;

/// The iterations of an [`Adaptive`] run.
#[derive(Debug)]
pub struct Iterations {
    adaptive: Adaptive,
    stop: Stop,
    done: usize,
    space: Arc<Space>,
    starts: Vec<Start>,
    is_over: bool,
}

impl Iterator for Iterations {
    type Item = Result<Iteration>;

    fn next(&mut self) -> Option<Self::Item> {
        let outcome = (!self.is_over).then(|| self.step())?;
        self.is_over = !outcome
            .as_ref()
            .is_ok_and(|iteration| iteration.stopped.is_none());
        Some(outcome)
    }
}

/// The time since the last call.
fn lap(clock: &mut Instant) -> Duration {
    std::mem::replace(clock, Instant::now()).elapsed()
}

impl Iterations {
    pub(super) fn new(adaptive: Adaptive, stop: Stop) -> Self {
        Self {
            space: Arc::new(adaptive.first_space()),
            adaptive,
            stop,
            done: 0,
            starts: Vec::new(),
            is_over: false,
        }
    }

    pub(super) fn step(&mut self) -> Result<Iteration> {
        // Within the pool, parallel calls need no hand-over between threads.
        rayon::scope(|_| self.solve_estimate_mark_refine())
    }

    fn solve_estimate_mark_refine(&mut self) -> Result<Iteration> {
        let (adaptive, space) = (&self.adaptive, self.space.clone());
        let (mut clock, mut timings) = (Instant::now(), Timings::default());
        if self.done == 0 {
            Conditions::new(&adaptive.problem, &space.mesh).check()?;
            if !self.fits(&space) {
                return Err(Error::argument(
                    "the first mesh and index set",
                    "pass the limit on dofs; start smaller, or raise the limit",
                ));
            }
        }
        self.done += 1;

        let solved = solve::solve(
            &space,
            &adaptive.problems(),
            std::mem::take(&mut self.starts),
            (adaptive.solver, adaptive.solver_steps),
            reach(&space),
        )?;
        timings.solve = lap(&mut clock);

        let detail_set = space
            .random
            .as_ref()
            .map_or(Vec::new(), |random| random.detail_set(&space.indices));
        let mut parametric = solved
            .details
            .map_or(Vec::new(), |details| {
                details.indicators(&space, &detail_set)
            })
            .into_iter();
        let mut problems = Vec::new();
        for solution in solved.solutions {
            let spatial = adaptive
                .chosen_estimator()
                .estimate(&solution)?
                .checked(&space.mesh)?;
            problems.push(Estimated {
                solution,
                spatial,
                parametric: parametric.next().unwrap_or_default(),
            });
        }
        if problems
            .iter()
            .any(|problem| problem.spatial.entities() != problems[0].spatial.entities())
        {
            return Err(Error::argument(
                "the estimator",
                "must give the same kind of indicators for primal and dual",
            ));
        }
        timings.estimate = lap(&mut clock);

        let mut iteration = Iteration {
            number: self.done,
            problems,
            goal: adaptive.goal.as_ref().map(|_| solved.goal[0]),
            detail_set,
            marked_indices: Vec::new(),
            solver_steps: solved.steps,
            timings,
            stopped: None,
        };
        if !iteration.estimate().is_finite() {
            return Err(Error::Arithmetic("the estimate overflows"));
        }
        let is_zero = iteration.problems.iter().any(is_exact);
        iteration.stopped = self.stop.reason(
            self.done,
            iteration.solution().dofs(),
            iteration.estimate(),
            is_zero,
        );
        let parametric_gain = self.mark_indices(&mut iteration)?;
        if let Some(reason) = iteration.stopped {
            let claims_accuracy = matches!(reason, Reason::Tolerance | Reason::ZeroEstimate);
            adaptive
                .goal
                .iter()
                .filter(|_| claims_accuracy)
                .try_for_each(|goal| goal.check_seen(solved.goal[1]))?;
            return Ok(iteration);
        }
        let bisection = self.mark_mesh(&iteration)?;
        let enlarges = !iteration.marked_indices.is_empty()
            && bisection
                .as_ref()
                .is_none_or(|bisection| parametric_gain > self.spatial_gain(&iteration, bisection));
        iteration.timings.mark = lap(&mut clock);

        let (mesh, indices) = match &bisection {
            _ if enlarges => (
                space.mesh.clone(),
                space.indices.with(iteration.marked_indices.iter().cloned()),
            ),
            None => {
                return Err(Error::argument(
                    "the marking strategy",
                    "marked nothing; it must mark at least one place",
                ));
            }
            Some(bisection) if !bisection.is_resolved(&space.mesh) => {
                return Ok(Iteration {
                    stopped: Some(Reason::Resolution),
                    ..iteration
                });
            }
            Some(bisection) => (
                Arc::new(space.mesh.refine(bisection, adaptive.refinement)),
                space.indices.clone(),
            ),
        };
        self.space = Arc::new(Space::new(
            mesh,
            space.element,
            space.random.clone(),
            indices,
        ));
        let bisection = bisection.filter(|_| !enlarges);
        self.starts = iteration
            .problems
            .iter()
            .map(|problem| Start::new(&problem.solution, bisection.as_ref()))
            .collect();
        iteration.stopped = (!self.fits(&self.space)).then_some(Reason::DofLimit);
        iteration.timings.refine = lap(&mut clock);
        Ok(iteration)
    }

    fn fits(&self, space: &Space) -> bool {
        let limits = self.stop.limits();
        let within = |nodes: usize| {
            nodes <= limits.spatial_dofs
                && nodes.saturating_mul(space.width().max(reach(space))) <= limits.dofs
        };
        let nodes = space.element.node_count(&space.mesh);
        within(nodes) || within(nodes - space.fixed_nodes(&self.adaptive.problem).len())
    }

    /// Marks by the primal squares, or with a goal by the primal and the dual ones.
    fn mark(
        &self,
        iteration: &Iteration,
        marker: &dyn Marker,
        entities: Option<Entities>,
    ) -> Result<Vec<usize>> {
        let positions = entities.map(|entities| (&*self.space.mesh, entities));
        let order = Order {
            ties: self.adaptive.ties,
            iteration: iteration.number,
            positions,
        };
        let indicators = |k: usize| {
            let problem = &iteration.problems[k];
            Indicators {
                squares: if entities.is_some() {
                    problem.spatial.squares()
                } else {
                    &problem.parametric
                },
                order,
            }
        };
        match iteration.goal {
            None => marked_by(marker, &indicators(0)),
            Some(_) => self.adaptive.goal_marking.mark(
                marker,
                [&indicators(0), &indicators(1)],
                &weights(iteration),
            ),
        }
    }

    /// Sets the iteration's marked indices, and returns what they promise.
    fn mark_indices(&self, iteration: &mut Iteration) -> Result<f64> {
        if iteration.detail_set.is_empty() {
            return Ok(0.0);
        }
        let mut marked = self.mark(iteration, &*self.adaptive.parametric_marker, None)?;
        let square = |k: usize| weighted(iteration, |problem| problem.parametric[k]);
        // Rounded, so that equal indicators keep their lexicographic order.
        marked.sort_by_key(|&k| std::cmp::Reverse(square(k).to_bits() >> 36));
        let gain = match self.adaptive.choice {
            Choice::Estimate => weighted(iteration, Estimated::parametric_square),
            Choice::Reduction => marked.iter().map(|&k| square(k)).sum(),
        };
        iteration.marked_indices = marked
            .into_iter()
            .map(|k| iteration.detail_set[k].clone())
            .collect();
        Ok(gain)
    }

    fn mark_mesh(&self, iteration: &Iteration) -> Result<Option<Bisection>> {
        let (mesh, entities) = (&self.space.mesh, iteration.spatial().entities());
        let marked = self.mark(iteration, &*self.adaptive.marker, Some(entities))?;
        Ok((!marked.is_empty()).then(|| match entities {
            Entities::Edges => mesh.closure(marked.into_iter().map(|edge| Edge(edge as u32))),
            Entities::Elements => mesh.closure(
                marked
                    .into_iter()
                    .map(|t| mesh.sides(Triangle(t as u32))[0]),
            ),
        }))
    }

    fn spatial_gain(&self, iteration: &Iteration, bisection: &Bisection) -> f64 {
        weighted(iteration, |Estimated { spatial, .. }| {
            let is_cut = |k: usize| match spatial.entities() {
                Entities::Edges => bisection.contains(Edge(k as u32)),
                Entities::Elements => bisection.divides(&self.space.mesh, Triangle(k as u32)),
            };
            match self.adaptive.choice {
                Choice::Estimate => spatial.value().powi(2),
                Choice::Reduction => parallel::sum(spatial.squares().len(), |k| {
                    if is_cut(k) { spatial.squares()[k] } else { 0.0 }
                }),
            }
        })
    }
}

/// The highest parameter of the detail set.
fn reach(space: &Space) -> usize {
    space
        .random
        .as_ref()
        .map_or(0, |random| random.reach(&space.indices))
}

/// What the primal and the dual squares count for: ζ² and μ², or just 1 without a goal.
fn weights(iteration: &Iteration) -> [f64; 2] {
    [
        iteration.dual_estimate().unwrap_or(1.0).powi(2),
        iteration.primal_estimate().powi(2),
    ]
}

fn weighted(iteration: &Iteration, square: impl Fn(&Estimated) -> f64) -> f64 {
    iteration
        .problems
        .iter()
        .zip(weights(iteration))
        .map(|(problem, weight)| weight * square(problem))
        .sum()
}

/// Whether the estimate is no more than rounding leaves of a solution that the space holds exactly.
fn is_exact(problem: &Estimated) -> bool {
    let solution = &problem.solution;
    let (mesh, first) = (solution.mesh(), Triangle(0));
    // A constant has no energy, so its size counts too.
    let [[a, _], [_, b]] = solution
        .problem()
        .diffusion_at(mesh.centroid(first), mesh.region(first));
    let size = solution.energy() + solution.mean(mesh.corners(first)[0]).abs() * a.max(b).sqrt();
    problem.total() <= ZERO * size * (mesh.triangle_count() as f64).sqrt().min(100.0)
}
