//! Judging archived runs, with one rerun for all that have the same inputs.

use std::collections::BTreeMap;

use super::builds::Builds;
use super::rerun::{Extent, is_long, rerun};
use crate::archive::{Code, Entry, FAILED, INTERRUPTED, MANIFEST, Run};
use crate::compare::{Comparison, Verdict, compare, hint_at_versions};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::record::Progress;

/// Checks a run's hashes, reruns it from its own folder alone, and compares the two. A run that failed must fail
/// again at the same place, and one that was interrupted is rerun as far as it came.
///
/// A run that is damaged gets the verdict `Corrupt`. Only one of a newer format is an error.
pub fn verify(entry: &Entry, mut progress: impl FnMut(&Progress)) -> Result<Comparison> {
    open(entry)
        .and_then(|(run, experiment)| Verifier::new().judge(&run, &experiment, &mut progress))
        .or_else(Comparison::of_failure)
}

/// Verifies many runs, and solves each distinct input once.
///
/// ```no_run
/// use tifiss_repro::{Archive, Verified, Verifier};
///
/// let entries = Archive::at("results").entries()?;
/// for outcome in Verifier::new().quick(true).verify(entries, |_| |_: &_| ()) {
///     if let Verified::Judged(comparison) = outcome? {
///         println!("{comparison}");
///     }
/// }
/// # Ok::<(), tifiss_repro::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Verifier {
    quick: bool,
    builds: Option<Builds>,
    witness: Option<String>,
    /// The reruns of the latest input, or why they fail.
    reruns: Vec<(Task, std::result::Result<Run, String>)>,
    solved: usize,
}

/// What became of one run.
#[derive(Clone, Debug)]
pub enum Verified {
    /// The verdict.
    Judged(Comparison),
    /// The run [is long](is_long) and its hashes agree, so a quick verification did not rerun it.
    Skipped(Entry),
}

/// What decides a rerun.
#[derive(Debug, PartialEq)]
struct Task {
    input_hash: String,
    extent: Extent,
    /// The commit to build, unless this code reruns it.
    commit: Option<String>,
}

fn open(entry: &Entry) -> Result<(Run, Experiment)> {
    let run = entry.open()?;
    Experiment::of_run(&run).map(|experiment| (run, experiment))
}

impl Verifier {
    /// One that reruns every run with this code, and writes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to check only the hashes of long runs.
    pub fn quick(self, quick: bool) -> Self {
        Self { quick, ..self }
    }

    /// Reruns each run with the code that made it. If that cannot be built, the run gets an error and no verdict.
    pub fn as_built(self, builds: Builds) -> Self {
        let builds = Some(builds);
        Self { builds, ..self }
    }

    /// Leaves a [`Confirmation`](crate::Confirmation) in this name beside each run that is identical or equivalent.
    pub fn record(self, by: &str) -> Self {
        let witness = Some(by.into());
        Self { witness, ..self }
    }

    /// The outcome for each run as it comes, with those of one input together. `watch` gives what follows a rerun.
    pub fn verify<P: FnMut(&Progress)>(
        &mut self,
        entries: Vec<Entry>,
        mut watch: impl FnMut(&Entry) -> P,
    ) -> impl Iterator<Item = Result<Verified>> {
        by_input(entries).into_iter().map(move |entry| {
            let outcome = open(&entry).and_then(|(run, experiment)| {
                if self.quick && is_long(&run) {
                    return Ok(Verified::Skipped(entry.clone()));
                }
                self.judge(&run, &experiment, &mut watch(&entry))
                    .map(Verified::Judged)
            });
            outcome.or_else(|error| Comparison::of_failure(error).map(Verified::Judged))
        })
    }

    /// How many reruns it has made so far.
    pub fn rerun_count(&self) -> usize {
        self.solved
    }

