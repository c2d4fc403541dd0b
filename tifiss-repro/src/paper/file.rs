//! Reads a paper file with its experiments, and checks what can be checked without their runs.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};

use super::keys::{self, Choice, SKETCH, TableKind, Written};
use crate::document::normalise::normalise;
use crate::document::places::{Places, join};
use crate::document::{LARGEST_MB, yaml};
use crate::error::{Error, Result, suggest};
use crate::experiment::{Experiment, ExperimentFile, is_paper};
use crate::figure::Kind;
use crate::filter::{self, Values};
use crate::text;

/// A paper file as it was read, with its experiments.
#[derive(Clone, Debug)]
pub struct PaperFile {
    pub(super) written: Written,
    pub(super) places: Places,
    pub(super) members: Vec<Member>,
    paths: Vec<PathBuf>,
}

/// One run that a paper needs.
#[derive(Clone, Debug)]
pub(super) struct Member {
    pub experiment: Experiment,
    pub values: Values,
    /// Which entry of `experiments` has it, counted from 1.
    pub example: usize,
}

/// A figure or a table, as a document presents it.
pub(crate) struct Item<'a> {
    pub name: String,
    pub heading: String,
    pub caption: &'a str,
}

impl PaperFile {
    /// Reads a paper file and its experiments.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (text, folder) = (
            text::decode(&text::read_file(path, LARGEST_MB)?),
            path.parent().unwrap_or(Path::new("")),
        );
        let files = |given: &str| {
            let paths = ExperimentFile::find(folder.join(given.replace('\\', "/")))?;
            paths
                .into_iter()
                .map(|path| Ok((ExperimentFile::read(&path)?, path)))
                .collect()
        };
        Self::new(&text, &path.display().to_string(), files)
    }

    /// Whether a file is a paper file, which is known by its key `experiments`.
    pub fn is_at(path: impl AsRef<Path>) -> bool {
        is_paper(path.as_ref())
    }

    pub(super) fn new(
        text: &str,
        source: &str,
        files: impl Fn(&str) -> Result<Vec<(ExperimentFile, PathBuf)>>,
    ) -> Result<Self> {
        let root = yaml::parse(text, source, true)?.root;
        if root.child("domain").is_some() {
            return Err(root.place.error(
                "this is an experiment; a paper file has a `title`, and lists its `experiments`",
            ));
        }
        let (places, mut value) = (Places::new(&root), normalise(&root, &keys::keys())?);
        for (number, figure) in (1..).zip(
            value
                .get_mut("figures")
                .and_then(Value::as_array_mut)
                .into_iter()
                .flatten(),
        ) {
            settle(figure, &places, &join("figures", number))?;
        }
        let written = Written::deserialize(value).map_err(|error| root.place.error(error))?;
        let mut paper = Self {
            written,
            places,
            members: Vec::new(),
            paths: Vec::new(),
        };
        for (example, group) in (1..).zip(paper.written.experiments.clone()) {
            for (number, given) in (1..).zip(&group.0) {
                let place = paper
                    .places
                    .place(&format!("experiments.{example}.{number}"));
                let found = files(given).map_err(|error| {
                    if matches!(error, Error::Io { .. }) {
                        place.error(format!("{error}; give a path relative to this file"))
                    } else {
                        error
                    }
                })?;
                if found.is_empty() {
                    return Err(place.error(
                        "this folder has no experiment files; add one, or remove the entry",
                    ));
                }
                for (file, path) in found {
                    if paper
                        .members
                        .iter()
                        .any(|other| other.experiment.name() == file.name())
                    {
                        return Err(place.error(format!("the paper has an experiment `{}` already; list each once, and give files different names", file.name())));
                    }
                    let members = file.experiments()?.into_iter().enumerate();
                    paper.members.extend(members.map(|(k, experiment)| Member {
                        experiment,
                        values: file.member_values(k),
                        example,
                    }));
                    paper.paths.push(path);
                }
            }
        }
        paper.check().map(|()| paper)
    }

    /// The title.
    pub fn title(&self) -> &str {
        &self.written.title
    }

    /// The citation, which may be empty.
    pub fn citation(&self) -> &str {
        &self.written.citation
    }

    /// The files of its experiments.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// Its experiments, with a sweep's members one by one.
    pub fn experiments(&self) -> Vec<Experiment> {
        self.members
            .iter()
            .map(|member| member.experiment.clone())
            .collect()
    }

    pub(crate) fn figures(&self) -> Vec<Item<'_>> {
        (1..)
            .zip(&self.written.figures)
            .map(|(number, own)| {
                Item::new("Figure", number, [&own.name, &own.heading], &own.caption)
            })
            .collect()
    }

    pub(crate) fn tables(&self) -> Vec<Item<'_>> {
        (1..)
            .zip(&self.written.tables)
            .map(|(number, own)| {
                Item::new("Table", number, [&own.name, &own.heading], &own.caption)
            })
            .collect()
    }

    /// The path of a figure's panel, both counted from 1.
    pub(super) fn panel_path(&self, figure: usize, panel: usize) -> String {
        let path = format!("figures.{figure}.panels.{panel}");
        if self.places.is_given(&path) {
            path
        } else {
            join("figures", figure)
        }
    }

    /// Puts an error about one of the keys under a path at that key's line.
    pub(super) fn located(&self, path: &str, error: Error) -> Error {
        match error {
            Error::Input { place, message } => self
                .places
                .error(&join(path, &place), format!("{place}: {message}")),
            other => other,
        }
    }

    pub(super) fn named(&self, name: &str) -> Result<Vec<&Member>> {
        let members: Vec<_> = self
            .members
            .iter()
            .filter(|member| member.experiment.name() == name)
            .collect();
        if members.is_empty() {
            let mut names: Vec<_> = self
                .members
                .iter()
                .map(|member| member.experiment.name())
                .collect();
            names.dedup();
            return Err(Error::input(
                "runs",
                format!(
                    "the paper has no experiment `{name}`; {}",
                    suggest(name, names)
                ),
            ));
        }
        Ok(members)
    }

    pub(super) fn chosen(&self, choice: &Choice) -> Result<Vec<&Member>> {
        if choice.runs.is_empty() {
            return Err(Error::input(
                "runs",
                "this is missing; name one or more of the paper's experiments",
            ));
        }
        let members = choice
            .runs
            .iter()
            .map(|name| self.named(name))
            .collect::<Result<Vec<_>>>()?
            .concat();
        let values: Vec<_> = members.iter().map(|member| member.values.clone()).collect();
        let admitted = filter::admitted(&choice.conditions, &values)
            .map_err(|message| Error::input("where", message))?;
        let members: Vec<_> = members
            .into_iter()
            .zip(admitted)
            .filter(|own| own.1)
            .map(|own| own.0)
            .collect();
        if ![0, members.len()].contains(&choice.labels.len()) {
            return Err(Error::input(
                "labels",
                format!(
                    "{} label(s) for {} run(s); give one for each",
                    choice.labels.len(),
                    members.len()
                ),
            ));
        }
        Ok(members)
    }

    fn check(&self) -> Result<()> {
        for (section, items) in [("figures", self.figures()), ("tables", self.tables())] {
            let mut seen = HashSet::new();
            for (number, Item { name, .. }) in (1..).zip(items) {
                let is_plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
                    && name.len() <= 100
                    && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
                if !is_plain || !seen.insert(name.to_lowercase()) {
                    let message = format!(
                        "`{name}` cannot be its name; give each a name of its own, of letters, digits and dashes, with a letter first"
                    );
                    return Err(self
                        .places
                        .error(&format!("{section}.{number}.name"), message));
                }
            }
        }
        for (number, figure) in (1..).zip(&self.written.figures) {
            for (part, panel) in (1..).zip(&figure.panels).filter(|own| !own.1.is_sketch) {
                let checked = self.chosen(&panel.choice).and(
                    panel
                        .plot
                        .check(panel.plot.kind.unwrap_or(Kind::Convergence)),
                );
                checked.map_err(|error| self.located(&self.panel_path(number, part), error))?;
            }
        }
        for (number, table) in (1..).zip(&self.written.tables) {
            let is_of_claims =
                matches!(table.kind, Some(TableKind::Claims | TableKind::Comparison));
            let idle = [
                ("source", table.source.is_some() && !is_of_claims),
                ("rates", !table.rates.is_empty() && is_of_claims),
                (
                    "last",
                    table.last.is_some()
                        && table.kind.is_some_and(|kind| kind != TableKind::Iterations),
                ),
            ];
            let idle = idle.iter().find(|own| own.1).map_or(Ok(()), |own| {
                Err(Error::input(
                    own.0,
                    "this has no effect on this kind of table; remove it, or set `kind`",
                ))
            });
            self.chosen(&table.choice)
                .and(idle)
                .map_err(|error| self.located(&join("tables", number), error))?;
        }
        Ok(())
    }
}

