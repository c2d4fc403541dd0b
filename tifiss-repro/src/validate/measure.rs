//! What a run gives for a claim, and whether that bears it out.

use std::collections::BTreeSet;

use crate::archive::Run;
use crate::error::{Error, Result, suggest};
use crate::experiment::Experiment;
use crate::experiment::sections::{Claim, Mollifier, Statement, parse_indices, show_indices};
use crate::text::exact;

/// A rate is fitted to the iterations whose dofs are within this factor of the last one's.
const FIT_RANGE: f64 = 100.0;
const STAGES: [&str; 4] = ["solve", "estimate", "mark", "refine"];
const DERIVED: [&str; 6] = [
    "iterations",
    "spatial_dofs",
    "new_indices",
    "reference_dofs",
    "reference_indices",
    "mollifier_constant",
];

impl Claim {
    /// The quantity in each row of a run.
    pub fn series(&self, experiment: &Experiment, run: &Run) -> Result<Vec<Option<f64>>> {
        let (table, quantity) = (run.iterations(), &*self.quantity);
        let series = match quantity {
            "iterations" => table.numbers("iteration"),
            "solver_steps" => run.timings().numbers(quantity),
            "spatial_dofs" => Ok((0..table.rows().len())
                .map(|k| Some(table.number(k, "dofs")? / table.number(k, "indices").unwrap_or(1.0)))
                .collect()),
            "mollifier_constant" => {
                // At its centre the mollifier is C/e, and the constant is C r².
                let both = experiment
                    .setup()?
                    .goal
                    .zip(experiment.settings.mollifier());
                Ok(vec![both.map(|(goal, Mollifier { centre, radius })| {
                    goal.weight_at(centre, 0) * std::f64::consts::E * radius * radius
                })])
            }
            _ => match quantity.strip_prefix("reference_") {
                Some(column) => run
                    .table("reference.csv")
                    .and_then(|reference| reference.numbers(column)),
                None => table.numbers(quantity),
            },
        };
        series.map_err(|_| {
            self.unknown(
                table
                    .columns()
                    .iter()
                    .map(|name| &**name)
                    .chain(DERIVED)
                    .chain(["solver_steps"]),
            )
        })
    }

    fn unknown<'a>(&self, known: impl Iterator<Item = &'a str>) -> Error {
        let quantity = &self.quantity;
        let hint = suggest(quantity, known.filter(|name| name != quantity));
        self.place
            .error(format!("the run has no quantity `{quantity}`; {hint}"))
    }

    /// What a run gives, and whether that bears the claim out.
    pub fn measure(&self, experiment: &Experiment, run: &Run) -> Result<(String, bool)> {
        let values = || -> Result<Vec<f64>> {
            let rows = (1..).zip(self.series(experiment, run)?);
            Ok(rows
                .filter(|row| self.iteration.is_none_or(|wanted| wanted == row.0))
                .filter_map(|row| row.1)
                .collect())
        };
        let bounded = |holds: &dyn Fn([f64; 2]) -> bool| {
            Ok(range(&values()?).map(|range| (show_range(range), holds(range))))
        };
        let outcome: Result<_> = match &self.statement {
            Statement::Value(printed) => Ok(values()?
                .pop()
                .map(|value| (printed.like(value), printed.lies_in([value; 2])))),
            Statement::Indices(indices) => {
                let table = run.table("indices.csv")?;
                let rows = (0..table.rows().len()).filter(|&row| {
                    table.number(row, "iteration") == self.iteration.map(|k| k as f64)
                });
                let ours: BTreeSet<_> = rows
                    .filter_map(|row| parse_indices(table.cell(row, "index")?))
                    .flatten()
                    .collect();
                Ok((!ours.is_empty()).then(|| (show_indices(&ours), ours == *indices)))
            }
            Statement::Rate { rate, margin } => {
                let points = run
                    .iterations()
                    .numbers("dofs")?
                    .into_iter()
                    .zip(self.series(experiment, run)?);
                let points: Vec<_> = points
                    .filter_map(|(dofs, value)| Some([dofs?, value?]))
                    .collect();
                Ok(fitted_rate(&points)
                    .map(|fitted| (format!("{fitted:.3}"), (fitted - rate).abs() <= *margin)))
            }
            Statement::Between([low, high]) => {
                bounded(&|[least, most]| *low <= least && most <= *high)
            }
            Statement::Below(bound) => bounded(&|[_, most]| most < *bound),
            Statement::Decreasing => Ok(Some(
                match values()?.windows(2).position(|pair| pair[1] >= pair[0]) {
                    None => ("decreasing".into(), true),
                    Some(row) => (format!("rises at iteration {}", row + 2), false),
                },
            )),
            Statement::Seconds(_) => Ok(Some((format!("{:.3}", self.seconds(run)?), true))),
        };
        Ok(outcome?.unwrap_or(("none".into(), false)))
    }

    /// The last time that a stage took, or the total of all stages and iterations.
    fn seconds(&self, run: &Run) -> Result<f64> {
        let times = |stage: &str| run.timings().numbers(stage).into_iter().flatten().flatten();
        match &*self.quantity {
            "total" => Ok(STAGES.into_iter().flat_map(times).sum()),
            stage if STAGES.contains(&stage) => {
                Ok(times(stage).rfind(|&time| time > 0.0).unwrap_or(0.0))
            }
            _ => Err(self.unknown(STAGES.into_iter().chain(["total"]))),
        }
    }
}

pub(super) fn range(values: &[f64]) -> Option<[f64; 2]> {
    values
        .iter()
        .map(|&value| [value; 2])
        .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

fn show_range([low, high]: [f64; 2]) -> String {
    let short = |value: f64| exact(format!("{value:.2e}").parse().unwrap_or(value));
    if low == high {
        exact(low)
    } else {
        format!("{} to {}", short(low), short(high))
    }
}

/// The least-squares slope on logarithmic axes, over the last two decades of dofs. It takes three points.
fn fitted_rate(points: &[[f64; 2]]) -> Option<f64> {
    let from = points.last()?[0] / FIT_RANGE;
    let logs: Vec<_> = points
        .iter()
        .filter(|&&[x, y]| x >= from && x > 0.0 && y > 0.0)
        .map(|point| point.map(f64::ln))
        .collect();
    let mean = [0, 1].map(|k| logs.iter().map(|point| point[k]).sum::<f64>() / logs.len() as f64);
    let moment = |k: usize| {
        logs.iter()
            .map(|point| (point[0] - mean[0]) * (point[k] - mean[k]))
            .sum::<f64>()
    };
    Some(moment(1) / moment(0)).filter(|rate| logs.len() >= 3 && rate.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fit_ignores_early_iterations() {
        let points = [[1.0, 5.0], [1e3, 1e-1], [1e4, 1e-2], [1e5, 1e-3]];
        assert!((fitted_rate(&points).unwrap() + 1.0).abs() < 1e-12);
        assert_eq!(fitted_rate(&points[..3]), None);
    }
}
