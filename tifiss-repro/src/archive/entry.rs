//! A run's folder, and how it is told from a folder of the user's own.

use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use super::layout::{EXPERIMENT, ITERATIONS, MANIFEST, SUMS, TIMINGS, is_id};
use crate::error::Error;
use crate::text;

/// A run's folder, not yet read or checked. It prints as `name/id`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    name: String,
    id: String,
    path: PathBuf,
    /// The folder, or its experiment's, if it is a link, and so may lead out of the archive.
    link: Option<PathBuf>,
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
            link: None,
        }
    }

    /// The place of a run in an archive, whether or not it is there.
    pub(super) fn within(root: &Path, name: &str, id: &str) -> Self {
        let folder = root.join(name);
        let path = folder.join(id);
        Self {
            name: name.into(),
            id: id.into(),
            link: [folder, path.clone()]
                .into_iter()
                .find(|path| path.is_symlink()),
            path,
        }
    }

    /// A run that is in no archive yet.
    #[cfg(feature = "engine")]
    pub(crate) fn in_memory(name: &str, id: &str) -> Self {
        Self {
            name: name.into(),
            id: id.into(),
            path: Path::new(name).join(id),
            link: None,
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

    /// Whether the folder is a run, however damaged, and not a folder of the user's own.
    ///
    /// A run is known by its id, or under another name by its manifest or its list of hashes.
    pub fn is_run(&self) -> bool {
        if self.link.is_some() {
            return is_id(&self.id);
        }
        if is_id(&self.id) {
            return self.holds_remains();
        }
        self.mentions(MANIFEST, &["input_hash:", "source_digest:"])
            || self.mentions(SUMS, &[MANIFEST, ITERATIONS])
    }

    /// Whether a folder that is named like an id holds a part of a run, or has lost them all.
    fn holds_remains(&self) -> bool {
        let Ok(files) = self.path.read_dir() else {
            // Opening it says why it is unreadable.
            return self.path.is_dir();
        };
        let mut names: Vec<_> = files
            .flatten()
            .map(|file| file_name(&file.path()))
            .collect();
        names.retain(|name| !name.starts_with('.'));
        let parts = [
            MANIFEST,
            EXPERIMENT,
            ITERATIONS,
            TIMINGS,
            SUMS,
            "snapshots",
            "inputs",
        ];
        // Digits alone may as well be a date.
        let has_letter = self.id.contains(|c: char| c.is_ascii_alphabetic());
        names.iter().any(|name| parts.contains(&&**name)) || names.is_empty() && has_letter
    }

    fn mentions(&self, name: &str, words: &[&str]) -> bool {
        small_text(&self.path.join(name))
            .is_some_and(|text| words.iter().all(|word| text.contains(word)))
    }

    /// The path of a file that lies beside the run's folder.
    pub(super) fn beside(&self, name: &str) -> PathBuf {
        match self.path.file_name() {
            Some(_) => self.path.with_file_name(name),
            None => self.path.join("..").join(name),
        }
    }

    pub(super) fn link(&self) -> Option<&Path> {
        self.link.as_deref()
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

pub(super) fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// The text of a small file, unless it is missing or unreadable, or a link or a device.
pub(super) fn small_text(path: &Path) -> Option<String> {
    fs::symlink_metadata(path)
        .ok()
        .filter(fs::Metadata::is_file)?;
    String::from_utf8(text::read_file(path, 8).ok()?).ok()
}
