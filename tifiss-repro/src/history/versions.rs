//! The runs of each input, version by version.

use std::fmt;

use crate::archive::{Archive, Entry, INTERRUPTED, Run};
use crate::compare::compare;
use crate::error::{Error, Result};
use crate::table::Table;
use crate::text;

const COLUMNS: [&str; 15] = [
    "experiment",
    "input",
    "run",
    "commit",
    "date",
    "verdict",
    "seconds",
    "speedup",
    "threads",
    "cpu",
    "iterations",
    "dofs",
    "estimate",
    "settings",
    "change",
];

/// For each input of each experiment, the run of each version of the code, oldest first.
#[derive(Clone)]
pub struct History(Vec<Vec<Run>>);

impl Archive {
    /// The history of the runs that `NAME` or `NAME/ID` select, or of all if there are no selectors.
    /// Interrupted runs say nothing of their code, and are left out.
    pub fn history(&self, selectors: &[impl AsRef<str>]) -> Result<History> {
        let entries = self.select(selectors)?;
        let mut runs = entries
            .iter()
            .map(Entry::open)
            .collect::<Result<Vec<_>>>()?;
        runs.retain(|run| run.manifest().stopped != INTERRUPTED);
        runs.sort_by(|a, b| (a.name(), &a.manifest().date).cmp(&(b.name(), &b.manifest().date)));
        let mut inputs: Vec<Vec<Run>> = Vec::new();
        for run in runs {
            let has_its_input = |versions: &&mut Vec<Run>| {
                versions[0].name() == run.name()
                    && versions[0].manifest().input_hash == run.manifest().input_hash
            };
            match inputs.iter_mut().rfind(has_its_input) {
                Some(versions) => versions.push(run),
                None => inputs.push(vec![run]),
            }
        }
        if inputs.is_empty() {
            let message =
                "these runs were all interrupted, so they have no history; run them again";
            return Err(Error::input(self.path().display(), message));
        }
        Ok(History(inputs))
    }
}

impl History {
    /// For each input, its runs from the oldest to the newest.
    pub fn inputs(&self) -> impl Iterator<Item = &[Run]> {
        self.0.iter().map(Vec::as_slice)
    }

    /// A row for each version that ran an input, with its verdict and its speedup against the one before.
    pub fn table(&self) -> Table {
        let mut table = Table::new(COLUMNS);
        for versions in self.inputs() {
            for (k, run) in versions.iter().enumerate() {
                table.push(row(run, versions[..k].last()));
            }
        }
        table
    }

    /// Shows the table in a notebook.
    pub fn evcxr_display(&self) {
        self.table().rounded().evcxr_display();
    }
}

impl fmt::Debug for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.table().rounded(), f)
    }
}

/// Whether the two runs' times can be compared.
pub(super) fn on_like_machines(a: &Run, b: &Run) -> bool {
    let [a, b] = [a, b].map(|run| &run.manifest().machine);
    a.cpu == b.cpu && a.threads == b.threads
}

fn speedup(before: &Run, run: &Run) -> Option<f64> {
    let are_finished = before.is_finished() && run.is_finished();
    let ratio = before.manifest().seconds / run.manifest().seconds;
    (are_finished && on_like_machines(before, run) && ratio.is_normal()).then_some(ratio)
}

fn row(run: &Run, before: Option<&Run>) -> [String; COLUMNS.len()] {
    let manifest = run.manifest();
    let (verdict, speedup, change) = match before {
        None => Default::default(),
        Some(before) => {
            let comparison = compare(before, run);
            (
                comparison.verdict().to_string(),
                speedup(before, run),
                comparison.notes().first().cloned(),
            )
        }
    };
    [
        run.name().into(),
        manifest.input_hash.chars().take(12).collect(),
        run.id().into(),
        manifest.code.label(),
        manifest.minute(),
        verdict,
        text::exact(manifest.seconds),
        speedup.map_or(String::new(), |ratio| format!("{ratio:.2}")),
        manifest.machine.threads.to_string(),
        manifest.machine.cpu.clone(),
        run.last_cell("iteration"),
        run.last_cell("dofs"),
        run.last_cell("estimate"),
        manifest.assignments(),
        change.unwrap_or_default(),
    ]
}
