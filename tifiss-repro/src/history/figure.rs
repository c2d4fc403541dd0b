//! A history as a figure: a row of charts for each input.

use super::versions::{History, on_like_machines};
use crate::archive::Run;
use crate::compare::compare;
use crate::error::{Error, Result};
use crate::figure::{Chart, Figure};

/// More rows than this make no figure that anyone can read.
const MOST_INPUTS: usize = 40;
/// The results whose change is drawn, where a run has them.
const RESULTS: [&str; 4] = ["estimate", "energy", "goal", "error"];
/// The columns of the timings that are not seconds.
const NOT_SECONDS: [&str; 3] = ["iteration", "seed", "solver_steps"];

impl History {
    /// For each input: every version's estimates, how far the results moved from the version before, and the time.
    /// Inputs with a single version are left out, unless there are no others.
    pub fn figure(&self) -> Result<Figure> {
        let mut inputs: Vec<_> = self.inputs().filter(|runs| runs.len() > 1).collect();
        if inputs.is_empty() {
            inputs.extend(self.inputs());
        }
        if inputs.len() > MOST_INPUTS {
            let message = format!(
                "{} inputs are too many for one figure; name runs of at most {MOST_INPUTS}",
                inputs.len()
            );
            return Err(Error::input("history", message));
        }
        let rows = inputs.into_iter().map(row).collect::<Result<Vec<_>>>()?;
        Ok(Figure::column(rows))
    }
}

/// What the rows of a run are counted in.
fn step(run: &Run) -> &'static str {
    if run.is_ensemble() {
        "seed"
    } else {
        "iteration"
    }
}

fn row(versions: &[Run]) -> Result<Figure> {
    let first = &versions[0];
    let mut estimates = match first.is_ensemble() {
        true => Chart::new("seed", "final estimate", [false; 2]),
        false => Chart::convergence(),
    };
    let mut times = Chart::new(step(first), "seconds so far", [false; 2]);
    for (k, run) in versions.iter().enumerate() {
        let (code, machine) = (run.manifest().code.label(), &run.manifest().machine);
        let label = match versions[..k].last() {
            Some(before) => format!("{code}: {}", compare(before, run).verdict()),
            None => code.clone(),
        };
        let along = if run.is_ensemble() { "seed" } else { "dofs" };
        estimates = estimates.line(&label, run.iterations().pairs(along, "estimate")?);
        let label = match versions.iter().all(|other| on_like_machines(run, other)) {
            true => code,
            false => format!("{code}, {} × {}", machine.threads, machine.cpu),
        };
        times = times.line(&label, elapsed(run));
    }
    let title = format!("{} {}", first.name(), first.manifest().assignments());
    let changes = (versions.len() > 1).then(|| changes(versions));
    let charts = [Some(estimates), changes, Some(times)];
    Ok(Figure::row(charts.iter().flatten().map(Chart::figure)).title(title.trim()))
}

/// The seconds that the stages had taken by the end of each row.
fn elapsed(run: &Run) -> Vec<[f64; 2]> {
    let timings = run.timings();
    let stages = timings.columns().iter();
    let stages: Vec<_> = stages
        .filter(|column| !NOT_SECONDS.contains(&column.as_str()))
        .collect();
    let mut total = 0.0;
    let point = |row: usize| {
        let seconds = stages.iter().filter_map(|stage| timings.number(row, stage));
        total += seconds.sum::<f64>();
        Some([run.iterations().number(row, step(run))?, total])
    };
    (0..timings.rows().len()).filter_map(point).collect()
}

/// For each version but the first, the largest relative change of a result in each row.
fn changes(versions: &[Run]) -> Chart {
    let curve = |pair: &[Run]| {
        let (before, after) = (pair[0].iterations(), pair[1].iterations());
        let point = |row: usize| {
            let change = |column: &str| {
                let (a, b) = (before.number(row, column)?, after.number(row, column)?);
                Some(if a == b {
                    0.0
                } else {
                    (a - b).abs() / a.abs().max(b.abs())
                })
            };
            let largest = RESULTS.into_iter().filter_map(change).reduce(f64::max)?;
            Some([after.number(row, step(&pair[1]))?, largest])
        };
        let points: Vec<_> = (0..after.rows().len()).filter_map(point).collect();
        (pair[1].manifest().code.label(), points)
    };
    let curves: Vec<_> = versions.windows(2).map(curve).collect();
    // A logarithmic axis has no place for "no change".
    let has_change = curves.iter().flat_map(|own| &own.1).any(|own| own[1] > 0.0);
    let axes = [false, has_change];
    let chart = Chart::new(step(&versions[0]), "largest relative change", axes);
    // An empty first curve gives each version the colour that it has in the other charts.
    curves
        .into_iter()
        .fold(chart.line("", []), |chart, (label, points)| {
            chart.line(&label, points)
        })
}
