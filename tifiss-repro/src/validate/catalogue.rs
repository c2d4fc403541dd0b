//! Finds the archived runs of an experiment by their inputs, whatever their names.

use tifiss_core::mark::Ties;

use crate::archive::{Archive, Run};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::experiment::sections::Reference;

/// The finished runs of an archive, newest first.
pub(crate) struct Catalogue(Vec<Card>);

struct Card {
    run: Run,
    course_hash: String,
    ties: Ties,
    reference: Option<Reference>,
}

impl Catalogue {
    pub fn new(archive: &Archive) -> Result<Self> {
        let mut runs = archive.runs()?;
        runs.retain(Run::is_finished);
        runs.sort_by(|a, b| b.manifest().date.cmp(&a.manifest().date));
        let card = |run: Run| {
            let experiment = Experiment::of_run(&run)?;
            Ok(Card {
                run,
                course_hash: experiment.course_hash(),
                ties: experiment.settings.method.ties,
                reference: experiment.settings.reference,
            })
        };
        runs.into_iter().map(card).collect::<Result<_>>().map(Self)
    }

    pub fn run(&self, experiment: &Experiment) -> Result<&Run> {
        let hash = experiment.input_hash();
        let mut runs = self.0.iter().map(|card| &card.run);
        runs.find(|run| run.manifest().input_hash == hash)
            .ok_or_else(|| {
                let message = "the archive has no run with these inputs; run the experiment first";
                Error::input(
                    format!(
                        "{} {}",
                        experiment.name(),
                        crate::filter::spelt(experiment.changes())
                    )
                    .trim_end(),
                    message,
                )
            })
    }

    /// The runs that differ from the experiment's only in their ties, in their snapshots, or in that one of the two has no reference.
    fn relatives(&self, experiment: &Experiment) -> impl Iterator<Item = &Card> {
        let hash = experiment.course_hash();
        let reference = experiment.settings.reference.clone();
        let has_no_other = move |card: &&Card| {
            card.reference.is_none() || reference.is_none() || card.reference == reference
        };
        self.0
            .iter()
            .filter(move |card| card.course_hash == hash)
            .filter(has_no_other)
    }

    /// The runs under a tie seed, each with its seed.
    pub fn seeded(&self, experiment: &Experiment) -> Vec<(u64, &Run)> {
        self.relatives(experiment)
            .filter_map(|card| {
                let Ties::Seed(seed) = card.ties else {
                    return None;
                };
                Some((seed, &card.run))
            })
            .collect()
    }

    /// The largest ensemble of tie orders.
    pub fn ensemble(&self, experiment: &Experiment) -> Option<&Run> {
        self.relatives(experiment)
            .map(|card| &card.run)
            .filter(|run| run.is_ensemble())
            .max_by_key(|run| run.iterations().rows().len())
    }
}
