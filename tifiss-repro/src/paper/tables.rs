//! A paper's tables. The published numbers are its experiments' claims.

use super::keys::{TableKind, WrittenTable};
use super::open::{Paper, number_of};
use crate::archive::{Run, Selection};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::experiment::sections::Claim;
use crate::table::Table;
use crate::validate::Judge;

/// An experiment with its label and its claims for a table.
type Claimed<'a> = (&'a Experiment, String, Vec<&'a Claim>);

impl Paper {
    /// A table of the paper, by its number. It is rounded for reading.
    pub fn table(&self, number: usize) -> Result<Table> {
        self.table_named(&number.to_string())
    }

    /// A table by its name or its number.
    pub fn table_named(&self, name: &str) -> Result<Table> {
        let number = number_of(&self.file.tables(), "table", name)?;
        self.tabulate(&self.file.written.tables[number - 1])
            .map_err(|error| self.file.located(&format!("tables.{number}"), error))
    }

    fn tabulate(&self, written: &WrittenTable) -> Result<Table> {
        let runs = self.chosen(&written.choice)?;
        let is_of_rows = runs.runs().len() == 1 || written.last.is_some();
        let table = match written.kind.unwrap_or(if is_of_rows {
            TableKind::Iterations
        } else {
            TableKind::Outcomes
        }) {
            TableKind::Iterations => runs.stacked(|run| iterations(run, written))?.rounded(),
            TableKind::Outcomes => runs.outcomes(&written.rates)?.rounded(),
            TableKind::Claims => self.claim_rows(&self.claimed(written, &runs)?)?,
            TableKind::Comparison => self.comparison(&self.claimed(written, &runs)?)?,
        };
        let table = if written.columns.is_empty() {
            table
        } else {
            table.select(&written.columns)?
        };
        if written.headings.len() > table.columns().len() {
            return Err(Error::input(
                "headings",
                format!(
                    "there are too many; the columns are {}",
                    table.columns().join(", ")
                ),
            ));
        }
        Ok(table.headed(&written.headings))
    }

    fn claimed(&self, written: &WrittenTable, runs: &Selection) -> Result<Vec<Claimed<'_>>> {
        let mut claimed = Vec::new();
        for (member, label) in self
            .file
            .chosen(&written.choice)?
            .into_iter()
            .zip(runs.labels())
        {
            let is_wanted = |claim: &&Claim| {
                written
                    .source
                    .as_ref()
                    .is_none_or(|source| claim.is_from(source))
            };
            let claims: Vec<_> = member.experiment.claims.iter().filter(is_wanted).collect();
            if claims.is_empty() {
                return Err(Error::input(
                    "source",
                    format!(
                        "{label} has no claims for this table; add some, or correct the source"
                    ),
                ));
            }
            claimed.push((&member.experiment, label, claims));
        }
        Ok(claimed)
    }

    /// A row for each claim. Claims on one quantity go by their iterations.
    fn claim_rows(&self, claimed: &[Claimed]) -> Result<Table> {
        let (mut table, first) = (Table::default(), claimed[0].2[0]);
        let is_series = claimed
            .iter()
            .flat_map(|own| &own.2)
            .all(|claim| claim.quantity == first.quantity && claim.iteration.is_some());
        for (experiment, label, claims) in claimed {
            for claim in claims {
                let subject = match claim.iteration {
                    Some(iteration) if is_series => ("iteration", iteration.to_string()),
                    _ => ("quantity", claim.subject()),
                };
                let ours = claim
                    .measure(experiment, self.catalogue.run(experiment)?)?
                    .ours;
                let run = (claimed.len() > 1).then(|| ("run", label.clone()));
                table.push_named(run.into_iter().chain([
                    subject,
                    ("published", claim.published()),
                    ("ours", ours),
                ]));
            }
        }
        Ok(table)
    }

    /// For each experiment, a row for the paper, one for its run, and one for its best tie seed.
    fn comparison(&self, claimed: &[Claimed]) -> Result<Table> {
        let mut table = Table::default();
        for (experiment, label, claims) in claimed {
            let mut runs = vec![
                ("published".into(), None),
                ("ours".into(), Some(self.catalogue.run(experiment)?)),
            ];
            if let Some((seed, run)) =
                Judge::new(&self.catalogue, experiment).best_seed(&claims[0].source)
            {
                runs.push((format!("ours, seed {seed}"), Some(run)));
            }
            for (origin, run) in runs {
                let mut row = vec![
                    ("experiment".to_owned(), label.clone()),
                    ("run".into(), origin),
                ];
                for claim in claims {
                    let cell = run.map_or(Ok(claim.published()), |run| {
                        claim.measure(experiment, run).map(|own| own.ours)
                    })?;
                    row.push((claim.subject(), cell));
                }
                table.push_named(row);
            }
        }
        Ok(table)
    }
}

fn iterations(run: &Run, written: &WrittenTable) -> Result<Table> {
    let all = run.iterations_with(&written.columns, &written.rates)?;
    let mut table = Table::new(all.columns());
    all.rows()[all
        .rows()
        .len()
        .saturating_sub(written.last.unwrap_or(usize::MAX))..]
        .iter()
        .for_each(|row| table.push(row));
    Ok(table)
}
