//! Adding a run. It is written to a hidden folder and then renamed, so it appears whole or not at all.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

use super::sums::{self, SUMS};
use super::{Archive, Entry, Run};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::record::Progress;

const STAGING: &str = ".staging-";
/// A staging folder this old belongs to a process that was killed.
const ABANDONED: Duration = Duration::from_secs(24 * 3600);

impl Archive {
    /// Where this code's run of an experiment is, or would be.
    pub fn entry_for(&self, experiment: &Experiment) -> Entry {
        self.entry(experiment.name(), &experiment.run_id())
    }

    pub(crate) fn entry(&self, name: &str, id: &str) -> Entry {
        Entry {
            name: name.into(),
            id: id.into(),
            path: self.root.join(name).join(id),
            is_linked: false,
        }
    }

    /// This code's run of an experiment, if it is archived.
    pub fn find(&self, experiment: &Experiment) -> Result<Option<Run>> {
        let entry = self.entry_for(experiment);
        let is_there = entry
            .path
            .read_dir()
            .is_ok_and(|mut files| files.next().is_some());
        is_there.then(|| entry.open()).transpose()
    }

    /// Solves an experiment and stores the run, unless it is there already.
    pub fn add(&self, experiment: &Experiment, progress: impl FnMut(&Progress)) -> Result<Run> {
        if let Some(run) = self.find(experiment)? {
            return Ok(run);
        }
        // Better to learn now than after the work that the run cannot be stored.
        let folder = self.root.join(experiment.name());
        let existing = folder
            .ancestors()
            .find(|path| path.exists())
            .unwrap_or(Path::new("."));
        tempfile::tempfile_in(existing).map_err(Error::io("write to", existing))?;
        self.store(&experiment.run(progress)?)
    }

    /// Stores a run, and returns it as archived. A run of the same name and id is left as it is.
    pub fn store(&self, run: &Run) -> Result<Run> {
        let entry = self.entry(run.name(), run.id());
        let folder = self.root.join(run.name());
        let created: Vec<_> = folder
            .ancestors()
            .take_while(|path| !path.exists())
            .collect();
        match self.write(run, &folder, &entry.path) {
            Ok(()) => Ok(run.clone()),
            Err(_) if entry.path.join(SUMS).exists() => entry.open(),
            Err(error) => {
                // These go only if they are empty, so another run that has landed meanwhile is safe.
                created
                    .into_iter()
                    .for_each(|path| drop(fs::remove_dir(path)));
                Err(Error::io("store the run in", &self.root)(error))
            }
        }
    }

    fn write(&self, run: &Run, folder: &Path, target: &Path) -> std::io::Result<()> {
        fs::create_dir_all(&self.root)?;
        self.clear_abandoned();
        let staging = tempfile::Builder::new()
            .prefix(STAGING)
            .tempdir_in(&self.root)?;
        let (whole, list) = (staging.path().join("run"), sums::list(run.files()));
        for (name, content) in run
            .files()
            .iter()
            .map(|(name, content)| (&**name, content))
            .chain([(SUMS, &list)])
        {
            let path = whole.join(name);
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            let mut file = fs::File::create(path)?;
            file.write_all(content.as_bytes())?;
            file.sync_all()?;
        }
        fs::create_dir_all(folder)?;
        fs::rename(whole, target)
    }

    fn clear_abandoned(&self) {
        for entry in self.root.read_dir().into_iter().flatten().flatten() {
            let age = entry
                .metadata()
                .and_then(|facts| facts.modified())
                .ok()
                .and_then(|time| time.elapsed().ok());
            if entry.file_name().to_string_lossy().starts_with(STAGING) && age > Some(ABANDONED) {
                drop(fs::remove_dir_all(entry.path()));
            }
        }
    }
}
