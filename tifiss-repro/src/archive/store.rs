//! Adding a run. It is written to a hidden folder and then renamed, so it appears whole or not at all.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

use super::entry::Entry;
use super::folder::Archive;
use super::layout::{MANIFEST, STAGING, SUMS};
use super::run::Run;
use super::sums;
use crate::error::{Error, Result};

/// A staging folder this old belongs to a process that was killed.
const ABANDONED: Duration = Duration::from_secs(24 * 3600);

impl Entry {
    /// The finished run that belongs in this folder, if it is there.
    pub(crate) fn find(&self) -> Result<Option<Run>> {
        self.refuse_link()?;
        let is_there = self
            .path()
            .read_dir()
            .is_ok_and(|mut files| files.next().is_some());
        match is_there.then(|| self.open()).transpose()? {
            Some(run) if !run.is_finished() => Err(self.corrupt(
                MANIFEST,
                "calls the run unfinished, but its id is that of the full run",
            )),
            found => Ok(found),
        }
    }

    /// Checks that a run could be stored here, which is better learnt before the work than after it.
    pub(crate) fn check_writable(&self) -> Result<()> {
        self.refuse_link()?;
        let mut above = self.path().ancestors().skip(1);
        let existing = above.find(|path| path.exists()).unwrap_or(Path::new("."));
        tempfile::tempfile_in(existing).map_err(Error::io("write to", existing))?;
        Ok(())
    }

    fn refuse_link(&self) -> Result<()> {
        match self.link() {
            Some(link) => Err(Error::input(
                link.display(),
                "this is a link, which an archive never follows; give the run another --name, or another --archive",
            )),
            None => Ok(()),
        }
    }
}

impl Archive {
    /// Stores a run, and returns it as archived. A run of the same name and id is left as it is.
    pub fn store(&self, run: &Run) -> Result<Run> {
        let entry = self.entry(run.name(), run.id());
        entry.refuse_link()?;
        let folder = self.path().join(run.name());
        let created: Vec<_> = folder
            .ancestors()
            .take_while(|path| !path.exists())
            .collect();
        match self.write(run, &folder, entry.path()) {
            Ok(()) => Ok(run.clone()),
            Err(_) if entry.path().join(SUMS).exists() => entry.open(),
            Err(error) => {
                // These go only if they are empty, so another run that has landed meanwhile is safe.
                created
                    .into_iter()
                    .for_each(|path| drop(fs::remove_dir(path)));
                Err(Error::io("store the run in", self.path())(error))
            }
        }
    }

    fn write(&self, run: &Run, folder: &Path, target: &Path) -> std::io::Result<()> {
        fs::create_dir_all(self.path())?;
        self.clear_abandoned();
        let staging = tempfile::Builder::new()
            .prefix(STAGING)
            .tempdir_in(self.path())?;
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
        for entry in self.path().read_dir().into_iter().flatten().flatten() {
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