impl<'a> Item<'a> {
    fn new(
        sort: &str,
        number: usize,
        [name, heading]: [&Option<String>; 2],
        caption: &'a str,
    ) -> Self {
        Self {
            name: name
                .clone()
                .unwrap_or(format!("{}-{number}", sort.to_lowercase())),
            heading: heading.clone().unwrap_or(format!("{sort} {number}")),
            caption,
        }
    }
}

/// Gives a figure its list of panels, each in the shape of its type.
fn settle(figure: &mut Value, places: &Places, path: &str) -> Result<()> {
    match keys::panel()
        .iter()
        .find(|key| figure.get(key.name).is_some())
    {
        Some(key) if figure.get("panels").is_some() => {
            return Err(places.error(
                &join(path, key.name),
                format!(
                    "a figure with `panels` has no `{}` of its own; move it into a panel",
                    key.name
                ),
            ));
        }
        _ if figure.get("panels").is_none() => figure["panels"] = json!([figure.clone()]),
        _ => {}
    }
    for panel in figure["panels"].as_array_mut().into_iter().flatten() {
        if panel["kind"] == SKETCH {
            *panel = json!({"is_sketch": true});
        }
        for key in ["y", "slopes"] {
            if let Some(single) = panel.get_mut(key).filter(|value| !value.is_array()) {
                *single = json!([single.take()]);
            }
        }
    }
    Ok(())
}
