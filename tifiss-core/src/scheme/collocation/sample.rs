//! The deterministic problem of one point, and what has been computed of it.

use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::nested::Function;
use crate::block::Block;
use crate::error::{Error, Result};
use crate::estimate::{Estimate, unseen_data};
use crate::mesh::Bisection;
use crate::problem::Problem;
use crate::scheme::Method;
use crate::solution::Solution;
use crate::solve::{Family, Start};
use crate::space::{Quadrature, Space};

/// Points are solved side by side until they have this many nodes together. Beyond that their factors would fill the
/// memory, and each keeps all threads busy.
const NODES_AT_ONCE: usize = 8_000_000;

pub(super) struct Sample {
    pub parameters: Vec<f64>,
    pub problem: Arc<Problem>,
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
    pub fn new(parameters: Vec<f64>, problem: Arc<Problem>) -> Self {
        Self {
            parameters,
            problem,
            state: State::default(),
        }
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

    pub fn is_solved(&self) -> bool {
        self.state.solution.is_some()
    }

    pub fn has_gain(&self) -> bool {
        self.state.gain.is_some()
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

    pub fn solve(&mut self, family: &Family) -> Result<()> {
        self.state.solution = Some(family.solve(&self.problem, self.state.start.take())?);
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

    /// Solves on the mesh with every edge bisected.
    pub fn solve_finer(&mut self, finer: &Family) -> Result<()> {
        let own = self.solution();
        let carried = Block::column(Function::from(own).carried(&finer.space));
        let start = Start::at_nodes(carried.clone(), own.offset);
        let mut gain = finer.solve(&self.problem, Some(start))?;
        let (shift, values) = (gain.offset - own.offset, Arc::make_mut(&mut gain.values));
        for (value, carried) in values.values.iter_mut().zip(carried.values) {
            *value = *value - carried + shift;
        }
        self.state.gain = Some(gain);
        Ok(())
    }

    /// Leaves its mesh for the one that this bisection makes.
    pub fn refine(&mut self, bisection: &Bisection) {
        let old = std::mem::take(&mut self.state);
        self.state.start = old.solution.map(|own| Start::new(&own, Some(bisection)));
    }

    /// The same for the mesh with every edge bisected, on which it may be solved already.
    pub fn refine_uniformly(&mut self, bisection: &Bisection, space: &Arc<Space>) {
        let (Some(own), Some(mut finer)) = (&self.state.solution, self.state.gain.take()) else {
            return self.refine(bisection);
        };
        let carried = Block::column(Function::from(own).carried(space));
        Arc::make_mut(&mut finer.values).combine(1.0, 1.0, &carried);
        (finer.space, finer.offset) = (space.clone(), own.offset);
        self.state = State {
            solution: Some(finer),
            ..State::default()
        };
    }
}

/// Works on samples of about this many nodes side by side, and returns the fault of the first that has one.
///
/// A thread takes the next sample only when it is done with the last, so that no more factors exist than threads.
pub(super) fn work_on<'a>(
    samples: impl Iterator<Item = &'a mut Sample> + Send,
    nodes: usize,
    work: impl Fn(&mut Sample) -> Result<()> + Sync,
) -> Result<()> {
    let queue = Mutex::new(Some(samples.enumerate()));
    let queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let worker = |_| loop {
        let (place, sample) = queue().as_mut()?.next()?;
        if let Err(error) = work(sample) {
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
