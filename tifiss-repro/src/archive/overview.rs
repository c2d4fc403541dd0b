//! The summary of a run.

use std::fmt;

use super::manifest::Manifest;
use super::run::Run;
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
        table.push(["description", &self.current_description()]);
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
        if !code.dependencies.is_empty() {
            let pairs = code.dependencies.iter();
            let pairs = pairs.map(|(name, version)| format!("{name} {version}"));
            table.push(["dependencies", &Vec::from_iter(pairs).join(", ")]);
        }
        table.push([
            "machine",
            &format!(
                "{}, {} threads, {}, {}",
                machine.cpu, machine.threads, machine.target, machine.compiler
            ),
        ]);
        table.push(["made", &format!("{date} in {seconds:.2} s")]);
        let (confirmations, unsound) = self.read_confirmations();
        for confirmation in confirmations {
            table.push(["confirmed", &confirmation.to_string()]);
        }
        for name in unsound {
            let remark = format!("the confirmation {name} is damaged, or is of other results");
            table.push(["ignored", &remark]);
        }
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
