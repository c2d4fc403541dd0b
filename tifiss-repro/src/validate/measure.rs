//! What a run gives for a claim, and whether that bears it out. What a run does not record bears out nothing.

use std::collections::BTreeSet;

use tifiss_core::random::MultiIndex;

use crate::archive::Run;
use crate::error::Result;
use crate::experiment::Experiment;
use crate::experiment::sections::{Claim, Statement, parse_indices, show_indices};
use crate::table::fitted_rate;
use crate::text::exact;

pub(crate) struct Outcome {
    /// What the run gives, in the manner of the claim.
    pub ours: String,
    pub agrees: bool,
    /// How many digits of an exact value are certain, and how many it has.
    pub digits: Option<[usize; 2]>,
}

impl Outcome {
    pub(super) fn new(ours: impl Into<String>, agrees: bool) -> Self {
        Self {
            ours: ours.into(),
            agrees,
            digits: None,
        }
    }

    fn none() -> Self {
        Self::new("none", false)
    }
}

impl Claim {
    pub fn measure(&self, experiment: &Experiment, run: &Run) -> Result<Outcome> {
        let series = || self.series(experiment, run);
        let is_about_the_course = self.iteration.is_some()
            || matches!(
                self.statement,
                Statement::Rate { .. } | Statement::Decreasing
            );
        if is_about_the_course && run.is_ensemble() {
            return Ok(Outcome::new(
                "none, as an ensemble has only last iterations",
                false,
            ));
        }
        Ok(match &self.statement {
            Statement::Value(printed) => match self.chosen(&series()?).last() {
                Some(&Some(value)) => {
                    Outcome::new(printed.like(value), printed.lies_in([value; 2]))
                }
                Some(None) | None => Outcome::none(),
            },
            Statement::Exact(printed) => self.enclosed(printed, run),
            Statement::Indices(indices) => match self.new_indices(run)? {
                ours if ours.is_empty() => Outcome::none(),
                ours => Outcome::new(show_indices(&ours), ours == *indices),
            },
            Statement::Rate { rate, margin } => {
                match fitted_rate(&run.iterations().numbers("dofs")?, &series()?) {
                    Some(fitted) => {
                        Outcome::new(format!("{fitted:.3}"), (fitted - rate).abs() <= *margin)
                    }
                    None => Outcome::none(),
                }
            }
            Statement::Between([low, high]) => bounded(self.chosen(&series()?), |[least, most]| {
                *low <= least && most <= *high
            }),
            Statement::Below(bound) => bounded(self.chosen(&series()?), |[_, most]| most < *bound),
            Statement::Decreasing => decreasing(&series()?),
            Statement::Seconds(_) => Outcome::new(format!("{:.3}", self.seconds(run)?), true),
        })
    }

    /// The cell of the claim's iteration, or all if it names none.
    pub(super) fn chosen<'a>(&self, series: &'a [Option<f64>]) -> &'a [Option<f64>] {
        match self.iteration {
            None => series,
            Some(number) if (1..=series.len()).contains(&number) => &series[number - 1..number],
            Some(_) => &[],
        }
    }

    fn new_indices(&self, run: &Run) -> Result<BTreeSet<MultiIndex>> {
        let table = run.table("indices.csv")?;
        let is_new =
            |&row: &usize| table.number(row, "iteration") == self.iteration.map(|k| k as f64);
        let rows = (0..table.rows().len()).filter(is_new);
        Ok(rows
            .filter_map(|row| parse_indices(table.cell(row, "index")?))
            .flatten()
            .collect())
    }
}

/// The values, or else the outcome that names the first gap.
fn without_gaps(cells: &[Option<f64>]) -> std::result::Result<Vec<f64>, Outcome> {
    match cells.iter().position(Option::is_none) {
        None => Ok(cells.iter().flatten().copied().collect()),
        Some(_) if cells.len() == 1 => Err(Outcome::none()),
        Some(row) => Err(Outcome::new(
            format!("none at iteration {}", row + 1),
            false,
        )),
    }
}

fn bounded(cells: &[Option<f64>], holds: impl Fn([f64; 2]) -> bool) -> Outcome {
    match without_gaps(cells).map(|values| range(&values)) {
        Ok(Some(extremes)) => Outcome::new(show_range(extremes), holds(extremes)),
        Ok(None) => Outcome::none(),
        Err(gap) => gap,
    }
}

fn decreasing(cells: &[Option<f64>]) -> Outcome {
    match without_gaps(cells) {
        Ok(values) if values.len() < 2 => Outcome::new("a single value", false),
        Ok(values) => match values.windows(2).position(|pair| pair[1] >= pair[0]) {
            Some(row) => Outcome::new(format!("rises at iteration {}", row + 2), false),
            None => Outcome::new("decreasing", true),
        },
        Err(gap) => gap,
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_breaks_a_bound_and_a_trend() {
        let cells = [Some(3.0), Some(2.0), None, Some(1.0)];
        assert!(bounded(&cells[..2], |_| true).agrees && decreasing(&cells[..2]).agrees);
        for outcome in [bounded(&cells, |_| true), decreasing(&cells)] {
            assert_eq!(
                (&*outcome.ours, outcome.agrees),
                ("none at iteration 3", false)
            );
        }
        assert!(!bounded(&[], |_| true).agrees && !decreasing(&[]).agrees);
    }
}
