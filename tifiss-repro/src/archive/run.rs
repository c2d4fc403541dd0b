//! One run, read into memory.

use std::fmt;
use std::sync::Arc;

use serde_json::Value;

use super::entry::Entry;
use super::layout::{EXPERIMENT, Files, ITERATIONS, LEVELS, MANIFEST, TIMINGS};
use super::manifest::{FORMAT, Manifest};
use super::sums;
use crate::error::{Error, Result};
use crate::table::Table;
use crate::text;

/// A run whose hashes were checked, or that was just computed. Cloning is cheap.
#[derive(Clone)]
pub struct Run(Arc<Contents>);

struct Contents {
    entry: Entry,
    files: Files,
    manifest: Manifest,
    experiment: Value,
    iterations: Table,
    timings: Table,
}

fn file<'a>(entry: &Entry, files: &'a Files, name: &str) -> Result<&'a str> {
    files
        .get(name)
        .map(|content| &**content)
        .ok_or_else(|| entry.corrupt(name, "is missing, or not listed in SHA256SUMS"))
}

fn table(entry: &Entry, files: &Files, name: &str) -> Result<Table> {
    Table::from_csv(file(entry, files, name)?)
        .map_err(|error| entry.corrupt(name, format!("is unreadable: {error}")))
}

fn yaml<T: serde::de::DeserializeOwned>(entry: &Entry, files: &Files, name: &str) -> Result<T> {
    serde_yaml::from_str(file(entry, files, name)?)
        .map_err(|error| entry.corrupt(name, format!("is unreadable: {error}")))
}

impl Entry {
    /// Reads the run, and checks its hashes.
    pub fn open(&self) -> Result<Run> {
        Run::new(self.clone(), sums::read(self)?)
    }
}

impl Run {
    pub(crate) fn new(entry: Entry, files: Files) -> Result<Self> {
        #[derive(serde::Deserialize)]
        struct Version {
            format: u32,
        }
        let Version { format } = yaml(&entry, &files, MANIFEST)?;
        if format > FORMAT {
            let message = format!(
                "the run has format {format}, and this version reads up to {FORMAT}; upgrade tifiss-repro"
            );
            return Err(Error::input(entry, message));
        }
        let iterations = table(&entry, &files, ITERATIONS)?;
        if iterations.rows().is_empty() {
            return Err(entry.corrupt(ITERATIONS, "has no rows"));
        }
        let (manifest, experiment) = (
            yaml(&entry, &files, MANIFEST)?,
            yaml(&entry, &files, EXPERIMENT)?,
        );
        Ok(Self(Arc::new(Contents {
            timings: table(&entry, &files, TIMINGS)?,
            entry,
            files,
            manifest,
            experiment,
            iterations,
        })))
    }

    /// The experiment's name.
    pub fn name(&self) -> &str {
        self.0.entry.name()
    }

    /// The run's id.
    pub fn id(&self) -> &str {
        self.0.entry.id()
    }

    /// Where the run came from.
    pub fn manifest(&self) -> &Manifest {
        &self.0.manifest
    }

    /// Whether the run came to its end. One that failed or was interrupted holds its sound iterations.
    pub fn is_finished(&self) -> bool {
        self.manifest().is_finished()
    }

    /// The experiment's description, which may be empty.
    pub fn description(&self) -> &str {
        self.0.experiment["description"]
            .as_str()
            .unwrap_or_default()
    }

    /// The text of a dotted key of the experiment, such as `method.theta`.
    pub fn setting(&self, key: &str) -> Option<String> {
        key.split('.')
            .try_fold(&self.0.experiment, |value, part| value.get(part))
            .map(text::inline)
    }

    /// A row for each iteration. An ensemble of tie orders has the last row of each seed.
    pub fn iterations(&self) -> &Table {
        &self.0.iterations
    }

    /// The seconds of each stage, and the solver's steps, for each row of [`iterations`](Self::iterations).
    pub fn timings(&self) -> &Table {
        &self.0.timings
    }

    /// The iterations with their times. `seconds` runs until the row's estimate is known; `solve_seconds`,
    /// `estimate_seconds`, `mark_seconds`, `refine_seconds` and `solver_steps` are the row's own.
    pub fn timed_iterations(&self) -> Table {
        let (mut table, timings, mut total) = (self.iterations().clone(), self.timings(), 0.0);
        for row in 0..table.rows().len() {
            let stages = ["solve", "estimate", "mark", "refine"]
                .map(|stage| (stage, timings.number(row, stage).unwrap_or(0.0)));
            let elapsed: f64 = total + stages[0].1 + stages[1].1;
            table.set(row, "seconds", text::exact((elapsed * 1e6).round() / 1e6));
            total = elapsed + stages[2].1 + stages[3].1;
            stages.iter().for_each(|(stage, time)| {
                table.set(row, &format!("{stage}_seconds"), text::exact(*time))
            });
            table.set(
                row,
                "solver_steps",
                timings.cell(row, "solver_steps").unwrap_or_default().into(),
            );
        }
        table
    }

