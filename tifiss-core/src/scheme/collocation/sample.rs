//! The deterministic problem of one point, and what has been computed of it.

use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::nested::Function;
use crate::block::Block;
use crate::error::{Error, Result};
use crate::estimate::{Estimate, unseen_data};
use crate::mesh::{Bisection, Mesh, Refinement};
use crate::problem::Problem;
use crate::scheme::Method;
use crate::scheme::outcome::ROUNDING;
use crate::solution::Solution;
use crate::solve::{Family, Shared, Start};
use crate::space::{Quadrature, Space};

/// Points are solved side by side until they have this many nodes together. Beyond that their factors would fill the
/// memory, and each keeps all threads busy.
const NODES_AT_ONCE: usize = 8_000_000;

pub(super) struct Sample {
    pub parameters: Vec<f64>,
    pub problem: Arc<Problem>,
    pub space: Arc<Space>,
    /// How often it has been solved since this was last reset.
    pub solves: usize,
    state: State,
}

/// How far a point has come on its mesh. Nothing is computed twice until that changes.
#[derive(Default)]
struct State {
    start: Option<Start>,
    solution: Option<Solution>,
    estimate: Option<Estimate>,
    /// The solution û on the mesh with every edge bisected, but with the values of û − u and no offset.
    gain: Option<Solution>,
}

impl Sample {
    pub fn new(parameters: Vec<f64>, problem: Arc<Problem>, space: Arc<Space>) -> Self {
        Self {
            parameters,
            problem,
            space,
            solves: 0,
            state: State::default(),
        }
    }

    /// A copy with the same solution, to be refined on its own.
    pub fn branch(&self) -> Self {
        let mut copy = Self::new(
            self.parameters.clone(),
            self.problem.clone(),
            self.space.clone(),
        );
        copy.state.solution = self.state.solution.clone();
        copy
    }

    /// Those of all axes.
    pub fn nodes(&self) -> usize {
        self.space.unknowns(&self.problem).count()
    }

    /// What μ_z is divided by to be compared with gradients. A modulus has units, which must not steer a run.
    pub fn unit_of_estimate(&self, coarse: &Mesh) -> f64 {
        if !self.problem.is_elastic() {
            return 1.0;
        }
        let young = |t| {
            self.problem
                .coefficient()
                .at(coarse.centroid(t), coarse.region(t))
        };
        (coarse.triangles().map(young).sum::<f64>() / coarse.triangle_count() as f64).sqrt()
    }

    /// An error, with the parameters if they can be its cause.
    pub fn blame(&self, error: Error) -> Error {
        match error {
            Error::UnusedRule { .. } | Error::Mesh(_) | Error::Argument { .. } => error,
            _ => Error::AtParameters {
                parameters: self.parameters.clone(),
                error: Box::new(error),
            },
        }
    }

    pub fn solution(&self) -> &Solution {
        self.state.solution.as_ref().expect("solving comes first")
    }

    pub fn spatial(&self) -> &Estimate {
        self.state
            .estimate
            .as_ref()
            .expect("estimating comes first")
    }

    /// û − u.
    pub fn gain(&self) -> &Solution {
        self.state.gain.as_ref().expect("estimating comes first")
    }

    /// μ_z, or 0 if that is all rounding.
    pub fn error_beyond_rounding(&self) -> f64 {
        let error = self.spatial().value();
        if error > ROUNDING * self.solution().noise.energy {
            error
        } else {
            0.0
        }
    }

    /// Solves on its mesh, unless it has. Without a family there, it shares nothing.
    pub fn solve(&mut self, family: Option<&Family>) -> Result<()> {
        if self.state.solution.is_none() {
            let family = match family {
                Some(family) => family,
                None => &Family::new(self.space.clone(), &self.problem, Shared::default())?,
            };
            self.state.solution = Some(family.solve(&self.problem, self.state.start.take())?);
            self.solves += 1;
        }
        Ok(())
    }

    /// Finds μ_z and its indicators, unless they are known.
    pub fn estimate(&mut self, method: &Method) -> Result<()> {
        if self.state.estimate.is_none() {
            let solution = self.solution();
            let estimate = method.chosen_estimator().estimate(solution)?;
            let mut estimate = estimate.checked(solution.mesh())?;
            if method.quadrature == Quadrature::Adaptive && !estimate.is_bound() {
                estimate.add_on_sides(solution.mesh(), &unseen_data(solution)?);
            }
            self.state.estimate = Some(estimate);
        }
        Ok(())
    }

