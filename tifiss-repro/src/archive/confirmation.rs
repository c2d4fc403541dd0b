//! Who reran a run and got its results.
//!
//! Each confirmation is a file `ID.confirmed-HASH.yaml` beside the run. The hash is of what it says, so that archives
//! merge by copying, and so that a damaged one is noticed. They have no folder, which the first release would take
//! for a corrupt run.

use std::cell::LazyCell;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::entry::{Entry, file_name, small_text};
use super::layout::{EXPERIMENT, ID_LENGTH, MANIFEST, TIMINGS};
use super::manifest::{Code, Machine};
use super::run::Run;
use crate::text;

/// Someone's word that a rerun gave a run's results. It is not signed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Confirmation {
    /// Who reran it.
    pub by: String,
    /// When, in UTC.
    pub date: String,
    /// `identical` or `equivalent`.
    pub verdict: String,
    /// The SHA-256 hash of the inputs and results that were confirmed.
    pub results_hash: String,
    /// The code of the rerun.
    pub code: Code,
    /// Where it was rerun.
    pub machine: Machine,
}

impl fmt::Display for Confirmation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let day: String = self.date.chars().take(10).collect();
        let Machine { cpu, target, .. } = &self.machine;
        f.write_str(&text::printable(&format!(
            "{} by {} on {day}, with the code {} on {cpu}, {target}",
            self.verdict,
            self.by,
            self.code.label()
        )))
    }
}

impl Entry {
    fn confirmation_prefix(&self) -> String {
        format!("{}.confirmed-", self.id())
    }

    /// The file of a confirmation. Its name leaves out the date, so that confirming twice in one way leaves one file.
    fn confirmation_file(&self, yaml: &str) -> PathBuf {
        let lines = yaml.lines().filter(|line| !line.starts_with("date:"));
        let hash = text::sha256(lines.collect::<Vec<_>>().join("\n"));
        self.beside(&format!(
            "{}{}.yaml",
            self.confirmation_prefix(),
            &hash[..ID_LENGTH]
        ))
    }

    /// The text of a confirmation's file, if it has the hash in its name.
    fn confirmation_text(&self, path: &Path) -> Option<String> {
        small_text(path).filter(|yaml| file_name(&self.confirmation_file(yaml)) == file_name(path))
    }

    /// The files that are named as this run's confirmations, in order.
    pub(super) fn confirmation_files(&self) -> Vec<PathBuf> {
        let (prefix, folder) = (self.confirmation_prefix(), self.beside("."));
        let all = folder.read_dir().into_iter().flatten().flatten();
        let own = all.filter(|file| file.file_name().to_string_lossy().starts_with(&prefix));
        let mut paths: Vec<_> = own.map(|file| file.path()).collect();
        paths.sort();
        paths
    }
}

impl Run {
    /// The confirmations that lie beside the run, oldest first. Damaged ones and those of other results are left out.
    pub fn confirmations(&self) -> Vec<Confirmation> {
        self.read_confirmations().0
    }

    /// The sound confirmations, and the names of the others.
    pub(super) fn read_confirmations(&self) -> (Vec<Confirmation>, Vec<String>) {
        let (mut sound, mut unsound) = (Vec::<Confirmation>::new(), Vec::new());
        let results_hash = LazyCell::new(|| self.results_hash());
        for path in self.entry().confirmation_files() {
            let yaml = self.entry().confirmation_text(&path);
            match yaml.and_then(|yaml| serde_yaml::from_str::<Confirmation>(&yaml).ok()) {
                Some(own) if own.results_hash == *results_hash => sound.push(own),
                _ => unsound.push(file_name(&path)),
            }
        }
        sound.sort_by(|a, b| (&a.date, &a.by).cmp(&(&b.date, &b.by)));
        (sound, unsound)
    }

    /// It leaves out what differs when two people make the same run.
    fn results_hash(&self) -> String {
        let results = self
            .files()
            .iter()
            .filter(|file| ![MANIFEST, EXPERIMENT, TIMINGS].contains(&file.0.as_str()))
            .map(|(name, content)| format!("{}  {name}\n", text::sha256(content)));
        text::sha256(format!(
            "{}\n{}",
            self.manifest().input_hash,
            results.collect::<String>()
        ))
    }

    /// Leaves a confirmation from this rerun, unless the same one is there from an earlier date.
    #[cfg(feature = "engine")]
    pub(crate) fn confirm(&self, by: &str, verdict: String, rerun: &Run) -> crate::Result<()> {
        use crate::Error;

        let confirmation = Confirmation {
            by: text::printable(by),
            date: rerun.manifest().date.clone(),
            verdict,
            results_hash: self.results_hash(),
            code: rerun.manifest().code.clone(),
            machine: rerun.manifest().machine.clone(),
        };
        let yaml =
            serde_yaml::to_string(&confirmation).map_err(|error| Error::input(self, error))?;
        let path = self.entry().confirmation_file(&yaml);
        if self.entry().confirmation_text(&path).is_some() {
            return Ok(());
        }
        crate::file::replace(&path, yaml.as_bytes()).map_err(Error::io("write", &path))
    }
}