    /// The iterations, with the [times](Self::timed_iterations) that are among some columns, and with the
    /// [observed rates](Table::with_rates) of others against the dofs.
    pub fn iterations_with(&self, columns: &[String], rates: &[String]) -> Result<Table> {
        let all = self.timed_iterations();
        let is_kept = |column: &&String| {
            self.iterations().has(column) || columns.contains(column) || rates.contains(column)
        };
        let table = all.select(&Vec::from_iter(all.columns().iter().filter(is_kept)))?;
        rates
            .iter()
            .try_fold(table, |table, column| table.with_rates("dofs", column))
    }

    /// Any table of the run, such as `indices.csv`, `sobol.csv` or `reference.csv`.
    pub fn table(&self, name: &str) -> Result<Table> {
        if !self.0.files.contains_key(name) {
            let tables = self
                .0
                .files
                .keys()
                .map(|name| &**name)
                .filter(|name| name.ends_with(".csv"));
            return Err(Error::input(
                self.entry(),
                format!(
                    "the run has no {name}; {}",
                    crate::error::suggest(name, tables)
                ),
            ));
        }
        table(self.entry(), self.files(), name)
    }

    /// A row for each index in one iteration of a multilevel run: its `elements`, `dofs` and `spatial_estimate`.
    pub fn levels(&self, iteration: usize) -> Result<Table> {
        if !self.0.files.contains_key(LEVELS) {
            let message = "the run keeps no mesh for each index; a Galerkin run with `method.levels: multi` does, unless it is an ensemble";
            return Err(Error::input(self, message));
        }
        let all = self.table(LEVELS)?;
        let mut own = Table::new(all.columns());
        for (row, cells) in all.rows().iter().enumerate() {
            if all.number(row, "iteration") == Some(iteration as f64) {
                own.push(cells.iter().cloned());
            }
        }
        if own.rows().is_empty() {
            let last = self.iterations().rows().len();
            return Err(Error::input(
                self,
                format!("the run has no iteration {iteration}; choose one from 1 to {last}"),
            ));
        }
        Ok(own)
    }

    /// Whether this is an ensemble of tie orders.
    pub fn is_ensemble(&self) -> bool {
        self.iterations().has("seed")
    }

    /// The least, the median and the greatest of each result over the tie orders of an ensemble.
    pub fn spread(&self) -> Result<Table> {
        let (table, mut spread) = (self.iterations(), Table::default());
        let results = || {
            table
                .columns()
                .iter()
                .filter(|&column| column != "seed" && !crate::table::is_digest(column))
        };
        for (name, share) in [("least", 0), ("median", 1), ("greatest", 2)] {
            let mut row = vec![("outcome", name.to_owned())];
            for column in results() {
                let mut values: Vec<_> = table.numbers(column)?.into_iter().flatten().collect();
                values.sort_by(f64::total_cmp);
                let value = values.get(values.len().saturating_sub(1) * share / 2);
                row.push((
                    if column == "iteration" {
                        "iterations"
                    } else {
                        column
                    },
                    value.map_or(String::new(), |&v| text::exact(v)),
                ));
            }
            spread.push_named(row);
        }
        Ok(spread)
    }

    /// The best power of the dofs that the estimate can follow: −p/2 for the degree p, and twice that for a goal that steers.
    pub fn best_rate(&self) -> f64 {
        let factor = if self.iterations().has("dual_estimate") {
            1.0
        } else {
            0.5
        };
        -factor * self.degree() as f64
    }

    /// The degree of the run's element.
    pub(crate) fn degree(&self) -> usize {
        let element = self.setting("method.element");
        element
            .and_then(|name| name.strip_prefix('P')?.parse().ok())
            .unwrap_or(1)
    }

    pub(crate) fn last_cell(&self, column: &str) -> String {
        self.iterations()
            .cell(self.iterations().rows().len() - 1, column)
            .unwrap_or_default()
            .into()
    }

    pub(crate) fn entry(&self) -> &Entry {
        &self.0.entry
    }

    pub(crate) fn files(&self) -> &Files {
        &self.0.files
    }

    pub(crate) fn file(&self, name: &str) -> Result<&str> {
        file(self.entry(), self.files(), name)
    }

    /// Each key of the experiment with its value, and each input file with its hash.
    pub(crate) fn input_facts(&self) -> std::collections::BTreeMap<String, String> {
        let mut facts = text::flatten(self.experiment());
        let files = self.files().iter();
        for (name, content) in files.filter(|file| file.0.starts_with("inputs/")) {
            facts.insert(name.clone(), text::sha256(content)[..12].into());
        }
        facts
    }

    pub(crate) fn experiment(&self) -> &Value {
        &self.0.experiment
    }
}

/// As `name/id`.
impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.entry().fmt(f)
    }
}
