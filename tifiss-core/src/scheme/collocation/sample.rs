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
    /// The solution û on the mesh with every edge bisected, but with the values of û − u.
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

    pub fn nodes(&self) -> usize {
        self.space.nodes().count()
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
    pub fn gain(&self) -> Function<'_> {
        let gain = self.state.gain.as_ref().expect("estimating comes first");
        Function {
            offset: 0.0,
            ..gain.into()
        }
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
        let carried = Block::column(Function::from(own).carried(&finer.space));
        let start = Start::at_nodes(carried.clone(), own.offset);
        let mut gain = finer.solve(&self.problem, Some(start))?;
        let (shift, values) = (gain.offset - own.offset, Arc::make_mut(&mut gain.values));
        for (value, carried) in values.values.iter_mut().zip(carried.values) {
            *value = *value - carried + shift;
        }
        self.state.gain = Some(gain);
        self.solves += 1;
        Ok(())
    }

    /// Moves to the space that a bisection makes. If that is of every edge, the solution there may be known.
    pub fn refine(&mut self, bisection: &Bisection, rule: Refinement, space: Arc<Space>) {
        let State { solution, gain, .. } = std::mem::take(&mut self.state);
        match (solution, gain) {
            (Some(own), Some(mut finer)) if is_halving(bisection, rule, own.mesh()) => {
                let carried = Block::column(Function::from(&own).carried(&space));
                Arc::make_mut(&mut finer.values).combine(1.0, 1.0, &carried);
                (finer.space, finer.offset) = (space.clone(), own.offset);
                self.state.solution = Some(finer);
            }
            (own, _) => self.state.start = own.map(|own| Start::new(&own, Some(bisection))),
        }
        self.space = space;
    }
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
