//! The usual charts of runs.

use std::collections::BTreeMap;

use super::chart::Chart;
use crate::archive::Run;
use crate::error::{Error, Result};
use crate::table;

/// Indices from this total degree on share a colour.
const LAST_DEGREE: usize = 4;

/// The columns of a run's own chart.
pub(super) const ESTIMATES: [&str; 6] = [
    "estimate",
    "primal_estimate",
    "dual_estimate",
    "spatial_estimate",
    "parametric_estimate",
    "error",
];

impl Chart {
    /// Estimates against degrees of freedom, on logarithmic axes.
    pub fn convergence() -> Self {
        Self::new("degrees of freedom", "error estimate", [true; 2])
    }

    /// A run's estimates and true error, with a guide for its [best rate](Run::best_rate).
    pub fn of_run(run: &Run) -> Result<Self> {
        Ok(Self::estimates(run)?.rate(run.best_rate()))
    }

    /// A run's estimates, and its true error if it has one.
    pub fn estimates(run: &Run) -> Result<Self> {
        let mut present = ESTIMATES
            .into_iter()
            .filter(|column| run.iterations().has(column));
        present.try_fold(Self::convergence(), |chart, column| {
            chart.curve(&column.replace('_', " "), run, column)
        })
    }

    /// A run's effectivity against degrees of freedom.
    pub fn effectivity(run: &Run) -> Result<Self> {
        if !run.iterations().has("effectivity") {
            return Err(Error::input(
                run,
                "the run has no true error; give its experiment `problem.exact` or a `reference`",
            ));
        }
        Self::new("degrees of freedom", "effectivity index", [true, false]).curve(
            "",
            run,
            "effectivity",
        )
    }

    /// The final dofs and estimate of each tie order of an ensemble.
    pub fn spread(ensemble: &Run) -> Result<Self> {
        if !ensemble.is_ensemble() {
            return Err(Error::input(
                ensemble,
                "the run is no ensemble of tie orders; make one with `tifiss-repro ties`",
            ));
        }
        let points = ensemble.iterations().pairs("dofs", "estimate")?;
        Ok(
            Self::new("final degrees of freedom", "final estimate", [false; 2])
                .scatter(&format!("{} tie orders", points.len()), points),
        )
    }

    /// The unknowns of each index in an iteration of a multilevel run, by the indices' total degrees.
    pub fn levels(run: &Run, iteration: usize) -> Result<Self> {
        let (levels, mut by_degree) = (run.levels(iteration)?, BTreeMap::new());
        for (row, dofs) in levels.values("dofs")?.into_iter().enumerate() {
            let degrees = levels.cell(row, "index").unwrap_or_default().split(' ');
            let total: f64 = degrees.filter_map(table::number).sum();
            let points: &mut Vec<_> = by_degree
                .entry((total as usize).min(LAST_DEGREE))
                .or_default();
            points.push([row as f64 + 1.0, dofs]);
        }
        let chart = Self::new(
            "index, in the order of arrival",
            "degrees of freedom",
            [false, true],
        );
        Ok(by_degree
            .into_iter()
            .fold(chart, |chart, (degree, points)| match degree {
                0 => chart.scatter("mean", points),
                LAST_DEGREE => chart.scatter(&format!("degree {degree} or more"), points),
                _ => chart.scatter(&format!("degree {degree}"), points),
            }))
    }

    /// Adds a column of a run, [times](Run::timed_iterations) included, against its dofs.
    pub fn curve(self, label: &str, run: &Run, column: &str) -> Result<Self> {
        Ok(self.line(label, run.timed_iterations().pairs("dofs", column)?))
    }
}