    fn judge(
        &mut self,
        archived: &Run,
        experiment: &Experiment,
        progress: &mut dyn FnMut(&Progress),
    ) -> Result<Comparison> {
        let diverged = |note: String| {
            let notes = [
                Some(note),
                hint_at_versions(&archived.manifest().code, &Code::current()),
            ];
            let notes = notes.into_iter().flatten().collect();
            Ok(Comparison::new(archived, Verdict::Diverged, notes))
        };
        let (manifest, rows) = (archived.manifest(), archived.iterations().rows().len());
        if !archived.is_finished() && archived.id() != manifest.unfinished_id(rows) {
            let note = format!(
                "{MANIFEST} calls the run unfinished after {rows} row(s), but such a run has another id; \
                 it was cut short or renamed"
            );
            return Ok(Comparison::new(archived, Verdict::Diverged, vec![note]));
        }
        let fresh = match self.rerun(archived, experiment, progress)? {
            Ok(fresh) => fresh,
            Err(reason) => return diverged(format!("the rerun fails: {reason}")),
        };
        if manifest.stopped == FAILED && fresh.manifest().stopped != FAILED {
            return diverged(format!(
                "the run failed after {rows} row(s), but the rerun does not fail there"
            ));
        }
        if self.builds.is_some() {
            check_provenance(archived, &fresh)?;
        }
        if archived.iterations() == fresh.iterations() {
            for name in fresh.files().keys() {
                archived.file(name)?;
            }
        }
        // The rerun may be that of a run with another description.
        let mut files = fresh.files().clone();
        files.extend(experiment.input_files());
        let comparison = compare(archived, &Run::new(archived.entry().clone(), files)?);
        if let Some(by) = &self.witness
            && comparison.verdict().passes(false)
        {
            let verdict = comparison.verdict();
            archived
                .confirm(by, verdict.to_string(), &fresh)
                .map_err(|error| {
                    Error::input(
                        archived,
                        format!("the run is {verdict}, but that is not recorded: {error}"),
                    )
                })?;
        }
        Ok(comparison)
    }

    /// The rerun or why it fails, which is a verdict on the run. The outer error is that it could not be tried.
    fn rerun(
        &mut self,
        archived: &Run,
        experiment: &Experiment,
        progress: &mut dyn FnMut(&Progress),
    ) -> Result<std::result::Result<Run, String>> {
        let task = Task {
            input_hash: archived.manifest().input_hash.clone(),
            extent: Extent::of(archived),
            commit: match self.builds {
                Some(_) => commit_to_build(archived)?,
                None => None,
            },
        };
        self.reruns
            .retain(|(earlier, _)| earlier.input_hash == task.input_hash);
        if let Some((_, outcome)) = self.reruns.iter().find(|earlier| earlier.0 == task) {
            return Ok(outcome.clone());
        }
        let outcome = match self.builds.as_mut().zip(task.commit.as_ref()) {
            Some((builds, commit)) => Ok(builds
                .rerun(commit, experiment)
                .map_err(|error| Error::input(archived, error))?),
            None => rerun(experiment, task.extent, progress).map_err(|error| error.to_string()),
        };
        self.solved += 1;
        self.reruns.push((task, outcome.clone()));
        Ok(outcome)
    }
}

/// The entries in their order, but with those of one input drawn up behind the first.
fn by_input(entries: Vec<Entry>) -> Vec<Entry> {
    let mut first_places = BTreeMap::new();
    let mut placed = Vec::new();
    for (place, entry) in entries.into_iter().enumerate() {
        let first = match entry.open() {
            Ok(run) => *first_places
                .entry(run.manifest().input_hash.clone())
                .or_insert(place),
            Err(_) => place,
        };
        placed.push((first, entry));
    }
    placed.sort_by_key(|own| own.0);
    placed.into_iter().map(|own| own.1).collect()
}

/// The commit that made a run, or none if this code is the same and saves the build.
fn commit_to_build(run: &Run) -> Result<Option<String>> {
    let (code, current) = (&run.manifest().code, Code::current());
    let is_hash = |commit: &String| {
        matches!(commit.len(), 40 | 64) && commit.chars().all(|c| c.is_ascii_hexdigit())
    };
    let is_current = code.identity() == current.identity();
    let obstacle = match &code.commit {
        Some(commit) if !is_hash(commit) => {
            let message = format!(
                "the commit in {MANIFEST} is no full hash of git, so nothing is built; verify without --as-built"
            );
            return Err(Error::input(run, message));
        }
        None => "its code was built outside a checkout, so it has no commit",
        Some(_) if code.dirty == Some(true) => "its code had changes that were not committed",
        Some(_) if run.manifest().stopped == INTERRUPTED => {
            "it was interrupted, and another build cannot be stopped at that row"
        }
        Some(_) if is_current && code.commit == current.commit => return Ok(None),
        Some(commit) => return Ok(Some(commit.to_lowercase())),
    };
    if is_current {
        return Ok(None);
    }
    let message =
        format!("the run cannot be rerun as built: {obstacle}; verify without --as-built");
    Err(Error::input(run, message))
}

/// A rerun is as built only if it has the sources and the dependencies that the run claims.
fn check_provenance(archived: &Run, fresh: &Run) -> Result<()> {
    let [claimed, built] = [archived, fresh].map(|run| &run.manifest().code);
    let part = if claimed.source_digest != built.source_digest {
        "sources"
    } else if !claimed.dependencies.is_empty() && claimed.dependencies != built.dependencies {
        "dependencies"
    } else {
        return Ok(());
    };
    let message = format!(
        "its commit builds with other {part} than {MANIFEST} records, so that is not the code that made the run; \
         verify without --as-built"
    );
    Err(Error::input(archived, message))
}