    /// The same on its mesh with every edge bisected.
    pub fn solve_finer(&mut self, finer: Option<&Family>) -> Result<()> {
        if self.state.gain.is_some() {
            return Ok(());
        }
        let finer = match finer {
            Some(finer) => finer,
            None => &Family::new(halved(&self.space), &self.problem, Shared::default())?,
        };
        let own = self.solution();
        let carried = carried(own, &finer.space);
        let start = Start::at_nodes(carried.clone(), own.offset);
        let solved = finer.solve(&self.problem, Some(start))?;
        let shift = solved.offset - own.offset;
        let gain = combined(
            solved,
            carried,
            |value, carried| value - carried + shift,
            0.0,
        );
        self.state.gain = Some(gain);
        self.solves += 1;
        Ok(())
    }

    /// Moves to the space that a bisection makes. If that is of every edge, the solution there may be known.
    pub fn refine(&mut self, bisection: &Bisection, rule: Refinement, space: Arc<Space>) {
        let State { solution, gain, .. } = std::mem::take(&mut self.state);
        match (solution, gain) {
            (Some(own), Some(gain)) if is_halving(bisection, rule, own.mesh()) => {
                let finer = combined(
                    gain,
                    carried(&own, &space),
                    |gain, own| gain + own,
                    own.offset,
                );
                let axes = finer.axes().iter().map(|axis| Solution {
                    space: space.clone(),
                    ..axis.clone()
                });
                self.state.solution = Some(finer.with_axes(axes.collect()));
            }
            (own, _) => self.state.start = own.map(|own| Start::new(&own, Some(bisection))),
        }
        self.space = space;
    }
}

/// Each axis of a solution at the nodes of a finer space.
fn carried(solution: &Solution, finer: &Space) -> Vec<Block> {
    let along = |axis| Block::column(Function::from(axis).carried(finer));
    solution.axes().iter().map(along).collect()
}

/// A solution with this offset, whose values are made from its own and from others for each axis.
fn combined(
    solution: Solution,
    others: Vec<Block>,
    value: impl Fn(f64, f64) -> f64,
    offset: f64,
) -> Solution {
    let along = |(axis, mut other): (&Solution, Block)| {
        for (out, &own) in other.values.iter_mut().zip(&axis.values.values) {
            *out = value(own, *out);
        }
        Solution {
            values: Arc::new(other),
            offset,
            ..axis.clone()
        }
    };
    solution.with_axes(solution.axes().iter().zip(others).map(along).collect())
}

/// The same space on the mesh with every edge bisected.
pub(super) fn halved(space: &Space) -> Arc<Space> {
    let mesh = Arc::new(space.mesh.refine_uniformly(Refinement::NewestVertex));
    Arc::new(space.on(mesh, space.relative_error))
}

/// Whether a bisection makes that mesh.
pub(super) fn is_halving(bisection: &Bisection, rule: Refinement, mesh: &Mesh) -> bool {
    rule == Refinement::NewestVertex && bisection.count() == mesh.edge_count()
}

/// Works on samples of about this many nodes side by side, and returns the fault of the first that has one.
///
/// A thread takes the next sample only when it is done with the last, so that no more factors exist than threads.
pub(super) fn work_on<'a>(
    samples: impl Iterator<Item = &'a mut Sample> + Send,
    nodes: usize,
    work: impl Fn(usize, &mut Sample) -> Result<()> + Sync,
) -> Result<()> {
    let queue = Mutex::new(Some(samples.enumerate()));
    let queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let worker = |_| loop {
        let (place, sample) = queue().as_mut()?.next()?;
        if let Err(error) = work(place, sample) {
            *queue() = None;
            return Some((place, sample.blame(error)));
        }
    };
    let workers = (NODES_AT_ONCE / nodes).clamp(1, rayon::current_num_threads());
    let faults = (0..workers)
        .into_par_iter()
        .with_max_len(1)
        .filter_map(worker);
    (faults.min_by_key(|fault| fault.0)).map_or(Ok(()), |fault| Err(fault.1))
}
