//! Runs an experiment, and writes down what it produces.

mod reference;
mod row;
mod snapshots;

use std::time::Instant;

use rayon::prelude::*;
use tifiss_core::mark::Ties;
use tifiss_core::{Iteration, Reason};

use crate::archive::{
    Archive, Code, FORMAT, Files, ITERATIONS, MANIFEST, Machine, Manifest, Run, TIMINGS,
};
use crate::error::{Error, Result};
use crate::experiment::sections::Ensemble;
use crate::experiment::{Experiment, Setup};
use crate::table::Table;
use crate::text::exact;
use row::Row;
use snapshots::Snapshots;

/// The news from a run that is under way.
#[derive(Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The latest row of `iterations.csv`. The errors against a reference come only at the end.
    pub row: Table,
    /// How far the run has come towards its stopping condition, from 0 to 1.
    pub fraction: f64,
}

/// The tables that grow with each iteration.
#[derive(Default)]
struct Record {
    iterations: Table,
    timings: Table,
    files: Files,
}

impl Record {
    fn add(&mut self, row: Row, timings: Row, fraction: f64, progress: &mut dyn FnMut(&Progress)) {
        let mut latest = Table::default();
        latest.push_named(row.clone());
        progress(&Progress {
            row: latest,
            fraction: if fraction.is_finite() {
                fraction.clamp(0.0, 1.0)
            } else {
                1.0
            },
        });
        self.iterations.push_named(row);
        self.timings.push_named(timings);
    }
}

impl Experiment {
    /// Solves the experiment. The run stays in memory until an [`Archive`] stores it.
    pub fn run(&self, mut progress: impl FnMut(&Progress)) -> Result<Run> {
        let start = Instant::now();
        let (setup, mut record) = (self.setup()?, Record::default());
        let outcome = match self.settings.ensemble {
            Some(ensemble) => self.run_ensemble(&setup, ensemble, &mut record, &mut progress),
            None => self.run_once(&setup, &mut record, &mut progress),
        };
        let stopped = outcome.map_err(|error| {
            if let Error::Engine(error) = error {
                self.locate(error)
            } else {
                error
            }
        })?;
        let manifest = Manifest {
            format: FORMAT,
            input_hash: self.input_hash(),
            settings: self.changes().clone(),
            code: Code::current(),
            machine: Machine::current(),
            date: format!("{:.3}", jiff::Timestamp::now()),
            seconds: (start.elapsed().as_secs_f64() * 1e3).round() / 1e3,
            solver: self.settings.solver_name().into(),
            stopped: stopped.map_or(String::new(), |reason| reason.to_string()),
        };
        let manifest =
            serde_yaml::to_string(&manifest).map_err(|error| Error::input(MANIFEST, error))?;
        let mut files = record.files;
        files.extend(self.input_files());
        files.extend(
            [
                (MANIFEST, manifest),
                (ITERATIONS, record.iterations.to_csv()),
                (TIMINGS, record.timings.to_csv()),
            ]
            .map(|(name, text)| (name.into(), text)),
        );
        Run::new(Archive::at("").entry(self.name(), &self.run_id()), files)
    }

    fn run_once(
        &self,
        setup: &Setup,
        record: &mut Record,
        progress: &mut dyn FnMut(&Progress),
    ) -> Result<Option<Reason>> {
        let mut snapshots = Snapshots::new(&self.settings.snapshots);
        let (mut indices, mut sobol) = (Table::new(["iteration", "index"]), Table::default());
        for iteration in setup.adaptive.iterations(setup.stop) {
            let iteration = iteration?;
            let row = row::results(setup, &iteration)?;
            record.add(
                row,
                row::timings(&iteration),
                self.fraction(&iteration, &record.iterations),
                progress,
            );
            snapshots.offer(&iteration);
            if iteration.solution().random().is_some() {
                // The starting set stands under 0, as in Table 3 of the paper.
                let since = if iteration.number() == 1 {
                    0
                } else {
                    iteration.number()
                };
                for index in &iteration.solution().indices().indices()[indices.rows().len()..] {
                    indices.push([since.to_string(), index.to_string()]);
                }
                row::sobol(setup, &iteration)?
                    .into_iter()
                    .for_each(|row| sobol.push_named(row));
            }
            if iteration.stopped().is_none() {
                continue;
            }
            let reference = self.settings.reference.as_ref().map(|reference| {
                reference::solve(self, reference, setup, &iteration, &mut record.iterations)
            });
            let tables = [
                ("indices.csv", indices),
                ("sobol.csv", sobol),
                ("reference.csv", reference.transpose()?.unwrap_or_default()),
            ];
            record.files = snapshots.files(setup);
            record.files.extend(
                tables
                    .iter()
                    .filter(|table| !table.1.rows().is_empty())
                    .map(|(name, table)| (name.to_string(), table.to_csv())),
            );
            return Ok(iteration.stopped());
        }
        Ok(None)
    }

    /// Records the last iteration of each seed. The reason is that of the first seed which gave up, if any did.
    fn run_ensemble(
        &self,
        setup: &Setup,
        Ensemble { seeds, first }: Ensemble,
        record: &mut Record,
        progress: &mut dyn FnMut(&Progress),
    ) -> Result<Option<Reason>> {
        let outcome = |seed: u64| {
            let last = setup
                .adaptive
                .clone()
                .ties(Ties::Seed(seed))
                .run(setup.stop)?;
            let with_seed = |row: Row| [vec![("seed".into(), seed.to_string())], row].concat();
            Ok((
                with_seed(row::results(setup, &last)?),
                with_seed(row::timings(&last)),
                last.stopped(),
            ))
        };
        let (mut stopped, mut done) = (None::<Reason>, 0);
        while done < seeds {
            // Small runs go side by side. Large ones use all threads by themselves, and need the memory.
            let is_small = record
                .iterations
                .last("dofs")
                .is_some_and(|dofs| dofs < 3e5);
            let count = (seeds - done).min(if is_small {
                8 * rayon::current_num_threads()
            } else {
                1
            });
            let outcomes: Vec<Result<_>> = (done..done + count)
                .into_par_iter()
                .map(|k| outcome(first + k as u64))
                .collect();
            for outcome in outcomes {
                let (row, timings, reason) = outcome?;
                done += 1;
                record.add(row, timings, done as f64 / seeds as f64, progress);
                stopped = stopped.filter(|reason| !reason.is_success()).or(reason);
            }
        }
        Ok(stopped)
    }

    fn fraction(&self, iteration: &Iteration, before: &Table) -> f64 {
        let first = before.number(0, "estimate").unwrap_or(iteration.estimate());
        let stop = &self.settings.stop;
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
}

/// The cells `error` and `effectivity`. They are empty where the error is unknown, and the second where it is 0.
fn error_cells(estimate: f64, error: Option<f64>) -> [(&'static str, String); 2] {
    let cell = |value: Option<f64>| {
        value
            .filter(|value| value.is_finite())
            .map_or(String::new(), exact)
    };
    [
        ("error", cell(error)),
        ("effectivity", cell(error.map(|error| estimate / error))),
    ]
}
