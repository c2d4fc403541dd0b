//! A paper together with the archive that holds its runs.

use super::file::{Item, Member, PaperFile};
use super::keys::Choice;
use crate::archive::{Archive, Run, Selection};
use crate::error::{Error, Result, suggest};
use crate::validate::{Catalogue, Validation};

/// A paper's figures, tables and claims, as an archive reproduces them.
///
/// Its runs are found by the input hashes of its experiments, so variations of them do not stand in.
///
/// ```no_run
/// use tifiss_repro::{Archive, Paper, PaperFile};
///
/// let paper = Paper::new(PaperFile::read("paper.yaml")?, &Archive::at("results"))?;
/// paper.figure_named("convergence")?.save("convergence.pdf")?;
/// println!("{}", paper.validate()?);
/// # Ok::<(), tifiss_repro::Error>(())
/// ```
pub struct Paper {
    pub(super) catalogue: Catalogue,
    pub(super) file: PaperFile,
}

impl Paper {
    /// Reads an archive, and checks the hashes of all its runs.
    pub fn new(file: PaperFile, archive: &Archive) -> Result<Self> {
        Ok(Self {
            catalogue: Catalogue::new(archive)?,
            file,
        })
    }

    /// The file that describes it.
    pub fn file(&self) -> &PaperFile {
        &self.file
    }

    /// The run of one of the paper's experiments, by its file's stem.
    pub fn run(&self, name: &str) -> Result<Run> {
        match self.selection(&[name])?.runs() {
            [run] => Ok(run.clone()),
            _ => Err(Error::input(
                name,
                "this is a sweep; take its members from `selection`",
            )),
        }
    }

    /// The runs of some of its experiments. A sweep stands for its members.
    pub fn selection(&self, names: &[impl ToString]) -> Result<Selection> {
        self.chosen(&Choice {
            runs: names.iter().map(ToString::to_string).collect(),
            ..Choice::default()
        })
    }

    /// The run of each of its experiments.
    pub fn runs(&self) -> Result<Vec<Run>> {
        self.file
            .members
            .iter()
            .map(|member| self.catalogue.run(&member.experiment).cloned())
            .collect()
    }

    /// The verdicts on all its claims.
    pub fn validate(&self) -> Result<Validation> {
        self.catalogue.validate(&self.file.experiments())
    }

    /// The verdicts on the claims of one example: an entry of its list of experiments, counted from 1.
    pub fn claims(&self, example: usize) -> Result<Validation> {
        let members = self
            .file
            .members
            .iter()
            .filter(|member| member.example == example);
        match &Vec::from_iter(members.map(|member| member.experiment.clone()))[..] {
            [] => Err(Error::input(
                format!("example {example}"),
                format!(
                    "the paper has examples 1 to {}",
                    self.file.written.experiments.len()
                ),
            )),
            experiments => self.catalogue.validate(experiments),
        }
    }

    pub(super) fn chosen(&self, choice: &Choice) -> Result<Selection> {
        let with_run = |member: &&Member| {
            Ok((
                member.experiment.name().to_owned(),
                member.values.clone(),
                self.catalogue.run(&member.experiment)?.clone(),
            ))
        };
        let selection = Selection::with_values(
            self.file
                .chosen(choice)?
                .iter()
                .map(with_run)
                .collect::<Result<Vec<_>>>()?,
        );
        if choice.labels.is_empty() {
            Ok(selection)
        } else {
            selection.labelled(&choice.labels)
        }
    }
}

/// The number of the item that has this name or this number. One with a heading of its own goes by its name alone.
pub(super) fn number_of(items: &[Item], sort: &str, wanted: &str) -> Result<usize> {
    let is_meant = |item: &Item| {
        item.name == wanted
            || item
                .heading
                .eq_ignore_ascii_case(&format!("{sort} {wanted}"))
    };
    items
        .iter()
        .position(is_meant)
        .map(|place| place + 1)
        .ok_or_else(|| {
            let names = items.iter().map(|item| {
                item.name
                    .strip_prefix(&format!("{sort}-"))
                    .unwrap_or(&item.name)
            });
            Error::input(
                format!("{sort} {wanted}"),
                format!("the paper has no such {sort}; {}", suggest(wanted, names)),
            )
        })
}

impl std::fmt::Debug for Paper {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let archived = self
            .file
            .members
            .iter()
            .filter(|member| self.catalogue.run(&member.experiment).is_ok());
        write!(
            f,
            "{} of the paper's {} experiments are in the archive, and all hashes agree",
            archived.count(),
            self.file.members.len()
        )
    }
}
