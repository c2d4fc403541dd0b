//! Solves an experiment, and enters each iteration in a ledger that other threads can reach.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use rayon::prelude::*;
use tifiss_core::mark::Ties;
use tifiss_core::{Iteration, Reason};

use super::distribution::Polynomials;
use super::ledger::{Ending, Ledger};
use super::progress::{Progress, fraction};
use super::reference;
use super::row::{self, Findings};
use crate::archive::{Code, Entry, MANIFEST, Machine, Manifest, Run, SINCE_FORMAT_2};
use crate::error::{Error, Result};
use crate::experiment::sections::{Ensemble, Reference};
use crate::experiment::{Experiment, Setup};

/// Runs with fewer dofs go side by side. Larger ones use all threads by themselves, and need the memory.
const SMALL: f64 = 3e5;

impl Experiment {
    /// Solves the experiment. The run stays in memory until an [`Archive`](crate::Archive) stores it.
    pub fn run(&self, mut progress: impl FnMut(&Progress)) -> Result<Run> {
        let recorder = Recorder::new(self)?;
        recorder.solve(&mut progress)?;
        Ok(recorder.to_run()?.expect("a finished run has an iteration"))
    }
}

pub(crate) struct Recorder {
    experiment: Experiment,
    setup: Setup,
    machine: Machine,
    start: Instant,
    /// Never locked while solving, or while progress is reported.
    ledger: Mutex<Ledger>,
}

impl Recorder {
    pub fn new(experiment: &Experiment) -> Result<Self> {
        Ok(Self {
            start: Instant::now(),
            experiment: experiment.clone(),
            setup: experiment.setup()?,
            machine: Machine::current(),
            ledger: Mutex::new(Ledger::new(&experiment.settings.snapshots)),
        })
    }

    /// Solves until the run finishes or fails, or until the first row after an interruption.
    pub fn solve(&self, progress: &mut dyn FnMut(&Progress)) -> Result<()> {
        let outcome = match self.experiment.settings.ensemble {
            Some(ensemble) => self.solve_ensemble(ensemble, progress),
            None => self.solve_once(progress),
        };
        outcome
            .map_err(|error| self.locate(error))
            .inspect_err(|error| {
                // The place is left out, since it is in a file that the run does not keep.
                self.end(Ending::Failed(match error {
                    Error::Input { message, .. } => message.clone(),
                    other => other.to_string(),
                }));
            })
    }

    /// Ends the run with the rows that it has, unless it has ended already.
    pub fn interrupt(&self, cause: &str) {
        self.end(Ending::Interrupted(cause.into()));
    }

    /// The run, once it has ended. There is none without a sound iteration.
    pub fn to_run(&self) -> Result<Option<Run>> {
        let (ledger, experiment) = (self.ledger(), &self.experiment);
        let rows = ledger.iterations.rows().len();
        let Some(ending) = ledger.ending.clone().filter(|_| rows > 0) else {
            return Ok(None);
        };
        let mut files = ledger.files(&self.setup);
        let is_newer = experiment.settings.is_collocated()
            || experiment.settings.is_elastic()
            || SINCE_FORMAT_2.iter().any(|&name| files.contains_key(name));
        let (stopped, cause) = ending.words();
        let manifest = Manifest {
            format: if is_newer { 2 } else { 1 },
            input_hash: experiment.input_hash(),
            settings: experiment.changes().clone(),
            code: Code::current(),
            machine: self.machine.clone(),
            date: format!("{:.3}", jiff::Timestamp::now()),
            seconds: (self.start.elapsed().as_secs_f64() * 1e3).round() / 1e3,
            solver: experiment.settings.solver_name().into(),
            stopped,
            cause,
            warnings: ledger.warnings(),
        };
        let id = if manifest.is_finished() {
            experiment.run_id()
        } else {
            manifest.unfinished_id(rows)
        };
        let manifest =
            serde_yaml::to_string(&manifest).map_err(|error| Error::input(MANIFEST, error))?;
        files.insert(MANIFEST.into(), manifest);
        files.extend(experiment.input_files());
        Run::new(Entry::in_memory(experiment.name(), &id), files).map(Some)
    }

