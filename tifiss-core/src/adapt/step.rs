//! The loop itself.

use std::fmt;
use std::time::{Duration, Instant};

use super::{Iteration, Reason, Stop, Timings};
use crate::error::Result;
use crate::scheme::{Collocator, Galerkin, Growth, Levels, Method, Multilevel, Scheme};

/// One pass of the loop, in any scheme.
fn step(scheme: &mut impl Scheme, stop: &Stop, number: usize) -> Result<Iteration> {
    let (mut clock, mut timings) = (Instant::now(), Timings::default());
    if number == 1 {
        scheme.start(stop.limits())?;
    }

    let solved = scheme.solve()?;
    timings.solve = lap(&mut clock);

    let mut outcome = scheme.estimate(solved, number)?;
    if stop.reason(number, &outcome).is_some() {
        scheme.review(&mut outcome)?;
    }
    timings.estimate = lap(&mut clock);

    if let Some(reason) = stop.reason(number, &outcome) {
        if matches!(reason, Reason::Tolerance | Reason::ZeroEstimate) {
            scheme.confirm(&outcome)?;
        }
        return Ok(Iteration::new(number, outcome, timings, Some(reason)));
    }

    let marked = scheme.mark(&outcome, number)?;
    timings.mark = lap(&mut clock);

    let stopped = match scheme.refine(&outcome, marked, stop.limits()) {
        Growth::Grown => None,
        Growth::TooLarge => Some(Reason::DofLimit),
        Growth::TooManyIndices => Some(Reason::IndexLimit),
        Growth::TooFine => Some(Reason::Resolution),
        Growth::TooMany => Some(Reason::PointLimit),
    };
    timings.refine = lap(&mut clock);
    Ok(Iteration::new(number, outcome, timings, stopped))
}

/// The time since the last call.
fn lap(clock: &mut Instant) -> Duration {
    std::mem::replace(clock, Instant::now()).elapsed()
}

/// A scheme of any kind, under the loop.
trait Stepper: Send + Sync {
    fn step(&mut self, stop: &Stop, number: usize) -> Result<Iteration>;
}

impl<S: Scheme + Send + Sync> Stepper for S {
    fn step(&mut self, stop: &Stop, number: usize) -> Result<Iteration> {
        step(self, stop, number)
    }
}

/// The iterations of an [`Adaptive`](super::Adaptive) run.
pub struct Iterations {
    scheme: Box<dyn Stepper>,
    stop: Stop,
    done: usize,
    is_over: bool,
}

impl Iterations {
    pub(super) fn new(method: Method, stop: Stop) -> Self {
        Self {
            scheme: match (method.collocation.clone(), method.levels) {
                (Some(collocation), _) => Box::new(Collocator::new(method, collocation)),
                (None, Levels::Single) => Box::new(Galerkin::new(method)),
                (None, Levels::Multi) => Box::new(Multilevel::new(method)),
            },
            stop,
            done: 0,
            is_over: false,
        }
    }

    pub(super) fn step(&mut self) -> Result<Iteration> {
        self.done += 1;
        // Within the pool, parallel calls need no hand-over between threads.
        rayon::scope(|_| self.scheme.step(&self.stop, self.done))
    }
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

impl fmt::Debug for Iterations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iterations")
            .field("stop", &self.stop)
            .field("done", &self.done)
            .finish_non_exhaustive()
    }
}
