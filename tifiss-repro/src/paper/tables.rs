//! The three tables. The published numbers are the experiments' claims.

use super::runs::{ESTIMATORS, Paper, TOLERANCES, caption};
use crate::error::Result;
use crate::table::Table;
use crate::validate::Judge;

const CAPTIONS: [&str; 3] = [
    "Example 1 under element marking: the published outcome, ours, and ours under an archived tie seed.",
    "Example 1 under edge marking, with seconds for the last pass of each stage and in total. The machines differ.",
    "Example 4, case (iv): the indices that each iteration is the first to solve with.",
];

impl Paper {
    /// The number of tables in the paper.
    pub const TABLES: usize = CAPTIONS.len();

    /// What a table shows.
    pub fn table_caption(number: usize) -> Result<&'static str> {
        caption(&CAPTIONS, "table", number)
    }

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
            3 => self.new_indices(&source),
            _ => unreachable!("each caption has its table"),
        }
    }

    fn new_indices(&self, source: &str) -> Result<Table> {
        let (experiment, run) = (self.experiment("example4-iv")?, self.run("example4-iv")?);
        let mut table = Table::new(["iteration", "published", "ours"]);
        for claim in experiment
            .claims
            .iter()
            .filter(|claim| claim.is_from(source))
        {
            let iteration = claim
                .iteration
                .expect("a claim on new indices names its iteration");
            table.push([
                iteration.to_string(),
                claim.published(),
                claim.measure(experiment, &run)?.ours,
            ]);
        }
        Ok(table)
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
            let mut runs = vec![
                ("published".into(), None),
                ("ours".into(), Some(self.catalogue.run(experiment)?)),
            ];
            if let Some((seed, run)) = Judge::new(&self.catalogue, experiment).best_seed(source) {
                runs.push((format!("ours, seed {seed}"), Some(run)));
            }
            for (origin, run) in runs {
                let mut row = vec![
                    (heading.to_owned(), label.to_owned()),
                    ("run".into(), origin),
                ];
                for claim in experiment
                    .claims
                    .iter()
                    .filter(|claim| claim.is_from(source))
                {
                    let cell = match run {
                        Some(run) => claim.measure(experiment, run)?.ours,
                        None => claim.published(),
                    };
                    row.push((claim.subject(), cell));
                }
                table.push_named(row);
            }
        }
        Ok(table)
    }
}
