//! Who reran a run and got its results.
//!
//! Each confirmation is a file in the folder `ID.confirmations` beside the run. It is named by the hash of what it
//! says, so that archives merge by copying, and so that a damaged one is noticed.

use std::fmt;
use std::path::PathBuf;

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

/// The name of a confirmation's file. It leaves out the date, so that confirming twice in one way leaves one file.
fn name_of(yaml: &str) -> String {
    let lines = yaml.lines().filter(|line| !line.starts_with("date:"));
    let hash = text::sha256(lines.collect::<Vec<_>>().join("\n"));
    format!("{}.yaml", &hash[..ID_LENGTH])
}

impl Entry {
    pub(super) fn confirmations_folder(&self) -> PathBuf {
        self.beside(&format!("{}.confirmations", self.id()))
    }
}

impl Run {
    /// The confirmations that lie beside the run, oldest first. Damaged ones and those of other results are left out.
    pub fn confirmations(&self) -> Vec<Confirmation> {
        self.read_confirmations().0
    }

    /// The sound confirmations, and the names of the other files among them.
    pub(super) fn read_confirmations(&self) -> (Vec<Confirmation>, Vec<String>) {
        let (mut sound, mut unsound) = (Vec::<Confirmation>::new(), Vec::new());
        let folder = self.entry().confirmations_folder();
        let Some(files) = folder.read_dir().ok().filter(|_| !folder.is_symlink()) else {
            return (sound, unsound);
        };
        let results_hash = self.results_hash();
        for path in files.flatten().map(|file| file.path()) {
            let name = file_name(&path);
            let confirmation = small_text(&path)
                .filter(|yaml| name_of(yaml) == name)
                .and_then(|yaml| serde_yaml::from_str::<Confirmation>(&yaml).ok());
            match confirmation {
                Some(own) if own.results_hash == results_hash => sound.push(own),
                _ if name.starts_with('.') => {}
                _ => unsound.push(name),
            }
        }
        sound.sort_by(|a, b| (&a.date, &a.by).cmp(&(&b.date, &b.by)));
        unsound.sort();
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
        let folder = self.entry().confirmations_folder();
        if folder.is_symlink() {
            let remedy = "this is a link, which an archive never follows; move it away";
            return Err(Error::input(folder.display(), remedy));
        }
        let yaml =
            serde_yaml::to_string(&confirmation).map_err(|error| Error::input(self, error))?;
        let name = name_of(&yaml);
        let path = folder.join(&name);
        if small_text(&path).is_some_and(|earlier| name_of(&earlier) == name) {
            return Ok(());
        }
        std::fs::create_dir_all(&folder)
            .and_then(|()| crate::file::replace(&path, yaml.as_bytes()))
            .map_err(Error::io("write", &path))
    }
}
