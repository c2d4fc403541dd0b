//! Solving into an archive, which keeps the sound iterations of a run that fails or is interrupted.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::progress::Progress;
use super::recorder::Recorder;
use crate::archive::{Archive, Entry, Run};
use crate::error::{Error, Result};
use crate::experiment::Experiment;

impl Archive {
    /// Where this code's full run of an experiment is, or would be.
    pub fn entry_for(&self, experiment: &Experiment) -> Entry {
        self.entry(experiment.name(), &experiment.run_id())
    }

    /// This code's full run of an experiment, if it is archived.
    pub fn find(&self, experiment: &Experiment) -> Result<Option<Run>> {
        self.entry_for(experiment).find()
    }

    /// Like [`find`](Self::find), for a run that is asked for again. The experiment's description becomes the run's
    /// [current one](Run::current_description), unless the archive is read-only.
    pub fn recall(&self, experiment: &Experiment) -> Result<Option<Run>> {
        let found = self.find(experiment)?;
        if let Some(run) = &found {
            let keys: serde_json::Value = serde_yaml::from_str(&experiment.to_yaml())
                .map_err(|error| Error::input(experiment.name(), error))?;
            drop(run.describe(keys["description"].as_str().unwrap_or_default()));
        }
        Ok(found)
    }

    /// Solves an experiment and stores the run, unless it is there already. If solving fails, its sound iterations
    /// are stored as an unfinished run, and the error is returned.
    ///
    /// The experiment's name then means this run, unless the archive is read-only.
    pub fn add(&self, experiment: &Experiment, progress: impl FnMut(&Progress)) -> Result<Run> {
        let (outcome, kept) = match self.recall(experiment)? {
            Some(run) => (Ok(run.clone()), Some(run)),
            None => {
                let attempt = self.attempt(experiment)?;
                (attempt.solve(progress), attempt.kept())
            }
        };
        if let Some(run) = kept {
            drop(self.choose(&run));
        }
        outcome
    }

    /// Prepares to solve an experiment into this archive, in a way that another thread can interrupt.
    pub fn attempt(&self, experiment: &Experiment) -> Result<Attempt> {
        let entry = self.entry_for(experiment);
        entry.check_writable()?;
        Ok(Attempt {
            archive: self.clone(),
            entry,
            recorder: Recorder::new(experiment)?,
            kept: Mutex::new(None),
        })
    }
}

/// One try at an experiment. However it ends, its sound iterations are archived.
pub struct Attempt {
    archive: Archive,
    entry: Entry,
    recorder: Recorder,
    /// Locked while the run is being stored.
    kept: Mutex<Option<Run>>,
}

impl Attempt {
    /// Solves the experiment and stores the run. A failure or an interruption is an error.
    pub fn solve(&self, mut progress: impl FnMut(&Progress)) -> Result<Run> {
        match (self.recorder.solve(&mut progress), self.keep()) {
            (Ok(()), Ok(Some(run))) if run.is_finished() => Ok(run),
            (Ok(()), Ok(_)) => Err(Error::input(
                self.entry.name(),
                "the run was interrupted; run it again",
            )),
            (Err(error), Ok(_)) | (Ok(()), Err(error)) => Err(error),
            (Err(failure), Err(loss)) => Err(Error::input(
                failure,
                format!("its sound iterations are lost: {loss}"),
            )),
        }
    }

    /// Ends the run at once, from any thread, and stores it as [`kept`](Self::kept) describes. It does not wait for
    /// the iteration that is under way, after which [`solve`](Self::solve) returns. A finished run stays finished.
    pub fn interrupt(&self, cause: &str) -> Result<Option<Run>> {
        self.recorder.interrupt(cause);
        // The usual threads are busy with that iteration.
        match rayon::ThreadPoolBuilder::new().num_threads(1).build() {
            Ok(pool) => pool.install(|| self.keep()),
            Err(_) => self.keep(),
        }
    }

    /// What was archived when the run ended: the full run, its sound iterations, or nothing if there were none.
    pub fn kept(&self) -> Option<Run> {
        self.lock().clone()
    }

    fn keep(&self) -> Result<Option<Run>> {
        let mut kept = self.lock();
        if kept.is_none()
            && let Some(run) = self.recorder.to_run()?
        {
            *kept = Some(self.archive.store(&run)?);
        }
        Ok(kept.clone())
    }

    fn lock(&self) -> MutexGuard<'_, Option<Run>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Attempt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an attempt at {}", self.entry)
    }
}
