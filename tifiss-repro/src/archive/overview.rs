//! The summary of a run, and the list of an archive's runs.

use std::fmt;

use super::folder::Archive;
use super::manifest::Manifest;
use super::run::Run;
use crate::error::{Error, Result};
use crate::table::Table;
use crate::text;

impl Run {
    /// What was run, how it ended, and its provenance.
    pub fn summary(&self) -> Table {
        let Manifest {
            input_hash,
            code,
            machine,
            date,
            seconds,
            stopped,
            ..
        } = self.manifest();
        let short = |hash: &str| hash.chars().take(12).collect::<String>();
        let dirty = if code.dirty == Some(true) {
            " with changes"
        } else {
            ""
        };
        let commit = code.commit.as_ref().map_or(String::new(), |commit| {
            format!(", commit {}{dirty}", short(commit))
        });
        let estimate = self
            .iterations()
            .last("estimate")
            .map_or(String::new(), |value| text::scientific(value, 3));
        let outcome = match self.iterations().rows().len() {
            seeds if self.is_ensemble() => format!("{seeds} tie orders"),
            count => {
                format!(
                    "{count} iterations, {} dofs, estimate {estimate} (stopped: {stopped})",
                    self.last_cell("dofs")
                )
            }
        };
        let mut table = Table::new(["run", &self.entry().to_string()]);
        table.push(["description", self.description()]);
        table.push(["outcome", &outcome]);
        self.warnings()
            .iter()
            .for_each(|warning| table.push(["warning", warning]));
        table.push(["input hash", &short(input_hash)]);
        table.push([
            "code",
            &format!(
                "version {}{commit}, sources {}",
                code.version,
                short(&code.source_digest)
            ),
        ]);
        table.push([
            "machine",
            &format!(
                "{}, {} threads, {}, {}",
                machine.cpu, machine.threads, machine.target, machine.compiler
            ),
        ]);
        table.push(["made", &format!("{date} in {seconds:.2} s")]);
        table
    }

    /// Shows the summary in a notebook.
    pub fn evcxr_display(&self) {
        self.summary().evcxr_display();
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.summary(), f)
    }
}

impl Archive {
    /// A row for each run. A run that does not open says why.
    pub fn list(&self) -> Result<Table> {
        let mut table = Table::new([
            "experiment",
            "run",
            "date",
            "iterations",
            "dofs",
            "estimate",
            "stopped",
            "settings",
        ]);
        for entry in self.entries()? {
            let cells = match entry.open() {
                Ok(run) => {
                    let manifest = run.manifest();
                    let settings: Vec<_> = manifest
                        .settings
                        .iter()
                        .map(|(key, value)| format!("{key}={value}"))
                        .collect();
                    let date = manifest
                        .date
                        .chars()
                        .take(16)
                        .collect::<String>()
                        .replace('T', " ");
                    let [count, dofs, estimate] =
                        ["iteration", "dofs", "estimate"].map(|column| run.last_cell(column));
                    [
                        date,
                        count,
                        dofs,
                        estimate,
                        manifest.stopped.clone(),
                        settings.join(" "),
                    ]
                }
                Err(Error::Corrupt { file, message, .. }) => {
                    ["", "", "", "", "corrupt", &format!("{file} {message}")].map(String::from)
                }
                Err(error) => ["", "", "", "", "unreadable", &error.to_string()].map(String::from),
            };
            table.push(
                [entry.name(), entry.id()]
                    .map(String::from)
                    .into_iter()
                    .chain(cells),
            );
        }
        Ok(table)
    }

    /// Shows the list of runs in a notebook.
    pub fn evcxr_display(&self) {
        self.list().map_or_else(
            |error| eprintln!("{error}"),
            |table| table.rounded().evcxr_display(),
        );
    }
}
