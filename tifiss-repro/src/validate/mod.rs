//! Published numbers beside ours, each with a verdict.

mod catalogue;
mod measure;

use std::cmp::Reverse;
use std::fmt;

pub(crate) use catalogue::Catalogue;

use crate::archive::{Archive, Run};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::experiment::sections::{Claim, Statement};
use crate::table::Table;
use crate::text;

const NO_RUN: &str = "no archived run";

/// The verdict on a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Finding {
    /// The experiment's run gives the printed digits.
    Reproduced,
    /// An archived run under this tie seed gives them.
    ReproducedUnderSeed(u64),
    /// The number lies between the extremes of an archived ensemble of tie orders.
    WithinSpread,
    /// None of these.
    NotReproduced,
    /// The rate, bound or trend holds.
    Holds,
    /// It does not.
    DoesNotHold,
    /// A timing.
    NotJudged,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reproduced => f.write_str("reproduced"),
            Self::ReproducedUnderSeed(seed) => write!(f, "reproduced under tie seed {seed}"),
            Self::WithinSpread => f.write_str("within the spread"),
            Self::NotReproduced => f.write_str("not reproduced"),
            Self::Holds => f.write_str("holds"),
            Self::DoesNotHold => f.write_str("does not hold"),
            Self::NotJudged => f.write_str("not judged"),
        }
    }
}

/// A claim with its verdict.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgement {
    /// The experiment's name.
    pub experiment: String,
    /// Where the claim is published.
    pub source: String,
    /// What it is about.
    pub quantity: String,
    /// What is published.
    pub published: String,
    /// What the experiment's own run gives.
    pub ours: String,
    /// The verdict.
    pub finding: Finding,
    /// The measured spread, where the verdict needed it.
    pub spread: Option<String>,
}

/// The verdicts on some experiments' claims.
#[derive(Clone)]
pub struct Validation(Vec<Judgement>);

impl Validation {
    /// Each claim's verdict.
    pub fn judgements(&self) -> &[Judgement] {
        &self.0
    }

    /// Whether no claim fails.
    pub fn passes(&self) -> bool {
        !self.0.iter().any(|judgement| {
            matches!(
                judgement.finding,
                Finding::NotReproduced | Finding::DoesNotHold
            )
        })
    }

    /// A row for each claim.
    pub fn table(&self) -> Table {
        let mut table = Table::new([
            "experiment",
            "source",
            "quantity",
            "published",
            "ours",
            "verdict",
        ]);
        for own in &self.0 {
            let verdict = own
                .spread
                .as_ref()
                .map_or(own.finding.to_string(), |spread| {
                    format!("{} ({spread})", own.finding)
                });
            table.push([
                &own.experiment,
                &own.source,
                &own.quantity,
                &own.published,
                &own.ours,
                &verdict,
            ]);
        }
        table
    }

    /// How many claims have each verdict.
    pub fn tally(&self) -> String {
        let mut findings: Vec<_> = self.0.iter().map(|judgement| judgement.finding).collect();
        findings.sort();
        let count = |same: &[Finding]| match (same[0], same.len()) {
            (Finding::ReproducedUnderSeed(_), count) => {
                format!("{count} reproduced under a tie seed")
            }
            (Finding::Holds, count @ 2..) => format!("{count} hold"),
            (Finding::DoesNotHold, count @ 2..) => format!("{count} do not hold"),
            (finding, count) => format!("{count} {finding}"),
        };
        let counts: Vec<_> = findings
            .chunk_by(|a, b| std::mem::discriminant(a) == std::mem::discriminant(b))
            .map(count)
            .collect();
        let missing = match self
            .0
            .iter()
            .filter(|judgement| judgement.ours == NO_RUN)
            .count()
        {
            0 => String::new(),
            count => format!("; {count} have no archived run, so run their experiments first"),
        };
        format!(
            "{} claim{}: {}{missing}",
            self.0.len(),
            if self.0.len() == 1 { "" } else { "s" },
            counts.join(", ")
        )
    }

    /// Shows the verdicts in a notebook.
    pub fn evcxr_display(&self) {
        text::display(
            "text/html",
            &format!("{}<p>{}</p>", self.table().to_html(), self.tally()),
        );
    }
}

impl fmt::Display for Validation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n{}", self.table(), self.tally())
    }
}

impl fmt::Debug for Validation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Judges the experiments' claims by the archived runs that have their input hashes. Nothing is solved.
/// A claim whose experiment has no run fails.
pub fn validate(archive: &Archive, experiments: &[Experiment]) -> Result<Validation> {
    Catalogue::new(archive)?.validate(experiments)
}

