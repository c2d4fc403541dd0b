//! Which run a name means: the one that was last asked for.
//!
//! Making a run asks for it, and its manifest has the date. Asking again leaves a later date in a note beside the
//! run's folder. Each run has a note of its own, so that archives still merge by copying, and a note that is stale,
//! damaged or lost leaves the choice to the other dates. The note of a member of a sweep says so in its second line.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::entry::{Entry, small_text};
use super::folder::Archive;
use super::manifest::Manifest;
use super::run::Run;
use crate::error::Result;
use crate::filter::Values;

/// How a date is written. Such dates sort as text.
const DATE: &str = "0000-00-00T00:00:00.000Z";

/// A run's place in a sweep.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Membership {
    /// A hash of the sweep as it was written.
    pub(crate) sweep: String,
    /// Counted from 0.
    pub(crate) member: usize,
    pub(crate) members: usize,
    pub(crate) values: Values,
}

/// A run that a name could mean.
struct Candidate {
    manifest: Manifest,
    /// When it was last asked for, and as what.
    asked: String,
    membership: Option<Membership>,
}

impl Candidate {
    fn new(entry: &Entry, manifest: Manifest) -> Self {
        let text = small_text(&note(entry)).unwrap_or_default();
        let (date, rest) = text
            .split_once('\n')
            .map_or((text.trim(), ""), |(date, rest)| (date.trim(), rest));
        let is_later =
            date.replace(|c: char| c.is_ascii_digit(), "0") == DATE && *date > *manifest.date;
        Self {
            asked: if is_later {
                date.into()
            } else {
                manifest.date.clone()
            },
            membership: serde_json::from_str(rest).ok(),
            manifest,
        }
    }

    fn sweep(&self) -> Option<&str> {
        Some(&self.membership.as_ref()?.sweep)
    }
}

pub(super) fn note(entry: &Entry) -> PathBuf {
    entry
        .path()
        .with_file_name(format!(".asked-{}", entry.id()))
}

/// The place of the last asked for among some candidates. An unfinished one stands for the full run, if that is there.
fn latest(candidates: &[Candidate], is_wanted: impl Fn(&Candidate) -> bool) -> Option<usize> {
    let places = 0..candidates.len();
    let asked = |&k: &usize| &candidates[k].asked;
    let last = places
        .clone()
        .filter(|&k| is_wanted(&candidates[k]))
        .max_by_key(asked)?;
    let full = places.filter(|&k| candidates[k].manifest.completes(&candidates[last].manifest));
    Some(full.max_by_key(asked).unwrap_or(last))
}

/// The place of the run that was last asked for, or of each member of its sweep in order.
fn meant(candidates: &[Candidate]) -> Vec<(usize, Option<Membership>)> {
    let Some(sweep) = candidates
        .iter()
        .max_by_key(|own| &own.asked)
        .and_then(Candidate::sweep)
    else {
        return Vec::from_iter(latest(candidates, |_| true).map(|place| (place, None)));
    };
    let in_sweep = candidates
        .iter()
        .filter_map(|own| own.membership.as_ref())
        .filter(|own| own.sweep == sweep);
    let members: BTreeMap<_, _> = in_sweep.map(|own| (own.member, own)).collect();
    let run_of = |member: &Membership| {
        Some((
            latest(candidates, |own| own.membership.as_ref() == Some(member))?,
            Some(member.clone()),
        ))
    };
    members.into_values().filter_map(run_of).collect()
}

impl Archive {
    /// The run that `NAME` or `NAME/ID` means, with its hashes checked. Of several, it is the last that was made,
    /// added again or chosen. Of a sweep it is the last finished member; [`selection`](Self::selection) has them all.
    pub fn run(&self, selector: &str) -> Result<Run> {
        let runs = self.meant(selector)?.into_iter().map(|own| own.0);
        Ok(runs
            .max_by_key(Run::is_finished)
            .expect("a selection is never empty"))
    }

    /// The run that a selector means, or the members of its sweep.
    pub(super) fn meant(&self, selector: &str) -> Result<Vec<(Run, Option<Membership>)>> {
        let (runs, candidates) = self.candidates(selector)?;
        Ok(meant(&candidates)
            .into_iter()
            .map(|(place, membership)| (runs[place].clone(), membership))
            .collect())
    }

    /// For each input that a selector has, the run that was last asked for; the oldest input first.
    pub(super) fn each_input(&self, selector: &str) -> Result<Vec<(Run, Option<Membership>)>> {
        let (runs, candidates) = self.candidates(selector)?;
        let of_input = |other: &Candidate| {
            latest(&candidates, |own| {
                own.manifest.input_hash == other.manifest.input_hash
            })
        };
        let mut places: Vec<_> = candidates.iter().filter_map(of_input).collect();
        places.sort_by_key(|&place| (&candidates[place].manifest.date, place));
        places.dedup();
        Ok(places
            .into_iter()
            .map(|place| (runs[place].clone(), candidates[place].membership.clone()))
            .collect())
    }

    fn candidates(&self, selector: &str) -> Result<(Vec<Run>, Vec<Candidate>)> {
        let runs = self
            .select(&[selector])?
            .iter()
            .map(Entry::open)
            .collect::<Result<Vec<_>>>()?;
        let candidates = runs
            .iter()
            .map(|run| Candidate::new(run.entry(), run.manifest().clone()))
            .collect();
        Ok((runs, candidates))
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
        self.choose_as(run, None)
    }

    /// The same. With a [membership](crate::ExperimentFile::membership), the name comes to mean that whole sweep.
    pub fn choose_as(&self, run: &Run, membership: Option<&Membership>) -> Result<()> {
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
        if meant(&candidates).contains(&(own, membership.cloned())) {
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
        let place = membership.map_or(String::new(), |own| format!("{}\n", serde_json::json!(own)));
        crate::file::replace(&path, format!("{date:.3}\n{place}").as_bytes())
            .map_err(crate::Error::io("write", &path))
    }
}
