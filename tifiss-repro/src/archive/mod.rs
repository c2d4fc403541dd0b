//! The archive: a folder for each experiment, and in it a folder for each run.

mod manifest;
mod run;
mod snapshot;
#[cfg(feature = "engine")]
mod store;
mod sums;
mod warnings;

use std::fmt;
use std::path::{Path, PathBuf};

#[cfg(feature = "engine")]
pub(crate) use manifest::FORMAT;
pub use manifest::{Code, Machine, Manifest};
pub use run::Run;
pub use snapshot::Snapshot;

use crate::error::{Error, Result, suggest};
use crate::table::Table;
use crate::text;

pub(crate) const MANIFEST: &str = "manifest.yaml";
pub(crate) const EXPERIMENT: &str = "experiment.yaml";
pub(crate) const ITERATIONS: &str = "iterations.csv";
pub(crate) const TIMINGS: &str = "timings.csv";

/// A run's files by their path within it.
pub(crate) type Files = std::collections::BTreeMap<String, String>;

/// A folder of archived runs.
#[derive(Clone, Debug)]
pub struct Archive {
    root: PathBuf,
}

/// A run's folder, not yet read or checked. It prints as `name/id`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    name: String,
    id: String,
    path: PathBuf,
    /// The folder, or its experiment's, is a link, and so may lead out of the archive.
    is_linked: bool,
}

impl Entry {
    /// The run in this folder.
    pub fn at(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        let full = path.canonicalize().unwrap_or_else(|_| path.clone());
        Self {
            name: full.parent().map(file_name).unwrap_or_default(),
            id: file_name(&full),
            path,
            is_linked: false,
        }
    }

    /// The experiment's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The run's id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Reads the run, and checks its hashes.
    pub fn open(&self) -> Result<Run> {
        Run::new(self.clone(), sums::read(self)?)
    }

    pub(crate) fn corrupt(&self, file: &str, message: impl fmt::Display) -> Error {
        Error::Corrupt {
            run: self.to_string(),
            file: text::printable(file),
            message: text::printable(&message.to_string()),
        }
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&text::printable(&format!("{}/{}", self.name, self.id)))
    }
}

fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// The folders and links in a folder, but for hidden ones.
fn folders(path: &Path) -> Result<Vec<PathBuf>> {
    let entries = path
        .read_dir()
        .and_then(Iterator::collect::<std::io::Result<Vec<_>>>)
        .map_err(Error::io("read", path))?;
    let wanted = |entry: &&std::fs::DirEntry| {
        entry
            .file_type()
            .is_ok_and(|kind| kind.is_dir() || kind.is_symlink())
    };
    Ok(entries
        .iter()
        .filter(wanted)
        .map(std::fs::DirEntry::path)
        .filter(|path| !file_name(path).starts_with('.'))
        .collect())
}

impl Archive {
    /// The archive in this folder, which need not exist until a run is stored.
    pub fn at(root: impl Into<PathBuf>) -> Self {
        Self { root: root.into() }
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        &self.root
    }

    /// Every run's folder, by name and id.
    pub fn entries(&self) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        for experiment in if self.root.exists() {
            folders(&self.root)?
        } else {
            Vec::new()
        } {
            let name = file_name(&experiment);
            if experiment.is_symlink() {
                entries.push(Entry {
                    name,
                    id: String::new(),
                    path: experiment,
                    is_linked: true,
                });
                continue;
            }
            for path in folders(&experiment)? {
                entries.push(Entry {
                    name: name.clone(),
                    id: file_name(&path),
                    is_linked: path.is_symlink(),
                    path,
                });
            }
        }
        entries.sort();
        Ok(entries)
    }

    /// The runs that `NAME` or `NAME/ID` select, or all if there are no selectors. The start of an id will do.
    /// Selecting nothing is an error.
    pub fn select(&self, selectors: &[impl AsRef<str>]) -> Result<Vec<Entry>> {
        let mut entries = self.entries()?;
        if entries.is_empty() {
            let remedy = "there are no runs in this archive; make one with `tifiss-repro run`, or name another with --archive";
            return Err(Error::input(self.root.display(), remedy));
        }
        let matches = |entry: &Entry, selector: &str| {
            let (name, id) = selector.split_once('/').unwrap_or((selector, ""));
            name == entry.name && entry.id.starts_with(id.trim_end_matches('/'))
                || Path::new(selector) == entry.path
        };
        if let Some(unknown) = selectors
            .iter()
            .map(AsRef::as_ref)
            .find(|s| !entries.iter().any(|entry| matches(entry, s)))
        {
            let mut names: Vec<_> = entries
                .iter()
                .map(|e| {
                    if unknown.contains('/') {
                        e.to_string()
                    } else {
                        text::printable(&e.name)
                    }
                })
                .collect();
            names.dedup();
            let hint = suggest(
                unknown.trim_end_matches(".yaml"),
                names.iter().map(|name| &**name),
            );
            return Err(Error::input(
                self.root.display(),
                format!("there is no run `{unknown}`; {hint}"),
            ));
        }
        entries.retain(|entry| {
            selectors.is_empty()
                || selectors
                    .iter()
                    .any(|selector| matches(entry, selector.as_ref()))
        });
        Ok(entries)
    }

    /// All runs, oldest first within each experiment, with their hashes checked.
    pub fn runs(&self) -> Result<Vec<Run>> {
        open_all(&self.select(&[] as &[&str])?)
    }

    /// The newest run that `NAME` or `NAME/ID` selects, with its hashes checked.
    pub fn run(&self, selector: &str) -> Result<Run> {
        let mut runs = open_all(&self.select(&[selector])?)?;
        Ok(runs.swap_remove(runs.len() - 1))
    }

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
            table.push([entry.name, entry.id].into_iter().chain(cells));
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

fn open_all(entries: &[Entry]) -> Result<Vec<Run>> {
    let mut runs = entries
        .iter()
        .map(Entry::open)
        .collect::<Result<Vec<_>>>()?;
    runs.sort_by(|a, b| (a.name(), &a.manifest().date).cmp(&(b.name(), &b.manifest().date)));
    Ok(runs)
}
