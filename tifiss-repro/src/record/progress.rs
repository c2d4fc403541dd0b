//! How far a run has come.

use tifiss_core::Iteration;

use super::row::Row;
use crate::experiment::Experiment;
use crate::table::Table;

/// The news from a run that is under way.
#[derive(Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The latest row of `iterations.csv`. The errors against a reference come only at the end.
    pub row: Table,
    /// How far the run has come towards its stopping condition, from 0 to 1.
    pub fraction: f64,
}

impl Progress {
    pub(super) fn new(results: &Row, fraction: f64) -> Self {
        let mut row = Table::default();
        row.push_named(results.clone());
        let fraction = if fraction.is_finite() {
            fraction.clamp(0.0, 1.0)
        } else {
            1.0
        };
        Self { row, fraction }
    }
}

/// The share of the way to the nearest stopping condition, given the first iteration's estimate.
pub(super) fn fraction(experiment: &Experiment, iteration: &Iteration, first: f64) -> f64 {
    let stop = &experiment.settings.stop;
    let shares = [
        stop.tolerance
            .map(|tolerance| (first / iteration.estimate()).ln() / (first / tolerance).ln()),
        stop.iterations
            .map(|count| iteration.number() as f64 / count as f64),
        stop.dofs
            .map(|dofs| iteration.solution().dofs() as f64 / dofs as f64),
    ];
    shares.into_iter().flatten().fold(0.0, f64::max)
}
