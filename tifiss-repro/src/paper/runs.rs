//! The paper's experiments, and their runs in an archive.

use crate::archive::{Archive, Run};
use crate::error::{Error, Result, suggest};
use crate::experiment::{Experiment, ExperimentFile};
use crate::study::BUILT_IN;
use crate::validate::{Catalogue, Validation};

/// *T-IFISS: a toolbox for adaptive FEM computation* (Bespalov, Rocchi, Silvester), as an archive reproduces it.
///
/// Its runs are found by the input hashes of the built-in experiments, so variations of them do not stand in.
pub struct Paper {
    pub(super) catalogue: Catalogue,
    experiments: Vec<Experiment>,
}

impl Paper {
    /// Reads an archive, and checks the hashes of all its runs.
    pub fn open(archive: &Archive) -> Result<Self> {
        let read = |&(path, content): &(&str, &[u8])| {
            let name = path
                .strip_prefix("experiments/")?
                .strip_suffix(".yaml")
                .filter(|name| name.starts_with("example"))?;
            Some(
                ExperimentFile::parse(name, &String::from_utf8_lossy(content))
                    .and_then(|file| file.experiment()),
            )
        };
        Ok(Self {
            catalogue: Catalogue::new(archive)?,
            experiments: BUILT_IN.iter().filter_map(read).collect::<Result<_>>()?,
        })
    }

    pub(super) fn experiment(&self, name: &str) -> Result<&Experiment> {
        let unknown = || {
            Error::input(
                name,
                format!(
                    "the paper has no such experiment; {}",
                    suggest(name, self.experiments.iter().map(Experiment::name))
                ),
            )
        };
        self.experiments
            .iter()
            .find(|experiment| experiment.name() == name)
            .ok_or_else(unknown)
    }

    /// The run of one of the paper's experiments, such as `example2`.
    pub fn run(&self, name: &str) -> Result<Run> {
        self.catalogue.run(self.experiment(name)?).cloned()
    }

    /// The verdicts on the claims of one of the four examples.
    pub fn claims(&self, example: usize) -> Result<Validation> {
        let own = |experiment: &&Experiment| {
            experiment.name().split('-').next() == Some(&format!("example{example}"))
        };
        match &self
            .experiments
            .iter()
            .filter(own)
            .cloned()
            .collect::<Vec<_>>()[..]
        {
            [] => Err(Error::input(
                format!("example {example}"),
                "the paper has examples 1 to 4",
            )),
            experiments => self.catalogue.validate(experiments),
        }
    }
}

pub(super) fn caption(
    captions: &[&'static str],
    kind: &str,
    number: usize,
) -> Result<&'static str> {
    let unknown = || {
        Error::input(
            format!("{kind} {number}"),
            format!("the paper has {kind}s 1 to {}", captions.len()),
        )
    };
    captions
        .get(number.wrapping_sub(1))
        .copied()
        .ok_or_else(unknown)
}

impl std::fmt::Debug for Paper {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let archived = self
            .experiments
            .iter()
            .filter(|experiment| self.catalogue.run(experiment).is_ok())
            .count();
        write!(
            f,
            "{archived} of the paper's {} experiments are in the archive, and all hashes agree",
            self.experiments.len()
        )
    }
}

/// The experiments of Table 1, with the paper's names for their estimators.
pub(super) const ESTIMATORS: [(&str, &str); 3] = [
    ("EES1", "example1-local"),
    ("EES2", "example1-hierarchical"),
    ("EES3", "example1-two-level"),
];
/// The experiments of Table 2.
pub(super) const TOLERANCES: [&str; 3] = [
    "example1-edges-1e-3",
    "example1-edges-5e-4",
    "example1-edges-1e-4",
];
