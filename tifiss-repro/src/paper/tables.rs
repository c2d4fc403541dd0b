//! The three tables. The published numbers are the experiments' claims.

use super::{ESTIMATORS, Paper, TOLERANCES};
use crate::error::Result;
use crate::table::Table;

pub(super) const CAPTIONS: [&str; 3] = [
    "Example 1 under element marking: the published outcome, ours, and ours under an archived tie seed.",
    "Example 1 under edge marking, with seconds for the last pass of each stage and in total. The machines differ.",
    "Example 4, case (iv): the indices that each iteration is the first to solve with.",
];

impl Paper {
    /// A table of the paper, by its number, with our numbers beside the published ones.
    pub fn table(&self, number: usize) -> Result<Table> {
        Self::table_caption(number)?;
        let source = format!("Table {number}");
        match number {
            1 => self.outcomes(&source, "estimator", ESTIMATORS),
            2 => self.outcomes(
                &source,
                "tolerance",
                TOLERANCES.map(|name| (name.trim_start_matches("example1-edges-"), name)),
            ),
            _ => {
                let (experiment, run) = (self.experiment("example4-iv")?, self.run("example4-iv")?);
                let mut table = Table::new(["iteration", "published", "ours"]);
                for claim in experiment
                    .claims
                    .iter()
                    .filter(|claim| claim.source == source)
                {
                    table.push([
                        claim.iteration.unwrap_or(0).to_string(),
                        claim.published(),
                        claim.measure(experiment, &run)?.0,
                    ]);
                }
                Ok(table)
            }
        }
    }

    /// For each experiment, a row for the paper, one for its run, and one for its best tie seed.
    fn outcomes(
        &self,
        source: &str,
        heading: &str,
        experiments: [(&str, &str); 3],
    ) -> Result<Table> {
        let mut table = Table::default();
        for (label, name) in experiments {
            let experiment = self.experiment(name)?;
            let seeded = self
                .catalogue
                .best_seeds(experiment)
                .first()
                .map(|&(seed, run)| (format!("ours, seed {seed}"), Some(run)));
            for (origin, run) in [
                ("published".into(), None),
                ("ours".into(), Some(self.catalogue.run(experiment)?)),
            ]
            .into_iter()
            .chain(seeded)
            {
                let mut row = vec![
                    (heading.to_owned(), label.to_owned()),
                    ("run".into(), origin),
                ];
                for claim in experiment
                    .claims
                    .iter()
                    .filter(|claim| claim.source == source)
                {
                    row.push((
                        claim.subject(),
                        run.map_or(Ok(claim.published()), |run| {
                            claim.measure(experiment, run).map(|ours| ours.0)
                        })?,
                    ));
                }
                table.push_named(row);
            }
        }
        Ok(table)
    }
}
