//! Removing a run. It is first renamed into a hidden folder, so it goes whole or not at all.

use std::fs;
use std::io::ErrorKind;

use super::entry::Entry;
use super::folder::Archive;
use super::latest;
use super::layout::STAGING;
use crate::error::{Error, Result};

impl Archive {
    /// Removes the one run that `NAME/ID` selects, sound or corrupt, with its notes and confirmations.
    /// The start of an id will do. A name alone is refused, since what it means changes.
    pub fn remove(&self, selector: &str) -> Result<Entry> {
        let entries = self.select(&[selector])?;
        let has_id = selector.trim_end_matches('/').contains('/');
        let ([entry], true) = (&entries[..], has_id) else {
            let runs: Vec<_> = entries.iter().map(Entry::to_string).collect();
            let remedy = format!("name one run with its id: {}", runs.join(", "));
            return Err(Error::input(selector, remedy));
        };
        if let Some(link) = entry.link() {
            let remedy = "this is a link, which an archive never follows; remove it yourself";
            return Err(Error::input(link.display(), remedy));
        }
        let bin = tempfile::Builder::new()
            .prefix(STAGING)
            .tempdir_in(self.path())
            .map_err(Error::io("remove", entry.path()))?;
        let mut companions = entry.confirmation_files();
        companions.extend([latest::note(entry), entry.description_note()]);
        fs::rename(entry.path(), bin.path().join("run"))
            .map_err(Error::io("remove", entry.path()))?;
        for (k, path) in companions.iter().enumerate() {
            match fs::rename(path, bin.path().join(k.to_string())) {
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                outcome => outcome.map_err(Error::io("remove", path))?,
            }
        }
        // The experiment's folder goes only if it is empty.
        drop(fs::remove_dir(self.path().join(entry.name())));
        let path = bin.path().to_owned();
        bin.close().map_err(Error::io("remove", &path))?;
        Ok(entry.clone())
    }
}
