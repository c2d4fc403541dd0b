//! An archive's folder, and the runs that are found in it.

use std::path::{Path, PathBuf};

use super::entry::{Entry, file_name};
use super::run::Run;
use crate::error::{Error, Result, suggest};
use crate::text;

/// A folder of archived runs. Other files and folders may lie beside them, and are left alone.
#[derive(Clone, Debug)]
pub struct Archive {
    root: PathBuf,
}

/// The names of the folders and links in a folder, but for hidden ones and the file system's own.
fn folders(path: &Path) -> Result<Vec<String>> {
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
        .map(|entry| file_name(&entry.path()))
        .filter(|name| !name.starts_with('.') && name != "lost+found")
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
        if self.root.exists() {
            for name in folders(&self.root)? {
                entries.extend(self.entries_of(&name)?);
            }
        }
        entries.sort();
        Ok(entries)
    }

    /// The runs of one experiment, by id. Those behind a link are among them, though they do not open.
    pub(super) fn entries_of(&self, name: &str) -> Result<Vec<Entry>> {
        let folder = self.root.join(name);
        if !folder.is_dir() || self.is_alias(&folder) {
            return Ok(Vec::new());
        }
        let mut entries: Vec<_> = folders(&folder)?
            .iter()
            .map(|id| self.entry(name, id))
            .filter(Entry::is_run)
            .collect();
        entries.sort();
        Ok(entries)
    }

    /// Whether this is a link to another folder of the archive, whose runs are found under their own name.
    fn is_alias(&self, folder: &Path) -> bool {
        let leads_here =
            |target: PathBuf| target.parent() == self.root.canonicalize().ok().as_deref();
        folder.is_symlink() && folder.canonicalize().is_ok_and(leads_here)
    }

    pub(crate) fn entry(&self, name: &str, id: &str) -> Entry {
        Entry::within(&self.root, name, id)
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
            name == entry.name() && entry.id().starts_with(id.trim_end_matches('/'))
                || Path::new(selector) == entry.path()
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
                        text::printable(e.name())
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
        let entries = self.select(&[] as &[&str])?;
        let mut runs = entries
            .iter()
            .map(Entry::open)
            .collect::<Result<Vec<_>>>()?;
        runs.sort_by(|a, b| (a.name(), &a.manifest().date).cmp(&(b.name(), &b.manifest().date)));
        Ok(runs)
    }
}
