//! What a run has produced so far. It holds whole iterations only, so it makes a run at any time.

use tifiss_core::{Iteration, Reason};

use super::distribution::{Polynomials, add_new_points};
use super::doubts::UncertainErrors;
use super::row::{self, Findings, Row};
use super::snapshots::Snapshots;
use crate::archive::{
    COEFFICIENTS, FAILED, Files, INTERRUPTED, ITERATIONS, LEVELS, POINTS, RECURRENCE, TIMINGS,
};
use crate::experiment::Setup;
use crate::experiment::sections::Wish;
use crate::table::Table;

/// How a run ended. An unfinished one has its cause.
#[derive(Clone)]
pub(super) enum Ending {
    Finished(Reason),
    Failed(String),
    Interrupted(String),
}

impl Ending {
    /// The manifest's `stopped` and `cause`.
    pub fn words(self) -> (String, Option<String>) {
        match self {
            Self::Finished(reason) => (reason.to_string(), None),
            Self::Failed(cause) => (FAILED.into(), Some(cause)),
            Self::Interrupted(cause) => (INTERRUPTED.into(), Some(cause)),
        }
    }
}

pub(super) struct Ledger {
    pub iterations: Table,
    timings: Table,
    indices: Table,
    levels: Table,
    sobol: Table,
    points: Table,
    /// Of the latest iteration.
    pub polynomials: Polynomials,
    pub reference: Table,
    snapshots: Snapshots,
    pub warnings: Vec<String>,
    uncertain_errors: UncertainErrors,
    pub ending: Option<Ending>,
}

impl Ledger {
    pub fn new(wishes: &[Wish]) -> Self {
        Self {
            iterations: Table::default(),
            timings: Table::default(),
            indices: Table::new(["iteration", "index"]),
            levels: Table::default(),
            sobol: Table::default(),
            points: Table::default(),
            polynomials: Polynomials::default(),
            reference: Table::default(),
            snapshots: Snapshots::new(wishes),
            warnings: Vec::new(),
            uncertain_errors: UncertainErrors::default(),
            ending: None,
        }
    }

    /// Adds an iteration, whose warnings take the place of the earlier ones.
    pub fn add_iteration(&mut self, iteration: &Iteration, findings: Findings, sobol: Vec<Row>) {
        self.iterations.push_named(findings.results);
        self.uncertain_errors
            .note(self.iterations.rows().len(), findings.error);
        self.timings.push_named(findings.timings);
        self.warnings = findings.warnings;
        self.snapshots.offer(iteration);
        if iteration.solution().is_random() {
            self.add_new_indices(iteration);
        }
        row::levels(iteration).for_each(|row| self.levels.push_named(row));
        add_new_points(&mut self.points, iteration);
        sobol.into_iter().for_each(|row| self.sobol.push_named(row));
    }

    fn add_new_indices(&mut self, iteration: &Iteration) {
        // The starting set stands under 0, as in Table 3 of the paper.
        let since = match iteration.number() {
            1 => 0,
            number => number,
        };
        for index in &row::indices(iteration).indices()[self.indices.rows().len()..] {
            self.indices.push([since.to_string(), index.to_string()]);
        }
    }

    /// Adds the last iteration of one seed of an ensemble, which has the warnings of the first seed with any.
    pub fn add_seed(&mut self, seed: u64, findings: Findings) {
        if self.warnings.is_empty() {
            let name_seed = |warning| format!("{warning} (under the tie seed {seed})");
            self.warnings = findings.warnings.iter().map(name_seed).collect();
        }
        self.iterations.push_named(findings.results);
        self.uncertain_errors
            .note(self.iterations.rows().len(), findings.error);
        self.timings.push_named(findings.timings);
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings
            .iter()
            .cloned()
            .chain(self.uncertain_errors.warning())
            .collect()
    }

    /// The snapshots, and each table that has rows.
    pub fn files(&self, setup: &Setup) -> Files {
        let tables = [
            (ITERATIONS, &self.iterations),
            (TIMINGS, &self.timings),
            ("indices.csv", &self.indices),
            (LEVELS, &self.levels),
            ("sobol.csv", &self.sobol),
            (POINTS, &self.points),
            (COEFFICIENTS, &self.polynomials.coefficients),
            (RECURRENCE, &self.polynomials.recurrence),
            ("reference.csv", &self.reference),
        ];
        let mut files = self.snapshots.files(setup);
        for (name, table) in tables {
            if !table.rows().is_empty() {
                files.insert(name.into(), table.to_csv());
            }
        }
        files
    }
}