    fn solve_once(&self, progress: &mut dyn FnMut(&Progress)) -> Result<()> {
        let (setup, reference) = (&self.setup, &self.experiment.settings.reference);
        let mut first_estimate = None;
        for iteration in setup.adaptive.iterations(setup.stop) {
            let iteration = iteration?;
            let (findings, sobol) = (
                Findings::of(setup, &iteration)?,
                row::sobol(setup, &iteration)?,
            );
            let polynomials = Polynomials::of(setup, &iteration)?;
            let first = *first_estimate.get_or_insert(iteration.estimate());
            let news = Progress::new(
                &findings.results,
                fraction(&self.experiment, &iteration, first),
            );
            let finished = iteration.stopped().filter(|_| reference.is_none());
            self.enter(finished, |ledger| {
                ledger.add_iteration(&iteration, findings, sobol);
                ledger.polynomials = polynomials;
            });
            progress(&news);
            if self.has_ended() {
                break;
            }
            if let (Some(wanted), Some(_)) = (reference, iteration.stopped()) {
                self.solve_reference(wanted, &iteration)?;
            }
        }
        Ok(())
    }

    fn solve_reference(&self, wanted: &Reference, last: &Iteration) -> Result<()> {
        let mut iterations = self.ledger().iterations.clone();
        let report =
            reference::solve(&self.experiment, wanted, &self.setup, last, &mut iterations)?;
        self.enter(last.stopped(), |ledger| {
            ledger.iterations = iterations;
            ledger.reference = report.table;
            ledger.warnings.extend(report.warnings);
        });
        Ok(())
    }

    /// Records the last iteration of each seed. The reason is that of the first seed which gave up, if any did.
    fn solve_ensemble(
        &self,
        Ensemble { seeds, first }: Ensemble,
        progress: &mut dyn FnMut(&Progress),
    ) -> Result<()> {
        let (mut stopped, mut done) = (None::<Reason>, 0);
        while done < seeds {
            let is_small = self
                .ledger()
                .iterations
                .last("dofs")
                .is_some_and(|dofs| dofs < SMALL);
            let at_once = if is_small {
                8 * rayon::current_num_threads()
            } else {
                1
            };
            let batch = (done..seeds.min(done + at_once)).into_par_iter();
            let outcomes: Vec<_> = batch.map(|k| self.solve_seed(first + k as u64)).collect();
            for outcome in outcomes {
                let (findings, reason) = outcome?;
                let seed = first + done as u64;
                done += 1;
                stopped = stopped.filter(|reason| !reason.is_success()).or(reason);
                let news = Progress::new(&findings.results, done as f64 / seeds as f64);
                self.enter(stopped.filter(|_| done == seeds), |ledger| {
                    ledger.add_seed(seed, findings)
                });
                progress(&news);
                if self.has_ended() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn solve_seed(&self, seed: u64) -> Result<(Findings, Option<Reason>)> {
        let solve = || -> Result<_> {
            let adaptive = self.setup.adaptive.clone().ties(Ties::Seed(seed));
            let last = adaptive.run(self.setup.stop)?;
            Ok((
                Findings::of(&self.setup, &last)?.under_seed(seed),
                last.stopped(),
            ))
        };
        solve().map_err(|error| match self.locate(error) {
            Error::Input { place, message } => {
                Error::input(place, format!("{message} (under the tie seed {seed})"))
            }
            other => other,
        })
    }

    /// Changes the ledger, unless the run has ended. Given a reason, the run is then finished.
    fn enter(&self, finished: Option<Reason>, change: impl FnOnce(&mut Ledger)) {
        let mut ledger = self.ledger();
        if ledger.ending.is_none() {
            change(&mut ledger);
            ledger.ending = finished.map(Ending::Finished);
        }
    }

    fn end(&self, ending: Ending) {
        self.ledger().ending.get_or_insert(ending);
    }

    fn has_ended(&self) -> bool {
        self.ledger().ending.is_some()
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn locate(&self, error: Error) -> Error {
        match error {
            Error::Engine(error) => self.experiment.locate(error),
            other => other,
        }
    }
}
