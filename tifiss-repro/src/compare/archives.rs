//! Two archives: which runs belong together.

use super::runs::compare;
use super::verdict::{Comparison, Verdict};
use crate::archive::{Archive, Run};
use crate::error::Result;

/// Compares two archives. A run is paired with the newest run of its experiment that has its inputs, or failing
/// that with the newest whose inputs have no partner either. A run without a partner has diverged.
///
/// An unfinished run whose full run is in the same archive counts only if the other archive has it too.
pub fn compare_archives(first: &Archive, second: &Archive) -> Result<Vec<Comparison>> {
    let mut comparisons = Vec::new();
    let (own, others) = (
        open(first, &mut comparisons)?,
        open(second, &mut comparisons)?,
    );
    let (own, others) = (counting(&own, &others), counting(&others, &own));
    let mut spare = others.clone();
    spare.retain(|other| !own.iter().any(|run| same_inputs(run, other)));
    for run in own {
        let alike = others
            .iter()
            .copied()
            .filter(|other| same_inputs(run, other));
        let partner = alike.min_by_key(|other| {
            (
                other.id() != run.id(),
                other.is_finished() != run.is_finished(),
            )
        });
        let partner = partner.or_else(|| {
            let place = spare.iter().position(|other| other.name() == run.name())?;
            Some(spare.remove(place))
        });
        comparisons
            .push(partner.map_or_else(|| alone(run, first), |partner| compare(run, partner)));
    }
    comparisons.extend(spare.into_iter().map(|run| alone(run, second)));
    Ok(comparisons)
}

/// An archive's runs, newest first within each experiment. A corrupt one gets its verdict at once.
fn open(archive: &Archive, verdicts: &mut Vec<Comparison>) -> Result<Vec<Run>> {
    let mut runs = Vec::new();
    for entry in archive.select(&[] as &[&str])? {
        match entry.open() {
            Ok(run) => runs.push(run),
            Err(error) => {
                let mut corrupt = Comparison::of_failure(error)?;
                corrupt.subject = entry.path().display().to_string();
                verdicts.push(corrupt);
            }
        }
    }
    runs.sort_by(|a, b| (a.name(), &b.manifest().date).cmp(&(b.name(), &a.manifest().date)));
    Ok(runs)
}

fn counting<'a>(runs: &'a [Run], others: &[Run]) -> Vec<&'a Run> {
    let is_completed = |run: &Run| {
        runs.iter()
            .any(|full| full.name() == run.name() && full.manifest().completes(run.manifest()))
    };
    let has_twin = |run: &Run| {
        others
            .iter()
            .any(|other| same_inputs(run, other) && other.id() == run.id())
    };
    runs.iter()
        .filter(|run| !is_completed(run) || has_twin(run))
        .collect()
}

fn same_inputs(a: &Run, b: &Run) -> bool {
    a.name() == b.name() && a.manifest().input_hash == b.manifest().input_hash
}

fn alone(run: &Run, archive: &Archive) -> Comparison {
    let note = format!("only in {}", archive.path().display());
    Comparison::new(run, Verdict::Diverged, vec![note])
}
