//! Rerunning an archived run.

use crate::archive::{Entry, FAILED, INTERRUPTED, MANIFEST, Run};
use crate::compare::{Comparison, Verdict, compare};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::record::{Progress, Recorder};

/// A run is long if it solved for more unknowns than this, summed over its iterations.
const LONG: f64 = 2e6;

/// Checks a run's hashes, reruns it from its own folder alone, and compares the two. A run that failed must fail
/// again at the same place, and one that was interrupted is rerun as far as it came.
///
/// A run that is damaged gets the verdict `Corrupt`. Only one of a newer format is an error.
pub fn verify(entry: &Entry, mut progress: impl FnMut(&Progress)) -> Result<Comparison> {
    judge(entry, &mut progress).or_else(Comparison::of_failure)
}

fn judge(entry: &Entry, progress: &mut dyn FnMut(&Progress)) -> Result<Comparison> {
    let archived = entry.open()?;
    let experiment = Experiment::of_run(&archived)?;
    let diverged = |note: String| Ok(Comparison::new(entry, Verdict::Diverged, vec![note]));
    let rows = archived.iterations().rows().len();
    if !archived.is_finished() && archived.id() != archived.manifest().unfinished_id(rows) {
        return diverged(format!(
            "{MANIFEST} calls the run unfinished after {rows} row(s), but such a run has another id; \
             it was cut short or renamed"
        ));
    }
    let fresh = match rerun(&experiment, &archived, progress) {
        Ok(fresh) => fresh,
        Err(error) => return diverged(format!("the rerun fails: {error}")),
    };
    if archived.manifest().stopped == FAILED && fresh.manifest().stopped != FAILED {
        return diverged(format!(
            "the run failed after {rows} row(s), but the rerun does not fail there"
        ));
    }
    if archived.iterations() == fresh.iterations() {
        for name in fresh.files().keys() {
            archived.file(name)?;
        }
    }
    let fresh = Run::new(entry.clone(), fresh.files().clone())?;
    Ok(compare(&archived, &fresh))
}

/// Solves as far as it takes to judge the archived run. A failure is an error, unless that run failed too.
fn rerun(
    experiment: &Experiment,
    archived: &Run,
    progress: &mut dyn FnMut(&Progress),
) -> Result<Run> {
    let (stopped, rows) = (
        &*archived.manifest().stopped,
        archived.iterations().rows().len(),
    );
    let enough = match stopped {
        INTERRUPTED => Some(rows),
        FAILED => Some(rows + 1),
        _ => None,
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
        Err(error) if stopped != FAILED || done == 0 => Err(error),
        _ => recorder
            .to_run()?
            .ok_or_else(|| Error::input(archived, "the rerun has no rows")),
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
    own + run
        .table("reference.csv")
        .map_or(0.0, |reference| 3.0 * dofs(&reference))
        > LONG
}
