//! Several runs as one object, such as the members of a sweep.

use std::collections::BTreeSet;
use std::fmt;

use super::folder::Archive;
use super::latest::Membership;
use super::run::Run;
use crate::error::{Error, Result};
use crate::filter::{self, Values};
use crate::table::{self, Table};

/// Runs in order, each with a label that tells it from the others.
///
/// ```no_run
/// let sweep = tifiss_repro::Archive::at("results").selection(&["theta-sweep"])?;
/// println!("{}", sweep.only(&["estimator=two-level"])?.outcomes(&["estimate"])?);
/// # Ok::<(), tifiss_repro::Error>(())
/// ```
#[derive(Clone)]
pub struct Selection {
    runs: Vec<Run>,
    /// What each was asked for as. A paper may find its run under another name.
    names: Vec<String>,
    values: Vec<Values>,
    /// Those that were chosen.
    labels: Option<Vec<String>>,
    notes: Vec<String>,
}

impl Archive {
    /// The runs that some names mean. That of a sweep stands for its members, and `NAME/ID` for one run.
    pub fn selection(&self, selectors: &[impl AsRef<str>]) -> Result<Selection> {
        Selection::gathered(selectors, |selector| self.meant(selector))
    }

    /// A run for every input that is archived under these names, whether a sweep, `--set` or an edit made it.
    pub fn selection_of_all(&self, selectors: &[impl AsRef<str>]) -> Result<Selection> {
        let unswept = |own: (Run, _)| (own.0, None);
        Selection::gathered(selectors, |selector| {
            Ok(self
                .each_input(selector)?
                .into_iter()
                .map(unswept)
                .collect())
        })
    }
}

impl Selection {
    /// These runs.
    pub fn new(runs: impl IntoIterator<Item = Run>) -> Self {
        Self::with_values(runs.into_iter().map(|run| {
            (
                run.name().into(),
                Vec::from_iter(run.manifest().settings.clone()),
                run,
            )
        }))
    }

    /// A key that one run was given is looked up in the others of its name.
    pub(crate) fn with_values(members: impl IntoIterator<Item = (String, Values, Run)>) -> Self {
        let (names, given, runs): (Vec<String>, Vec<Values>, Vec<Run>) =
            members.into_iter().collect();
        let completed = |k: usize| {
            let mut values = given[k].clone();
            for (key, _) in given
                .iter()
                .zip(&names)
                .filter(|other| *other.1 == names[k])
                .flat_map(|other| other.0)
            {
                if values.iter().all(|own| own.0 != *key) {
                    values.push((key.clone(), runs[k].setting(key).unwrap_or("none".into())));
                }
            }
            values
        };
        Self {
            values: (0..runs.len()).map(completed).collect(),
            runs,
            names,
            labels: None,
            notes: Vec::new(),
        }
    }

    fn gathered(
        selectors: &[impl AsRef<str>],
        find: impl Fn(&str) -> Result<Vec<(Run, Option<Membership>)>>,
    ) -> Result<Self> {
        let (mut members, mut notes) = (Vec::new(), Vec::new());
        for selector in selectors.iter().map(AsRef::as_ref) {
            let found = find(selector)?;
            if let Some((run, Some(Membership { members, .. }))) = found.first()
                && run.name() == selector
                && found.len() < *members
            {
                notes.push(format!("{selector}: {} of the sweep's {members} members are archived as its own; run it again for the rest", found.len()));
            }
            let values = |(run, membership): (Run, Option<Membership>)| {
                (
                    run.name().into(),
                    membership.map_or_else(
                        || Vec::from_iter(run.manifest().settings.clone()),
                        |own| own.values,
                    ),
                    run,
                )
            };
            members.extend(found.into_iter().map(values));
        }
        Ok(Self {
            notes,
            ..Self::with_values(members)
        })
    }

    /// The runs.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// What is missing from it.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The members that meet conditions such as `theta=0.3`. Conditions on one key are alternatives.
    pub fn only(&self, conditions: &[impl AsRef<str>]) -> Result<Self> {
        let admitted = filter::admitted(conditions, &self.values)
            .map_err(|message| Error::input("where", message))?;
        fn kept<T: Clone>(items: &[T], admitted: &[bool]) -> Vec<T> {
            items
                .iter()
                .zip(admitted)
                .filter(|own| *own.1)
                .map(|own| own.0.clone())
                .collect()
        }
        Ok(Self {
            runs: kept(&self.runs, &admitted),
            names: kept(&self.names, &admitted),
            values: kept(&self.values, &admitted),
            labels: self.labels.as_ref().map(|labels| kept(labels, &admitted)),
            notes: self.notes.clone(),
        })
    }

    /// With labels of your own, one for each run.
    pub fn labelled(self, labels: &[impl ToString]) -> Result<Self> {
        if labels.len() != self.runs.len() {
            let message = format!(
                "{} label(s) for {} run(s); give one for each of: {}",
                labels.len(),
                self.runs.len(),
                self.labels().join("; ")
            );
            return Err(Error::input("labels", message));
        }
        Ok(Self {
            labels: Some(labels.iter().map(ToString::to_string).collect()),
            ..self
        })
    }

