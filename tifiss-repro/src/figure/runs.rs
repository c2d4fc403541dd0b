//! The usual charts of runs.

use super::chart::Chart;
use crate::archive::Run;
use crate::error::{Error, Result};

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

    /// Adds a column of a run, [times](Run::timed_iterations) included, against its dofs.
    pub fn curve(self, label: &str, run: &Run, column: &str) -> Result<Self> {
        Ok(self.line(label, run.timed_iterations().pairs("dofs", column)?))
    }
}