impl Catalogue {
    pub fn validate(&self, experiments: &[Experiment]) -> Result<Validation> {
        let mut judgements = Vec::new();
        for experiment in experiments
            .iter()
            .filter(|experiment| !experiment.claims.is_empty())
        {
            let (run, seeded) = (self.run(experiment).ok(), self.best_seeds(experiment));
            for claim in &experiment.claims {
                let (ours, agrees) = run.map_or(Ok((NO_RUN.into(), false)), |run| {
                    claim.measure(experiment, run)
                })?;
                let (finding, spread) = match claim.statement {
                    Statement::Seconds(_) => (Finding::NotJudged, None),
                    Statement::Value(_) | Statement::Indices(_) if agrees => {
                        (Finding::Reproduced, None)
                    }
                    Statement::Value(_) | Statement::Indices(_) if run.is_none() => {
                        (Finding::NotReproduced, None)
                    }
                    Statement::Value(_) | Statement::Indices(_) => match seeded
                        .iter()
                        .find(|entry| bears_out(claim, experiment, entry.1))
                    {
                        Some(&(seed, _)) => (Finding::ReproducedUnderSeed(seed), None),
                        None => self
                            .by_spread(experiment, claim)
                            .unwrap_or((Finding::NotReproduced, None)),
                    },
                    _ => (
                        if agrees {
                            Finding::Holds
                        } else {
                            Finding::DoesNotHold
                        },
                        None,
                    ),
                };
                let (source, quantity, published) =
                    (claim.source.clone(), claim.subject(), claim.published());
                judgements.push(Judgement {
                    experiment: experiment.name().into(),
                    source,
                    quantity,
                    published,
                    ours,
                    finding,
                    spread,
                });
            }
        }
        Ok(Validation(judgements))
    }

    /// The runs under tie seeds, from the one that bears out most claims.
    pub fn best_seeds(&self, experiment: &Experiment) -> Vec<(u64, &Run)> {
        let mut seeded = self.seeded(experiment);
        seeded.sort_by_cached_key(|&(seed, run)| {
            (
                Reverse(
                    experiment
                        .claims
                        .iter()
                        .filter(|claim| bears_out(claim, experiment, run))
                        .count(),
                ),
                seed,
            )
        });
        seeded
    }

    fn by_spread(
        &self,
        experiment: &Experiment,
        claim: &Claim,
    ) -> Option<(Finding, Option<String>)> {
        let (Statement::Value(printed), None) = (&claim.statement, claim.iteration) else {
            return None;
        };
        let values: Vec<_> = claim
            .series(experiment, self.ensemble(experiment)?)
            .ok()?
            .into_iter()
            .flatten()
            .collect();
        let [low, high] = measure::range(&values)?;
        let finding = if printed.lies_in([low, high]) {
            Finding::WithinSpread
        } else {
            Finding::NotReproduced
        };
        Some((
            finding,
            Some(format!(
                "{} to {} in {} orders",
                printed.like(low),
                printed.like(high),
                values.len()
            )),
        ))
    }
}

fn bears_out(claim: &Claim, experiment: &Experiment, run: &Run) -> bool {
    claim
        .measure(experiment, run)
        .is_ok_and(|outcome| outcome.1)
}

impl Experiment {
    /// The seeds of an ensemble whose outcome has every final value that this experiment claims, if it claims any.
    pub fn reproducing_seeds(&self, ensemble: &Run) -> Option<Vec<u64>> {
        let rows = 0..ensemble.iterations().rows().len();
        let agreement = |claim: &Claim| {
            let (Statement::Value(printed), None) = (&claim.statement, claim.iteration) else {
                return None;
            };
            let values = claim
                .series(self, ensemble)
                .ok()
                .filter(|values| values.len() == rows.len())?;
            Some(
                values
                    .into_iter()
                    .map(|value| value.is_some_and(|value| printed.lies_in([value; 2])))
                    .collect::<Vec<_>>(),
            )
        };
        let agreements: Vec<_> = self.claims.iter().filter_map(agreement).collect();
        let agreeing = rows
            .clone()
            .filter(|&row| agreements.iter().all(|agrees| agrees[row]));
        (!agreements.is_empty()).then(|| {
            agreeing
                .filter_map(|row| ensemble.iterations().cell(row, "seed")?.parse().ok())
                .collect()
        })
    }
}
