//! A run's current description. Rewording it makes no new run, so the new words go in a note beside the run.

use std::path::PathBuf;

use super::entry::{Entry, small_text};
use super::run::Run;

impl Entry {
    pub(super) fn description_note(&self) -> PathBuf {
        self.beside(&format!(".description-{}", self.id()))
    }
}

impl Run {
    /// The description that the experiment had when it was last asked for. [`description`](Self::description) is
    /// the one that it had when it was solved.
    pub fn current_description(&self) -> String {
        small_text(&self.entry().description_note()).unwrap_or_else(|| self.description().into())
    }

    /// Makes this the current description of an archived run. If it is that already, nothing is written.
    #[cfg(feature = "engine")]
    pub(crate) fn describe(&self, description: &str) -> crate::Result<()> {
        if self.current_description() == description {
            return Ok(());
        }
        let path = self.entry().description_note();
        crate::file::replace(&path, description.as_bytes())
            .map_err(crate::Error::io("write", &path))
    }
}
