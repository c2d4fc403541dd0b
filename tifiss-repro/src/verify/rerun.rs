//! Rerunning an archived run with this code.

use crate::archive::{FAILED, INTERRUPTED, Run};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::record::{Progress, Recorder};

/// A run is long if it solved for more unknowns than this, summed over its iterations.
const LONG: f64 = 2e6;
/// An unknown counts this many times under adaptive quadrature.
const ADAPTIVE: f64 = 110.0;
/// The same in collocation, which also solves at the margin and on a finer mesh.
const COLLOCATED: f64 = 5.0;

/// How far a rerun must go to judge a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Extent {
    Whole,
    /// To where it was interrupted, after this many rows.
    Rows(usize),
    /// To where it failed, after this many rows.
    Failure(usize),
}

impl Extent {
    pub fn of(run: &Run) -> Self {
        let rows = run.iterations().rows().len();
        match &*run.manifest().stopped {
            INTERRUPTED => Self::Rows(rows),
            FAILED => Self::Failure(rows),
            _ => Self::Whole,
        }
    }
}

/// Solves that far. A failure is an error, unless one is expected.
pub(super) fn rerun(
    experiment: &Experiment,
    extent: Extent,
    progress: &mut dyn FnMut(&Progress),
) -> Result<Run> {
    let enough = match extent {
        Extent::Whole => None,
        Extent::Rows(rows) => Some(rows),
        Extent::Failure(rows) => Some(rows + 1),
    };
    let (recorder, mut done) = (Recorder::new(experiment)?, 0);
    let outcome = recorder.solve(&mut |news| {
        progress(news);
        done += 1;
        if Some(done) == enough {
            recorder.interrupt("the archived run goes no further");
        }
    });
    match outcome {
        Err(error) if !matches!(extent, Extent::Failure(_)) || done == 0 => Err(error),
        _ => recorder
            .to_run()?
            .ok_or_else(|| Error::input(experiment.name(), "the rerun has no rows")),
    }
}

/// Whether a quick verification skips this run. That depends on its size, and not on the machine that made it.
pub fn is_long(run: &Run) -> bool {
    let dofs = |table: &crate::Table| {
        table
            .numbers("dofs")
            .into_iter()
            .flatten()
            .flatten()
            .sum::<f64>()
    };
    // Where only a last iteration is recorded, those before it add about twice as much.
    let own = dofs(run.iterations()) * if run.is_ensemble() { 3.0 } else { 1.0 };
    let reference = run
        .table("reference.csv")
        .map_or(0.0, |reference| 3.0 * dofs(&reference));
    let is_adaptive = run.setting("method.quadrature").as_deref() == Some("adaptive");
    let weight = |applies: bool, weight: f64| if applies { weight } else { 1.0 };
    let of_scheme = weight(run.iterations().has("points"), COLLOCATED);
    (own + reference) * weight(is_adaptive, ADAPTIVE) * of_scheme > LONG
}
