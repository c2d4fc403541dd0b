//! Rerunning an archived run.

use crate::archive::{Entry, Run};
use crate::compare::{Comparison, Verdict, compare};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::record::Progress;

/// A run is long if it solved for more unknowns than this, summed over its iterations.
const LONG: f64 = 2e6;

/// Checks a run's hashes, reruns it from its own folder alone, and compares the two.
///
/// A run that is damaged gets the verdict `Corrupt`. Only one of a newer format is an error.
pub fn verify(entry: &Entry, progress: impl FnMut(&Progress)) -> Result<Comparison> {
    let rerun = || {
        let archived = entry.open()?;
        let fresh = match Experiment::of_run(&archived)?.run(progress) {
            Ok(fresh) => fresh,
            Err(error) => {
                return Ok(Comparison::new(
                    entry,
                    Verdict::Diverged,
                    vec![format!("the rerun fails: {error}")],
                ));
            }
        };
        let comparison = compare(&archived, &fresh.named_like(&archived)?);
        match fresh
            .files()
            .keys()
            .find(|name| !archived.files().contains_key(*name))
        {
            Some(name) if archived.iterations() == fresh.iterations() => {
                archived.file(name).map(|_| comparison)
            }
            _ => Ok::<_, Error>(comparison),
        }
    };
    rerun().or_else(Comparison::of_failure)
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

impl Run {
    fn named_like(&self, other: &Self) -> Result<Self> {
        Self::new(other.entry().clone(), self.files().clone())
    }
}
