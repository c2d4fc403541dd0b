//! A published statement about a run, and whether a run bears it out.

use std::collections::BTreeSet;

use tifiss_core::random::MultiIndex;

use crate::archive::Run;
use crate::error::{Result, suggest};
use crate::experiment::{Experiment, Settings};
use crate::table::number;
use crate::text::{exact, scientific};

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

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub source: String,
    pub quantity: String,
    pub iteration: Option<usize>,
    pub statement: Statement,
    /// The claim's key in the experiment file.
    path: String,
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Value(Printed),
    Indices(BTreeSet<MultiIndex>),
    Rate { rate: f64, margin: f64 },
    Between([f64; 2]),
    Below(f64),
    Decreasing,
    Seconds(f64),
}

/// A number with the digits that were printed.
#[derive(Clone, Debug)]
pub(crate) struct Printed {
    text: String,
    pub value: f64,
    decimals: usize,
    exponent: Option<i32>,
}

impl Printed {
    fn new(text: &str) -> Option<Self> {
        let (digits, exponent) = match text.split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, Some(exponent.parse().ok()?)),
            None => (text, None),
        };
        let decimals = digits.split_once('.').map_or(0, |parts| parts.1.len());
        (decimals < 30).then_some(Self {
            text: text.into(),
            value: number(text)?,
            decimals,
            exponent,
        })
    }

    /// Whether something in this range rounds to the printed digits.
    pub fn lies_in(&self, [low, high]: [f64; 2]) -> bool {
        let half_unit =
            0.5 * 10_f64.powf(f64::from(self.exponent.unwrap_or(0)) - self.decimals as f64);
        low - half_unit <= self.value && self.value <= high + half_unit
    }

    /// Another number, printed the same way.
    pub fn like(&self, value: f64) -> String {
        if self.exponent.is_some() {
            scientific(value, self.decimals)
        } else {
            format!("{value:.*}", self.decimals)
        }
    }
}

fn parse_indices(text: &str) -> Option<BTreeSet<MultiIndex>> {
    let degrees = |index: &str| {
        index
            .split_whitespace()
            .map(|degree| degree.parse().ok())
            .collect::<Option<Vec<_>>>()
    };
    text.split(';')
        .map(|index| Some(MultiIndex::new(&degrees(index)?)))
        .collect()
}

fn show_indices(indices: &BTreeSet<MultiIndex>) -> String {
    indices
        .iter()
        .map(|index| format!("({index})"))
        .collect::<Vec<_>>()
        .join(" ")
}

impl Claim {
    pub fn new(settings: &Settings, path: &str) -> Result<Self> {
        let key = |name: &str| format!("{path}.{name}");
        let (quantity, text) = (
            settings.word(&key("quantity")).to_lowercase(),
            settings.word(&key("value")),
        );
        let wrong = |message: &str| settings.error(path, message);
        let statement = match ["rate", "below", "seconds"].map(|name| settings.number(&key(name))) {
            _ if settings.has(&key("margin")) && !settings.has(&key("rate")) => {
                return Err(wrong("`margin` belongs to a `rate`; remove it"));
            }
            _ if quantity == "new_indices" => {
                let indices = parse_indices(text)
                    .filter(|_| settings.has(&key("iteration")) && !text.is_empty());
                Statement::Indices(indices.ok_or_else(|| {
                    wrong("new_indices needs an `iteration`, and a value such as `0 1; 2`")
                })?)
            }
            [Some(rate), ..] => Statement::Rate {
                rate,
                margin: settings.number(&key("margin")).unwrap_or(0.05),
            },
            [_, Some(bound), _] => Statement::Below(bound),
            [.., Some(seconds)] => Statement::Seconds(seconds),
            _ if settings.has(&key("between")) => {
                Statement::Between(settings.point(&key("between")))
            }
            _ if settings.has(&key("trend")) => Statement::Decreasing,
            _ => Statement::Value(Printed::new(text).ok_or_else(|| {
                wrong("the value is no number; write its digits, without commas")
            })?),
        };
        let (source, iteration) = (
            settings.word(&key("source")).into(),
            settings.count(&key("iteration")),
        );
        if iteration.is_some()
            && matches!(
                statement,
                Statement::Rate { .. } | Statement::Decreasing | Statement::Seconds(_)
            )
        {
            return Err(wrong(
                "`iteration` has no effect on a rate, a trend or a timing; remove it",
            ));
        }
        Ok(Self {
            source,
            quantity,
            iteration,
            statement,
            path: path.into(),
        })
    }

