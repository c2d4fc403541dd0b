//! Which run a name means: the one that was last asked for.
//!
//! Making a run asks for it, and its manifest has the date. Asking again leaves a later date in a note beside the
//! run's folder. Each run has a note of its own, so that archives still merge by copying, and a note that is stale,
//! damaged or lost leaves the choice to the other dates.

use std::path::PathBuf;

use super::entry::{Entry, small_text};
use super::folder::Archive;
use super::manifest::Manifest;
use super::run::Run;
use crate::error::Result;

/// How a date is written. Such dates sort as text.
const DATE: &str = "0000-00-00T00:00:00.000Z";

/// A run that a name could mean.
struct Candidate {
    manifest: Manifest,
    /// When it was last asked for.
    asked: String,
}

impl Candidate {
    fn new(entry: &Entry, manifest: Manifest) -> Self {
        let asked = match noted_date(entry) {
            Some(noted) if noted > manifest.date => noted,
            _ => manifest.date.clone(),
        };
        Self { manifest, asked }
    }
}

fn note(entry: &Entry) -> PathBuf {
    entry
        .path()
        .with_file_name(format!(".asked-{}", entry.id()))
}

fn noted_date(entry: &Entry) -> Option<String> {
    let date = small_text(&note(entry))?.trim().to_owned();
    (date.replace(|c: char| c.is_ascii_digit(), "0") == DATE).then_some(date)
}

/// The place of the candidate that was last asked for. An unfinished one stands for the full run, if that is there.
fn latest(candidates: &[Candidate]) -> Option<usize> {
    let places = 0..candidates.len();
    let asked = |&k: &usize| &candidates[k].asked;
    let last = places.clone().max_by_key(asked)?;
    let full = places.filter(|&k| candidates[k].manifest.completes(&candidates[last].manifest));
    Some(full.max_by_key(asked).unwrap_or(last))
}

impl Archive {
    /// The run that `NAME` or `NAME/ID` means, with its hashes checked. Of several, it is the last that was made,
    /// added again or chosen.
    pub fn run(&self, selector: &str) -> Result<Run> {
        let entries = self.select(&[selector])?;
        let mut runs = entries
            .iter()
            .map(Entry::open)
            .collect::<Result<Vec<_>>>()?;
        let candidates: Vec<_> = runs
            .iter()
            .map(|run| Candidate::new(run.entry(), run.manifest().clone()))
            .collect();
        Ok(runs.swap_remove(latest(&candidates).expect("a selection is never empty")))
    }
}

/// A candidate from its manifest alone, without the cost of checking the run's hashes.
#[cfg(feature = "engine")]
fn peek(entry: Entry) -> Option<(Entry, Candidate)> {
    if entry.link().is_some() {
        return None;
    }
    let text = small_text(&entry.path().join(super::layout::MANIFEST))?;
    let candidate = Candidate::new(&entry, serde_yaml::from_str(&text).ok()?);
    Some((entry, candidate))
}

#[cfg(feature = "engine")]
impl Archive {
    /// Makes an archived run the one that its name means. If it is that already, nothing is written.
    pub fn choose(&self, run: &Run) -> Result<()> {
        let (entries, candidates): (Vec<_>, Vec<_>) = self
            .entries_of(run.name())?
            .into_iter()
            .filter_map(peek)
            .unzip();
        let Some(own) = entries.iter().position(|entry| entry.id() == run.id()) else {
            return Err(crate::Error::input(
                run,
                "the run is not in this archive; store it first",
            ));
        };
        if latest(&candidates) == Some(own) {
            return Ok(());
        }
        // Another machine's clock may be ahead of ours.
        let dates = candidates
            .iter()
            .filter_map(|other| other.asked.parse::<jiff::Timestamp>().ok());
        let date = dates
            .filter_map(|date| date.checked_add(jiff::SignedDuration::from_millis(1)).ok())
            .fold(jiff::Timestamp::now(), Ord::max);
        let path = note(&entries[own]);
        crate::file::replace(&path, format!("{date:.3}\n").as_bytes())
            .map_err(crate::Error::io("write", &path))
    }
}
