//! Finds the archived runs of an experiment by their inputs, whatever their names.

use crate::archive::{Archive, Run};
use crate::error::{Error, Result};
use crate::experiment::Experiment;

/// Keys that leave the course of a run alone, but for the order of its ties.
const INCIDENTAL: [&str; 4] = ["method.ties", "ensemble", "reference", "snapshots"];

/// Every run of an archive with the hash of its other keys, newest first.
pub(crate) struct Catalogue(Vec<(Run, String)>);

impl Catalogue {
    pub fn new(archive: &Archive) -> Result<Self> {
        let mut runs = archive.runs()?;
        runs.sort_by(|a, b| b.manifest().date.cmp(&a.manifest().date));
        let hashes = runs
            .iter()
            .map(|run| Ok(Experiment::of_run(run)?.hash_without(&INCIDENTAL)))
            .collect::<Result<Vec<_>>>()?;
        Ok(Self(runs.into_iter().zip(hashes).collect()))
    }

    pub fn run(&self, experiment: &Experiment) -> Result<&Run> {
        let hash = experiment.input_hash();
        let found = self
            .0
            .iter()
            .map(|entry| &entry.0)
            .find(|run| run.manifest().input_hash == hash);
        found.ok_or_else(|| {
            Error::input(
                experiment.name(),
                "the archive has no run with these inputs; run the experiment first",
            )
        })
    }

    fn relatives(&self, experiment: &Experiment) -> impl Iterator<Item = &Run> {
        let hash = experiment.hash_without(&INCIDENTAL);
        self.0
            .iter()
            .filter(move |entry| entry.1 == hash)
            .map(|entry| &entry.0)
    }

    /// The runs under a tie seed, each with its seed.
    pub fn seeded(&self, experiment: &Experiment) -> Vec<(u64, &Run)> {
        self.relatives(experiment)
            .filter_map(|run| Some((run.setting("method.ties")?.parse().ok()?, run)))
            .collect()
    }

    /// The largest ensemble of tie orders.
    pub fn ensemble(&self, experiment: &Experiment) -> Option<&Run> {
        self.relatives(experiment)
            .filter(|run| run.is_ensemble())
            .max_by_key(|run| run.iterations().rows().len())
    }
}