    /// What is claimed about, in words.
    pub fn subject(&self) -> String {
        let quantity = self.quantity.replace('_', " ");
        match (&self.statement, self.iteration) {
            (Statement::Rate { .. }, _) => format!("rate of {quantity}"),
            (Statement::Seconds(_), _) => format!("seconds: {quantity}"),
            (_, Some(iteration)) => format!("{quantity} at iteration {iteration}"),
            _ => quantity,
        }
    }

    pub fn published(&self) -> String {
        match &self.statement {
            Statement::Value(printed) => printed.text.clone(),
            Statement::Indices(indices) => show_indices(indices),
            Statement::Rate { rate, margin } => format!("{rate:.3} ± {margin}"),
            Statement::Between([low, high]) => format!("{} to {}", exact(*low), exact(*high)),
            Statement::Below(bound) => format!("below {}", exact(*bound)),
            Statement::Decreasing => "decreasing".into(),
            Statement::Seconds(seconds) => exact(*seconds),
        }
    }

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
                let (goal, centre) = (
                    experiment.setup()?.goal,
                    experiment.settings.point("goal.mollifier.centre"),
                );
                let both = goal.zip(experiment.settings.number("goal.mollifier.radius"));
                Ok(vec![both.map(|(goal, radius)| {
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
                experiment,
                table
                    .columns()
                    .iter()
                    .map(|name| &**name)
                    .chain(DERIVED)
                    .chain(["solver_steps"]),
            )
        })
    }

    fn unknown<'a>(
        &self,
        experiment: &Experiment,
        known: impl Iterator<Item = &'a str>,
    ) -> crate::Error {
        let hint = suggest(&self.quantity, known.filter(|&name| name != self.quantity));
        experiment.settings.error(
            &format!("{}.quantity", self.path),
            format!("the run has no quantity `{}`; {hint}", self.quantity),
        )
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
            Statement::Seconds(_) => Ok(Some((
                format!("{:.3}", self.seconds(experiment, run)?),
                true,
            ))),
        };
        Ok(outcome?.unwrap_or(("none".into(), false)))
    }

    /// The last time that a stage took, or the total of all stages and iterations.
    fn seconds(&self, experiment: &Experiment, run: &Run) -> Result<f64> {
        let times = |stage: &str| run.timings().numbers(stage).into_iter().flatten().flatten();
        match &*self.quantity {
            "total" => Ok(STAGES.into_iter().flat_map(times).sum()),
            stage if STAGES.contains(&stage) => {
                Ok(times(stage).rfind(|&time| time > 0.0).unwrap_or(0.0))
            }
            _ => Err(self.unknown(experiment, STAGES.into_iter().chain(["total"]))),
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
    fn printed_digits_decide_what_agrees() {
        let agrees = |text: &str, value: f64| Printed::new(text).unwrap().lies_in([value; 2]);
        assert!(
            agrees("9.520e-04", 9.5204e-4)
                && !agrees("9.520e-04", 9.5206e-4)
                && agrees("9.52e-4", 9.5206e-4)
        );
        assert!(agrees("77", 77.0) && !agrees("77", 78.0));
        assert!(
            agrees("1.02679192311", 1.026791923114) && !agrees("1.02679192311", 1.026791923116)
        );
    }

    #[test]
    fn the_fit_ignores_early_iterations() {
        let points = [[1.0, 5.0], [1e3, 1e-1], [1e4, 1e-2], [1e5, 1e-3]];
        assert!((fitted_rate(&points).unwrap() + 1.0).abs() < 1e-12);
        assert_eq!(fitted_rate(&points[..3]), None);
    }
}