    /// For each run, its name or what varies, and whether it is unfinished.
    pub fn labels(&self) -> Vec<String> {
        let label = |k: usize| {
            let said = |(key, value): (String, String)| {
                let is_word = value.starts_with(char::is_alphabetic)
                    && value.chars().all(|c| c.is_alphanumeric() || c == '-');
                if key == "run" || is_word && value.len() > 1 && value != "none" && value != "null"
                {
                    value
                } else {
                    format!("{key} = {value}")
                }
            };
            let parts = self.distinctions(k).into_iter().map(|(key, value)| {
                if key == "experiment" {
                    value
                } else {
                    said((key, value))
                }
            });
            let label = match &self.labels {
                None if self.runs.len() == 1 => self.names[0].clone(),
                Some(labels) => labels[k].clone(),
                None => Vec::from_iter(parts).join(", "),
            };
            if self.runs[k].is_finished() {
                label
            } else {
                format!("{label} ({})", self.runs[k].manifest().stopped)
            }
        };
        (0..self.runs.len()).map(label).collect()
    }

    /// The cells that tell a run from the others.
    fn distinctions(&self, k: usize) -> Values {
        let run = &self.runs[k];
        let namesakes = || {
            self.names
                .iter()
                .zip(&self.values)
                .filter(|other| *other.0 == self.names[k])
                .map(|other| other.1)
        };
        let varying: Vec<_> = self.values[k]
            .iter()
            .filter(|own| !namesakes().all(|values| values.contains(own)))
            .collect();
        let last = |key: &str| key.rsplit('.').next().unwrap_or_default().to_owned();
        let short = |(key, value): &(String, String)| {
            let alike: BTreeSet<_> = self
                .values
                .iter()
                .flatten()
                .filter(|other| last(&other.0) == last(key))
                .map(|other| &other.0)
                .collect();
            let is_clear = alike.len() == 1
                && last(key).parse::<usize>().is_err()
                && !run.iterations().has(&last(key));
            (
                if is_clear { last(key) } else { key.clone() },
                value.clone(),
            )
        };
        let is_alone = namesakes()
            .filter(|values| varying.iter().all(|own| values.contains(own)))
            .count()
            == 1;
        let name = (namesakes().count() < self.runs.len())
            .then(|| ("experiment".into(), self.names[k].clone()));
        let id = (!is_alone).then(|| ("run".into(), run.id().into()));
        name.into_iter()
            .chain(varying.iter().copied().map(short))
            .chain(id)
            .collect()
    }

    /// A table of each run, one below the other, with columns in front that tell the runs apart.
    pub fn stacked(&self, table: impl Fn(&Run) -> Result<Table>) -> Result<Table> {
        if let ([run], None) = (&self.runs[..], &self.labels) {
            return table(run);
        }
        let fronts: Vec<_> = match &self.labels {
            Some(_) => self
                .labels()
                .into_iter()
                .map(|label| vec![("run".into(), label)])
                .collect(),
            None => (0..self.runs.len()).map(|k| self.distinctions(k)).collect(),
        };
        let mut heads = Table::default();
        fronts
            .iter()
            .for_each(|front| heads.push_named(front.clone()));
        let mut stacked = Table::new(heads.columns());
        for (run, front) in self.runs.iter().zip(fronts) {
            let own = table(run)?;
            (0..own.rows().len())
                .for_each(|row| stacked.push_named(own.named(row).chain(front.clone())));
        }
        Ok(stacked)
    }

    /// The last row of each run with its time and its end, and the [fitted rate](Table::rate) of some columns.
    pub fn outcomes(&self, rates: &[impl AsRef<str>]) -> Result<Table> {
        self.stacked(|run| {
            let (all, mut last) = (run.timed_iterations(), Table::default());
            let kept = all
                .named(all.rows().len() - 1)
                .filter(|own| run.iterations().has(&own.0) || own.0 == "seconds");
            let cells = kept.map(|(column, cell)| {
                (
                    if column == "iteration" {
                        "iterations".into()
                    } else {
                        column
                    },
                    cell,
                )
            });
            last.push_named(cells.chain([("stopped".into(), run.manifest().stopped.clone())]));
            rates
                .iter()
                .map(AsRef::as_ref)
                .try_fold(last, |last, column| {
                    let rate = table::fitted_rate(&all.numbers("dofs")?, &all.numbers(column)?);
                    Ok(last.with_rate_column(column, std::iter::once(rate)))
                })
        })
    }

    /// Shows the outcomes in a notebook.
    pub fn evcxr_display(&self) {
        self.outcomes(&[""; 0])
            .unwrap_or_default()
            .rounded()
            .evcxr_display();
    }
}

impl fmt::Debug for Selection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.labels()).finish()
    }
}
