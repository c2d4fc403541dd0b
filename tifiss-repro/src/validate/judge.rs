//! Weighs what the archived runs of an experiment say about its claims.
//!
//! The claims that share a source, such as a column of a table, describe one run. So one run must bear them all out.

use std::cmp::Reverse;

use super::catalogue::Catalogue;
use super::measure::range;
use super::verdict::{Finding, Judgement, NO_RUN, Validation};
use crate::archive::{Archive, Run};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::experiment::sections::{Claim, Printed, Statement};
use crate::filter;

/// Judges the experiments' claims by the finished runs that have their input hashes. Nothing is solved.
/// A claim whose experiment has no such run fails.
pub fn validate(archive: &Archive, experiments: &[Experiment]) -> Result<Validation> {
    Catalogue::new(archive)?.validate(experiments)
}

impl Catalogue {
    pub fn validate(&self, experiments: &[Experiment]) -> Result<Validation> {
        let mut judgements = Vec::new();
        for experiment in experiments {
            let judge = Judge::new(self, experiment);
            for claim in &experiment.claims {
                judgements.push(judge.judge(claim)?);
            }
        }
        Ok(Validation(judgements))
    }
}

/// An experiment with its archived runs.
pub(crate) struct Judge<'a> {
    experiment: &'a Experiment,
    own: Option<&'a Run>,
    /// In the order of their seeds.
    seeded: Vec<(u64, &'a Run)>,
    ensemble: Option<&'a Run>,
}

impl<'a> Judge<'a> {
    pub fn new(catalogue: &'a Catalogue, experiment: &'a Experiment) -> Self {
        let mut seeded = catalogue.seeded(experiment);
        seeded.sort_by_key(|&(seed, _)| seed);
        Self {
            experiment,
            own: catalogue.run(experiment).ok(),
            seeded,
            ensemble: catalogue.ensemble(experiment),
        }
    }

    /// The run under a tie seed that bears out most claims of a source.
    pub fn best_seed(&self, source: &str) -> Option<(u64, &'a Run)> {
        let score = |run| {
            self.column(source)
                .filter(|claim| self.bears_out(run, claim))
                .count()
        };
        self.seeded
            .iter()
            .copied()
            .min_by_key(|&(_, run)| Reverse(score(run)))
    }

    /// The claims of a source that describe its run.
    fn column(&self, source: &str) -> impl Iterator<Item = &Claim> {
        let claims = self.experiment.claims.iter();
        claims.filter(|claim| {
            claim.is_from(source)
                && !matches!(claim.statement, Statement::Seconds(_) | Statement::Exact(_))
        })
    }

    fn bears_out(&self, run: &Run, claim: &Claim) -> bool {
        claim
            .measure(self.experiment, run)
            .is_ok_and(|outcome| outcome.agrees)
    }

    fn first_seed(&self, is_wanted: impl Fn(&Run) -> bool) -> Option<u64> {
        self.seeded
            .iter()
            .find(|(_, run)| is_wanted(run))
            .map(|&(seed, _)| seed)
    }

    fn judge(&self, claim: &Claim) -> Result<Judgement> {
        let outcome = self
            .own
            .map(|run| claim.measure(self.experiment, run))
            .transpose()?;
        let agrees = outcome.as_ref().is_some_and(|outcome| outcome.agrees);
        let digits = outcome.as_ref().and_then(|outcome| outcome.digits);
        let mut judgement = Judgement {
            experiment: self.experiment.name().into(),
            member: filter::spelt(self.experiment.changes()),
            source: claim.source.clone(),
            quantity: claim.subject(),
            published: claim.published(),
            ours: outcome.map_or(NO_RUN.into(), |outcome| outcome.ours),
            finding: finding(&claim.statement, agrees),
            spread: None,
            remark: digits.map(|[certain, all]| format!("{certain} of {all} digits certain")),
            certain_digits: digits.map(|[certain, _]| certain),
        };
        if judgement.finding == Finding::NotReproduced && self.own.is_some() {
            self.try_other_orders(claim, &mut judgement);
        }
        Ok(judgement)
    }

    /// A value that the experiment's own run misses may come from another order of ties.
    fn try_other_orders(&self, claim: &Claim, judgement: &mut Judgement) {
        let column = || self.column(&claim.source);
        if let Some(seed) = self.first_seed(|run| column().all(|claim| self.bears_out(run, claim)))
        {
            judgement.finding = Finding::ReproducedUnderSeed(seed);
            return;
        }
        // A column that is pieced together from several runs lies within their spread, which proves nothing.
        let runs = || {
            self.own
                .into_iter()
                .chain(self.seeded.iter().map(|&(_, run)| run))
        };
        let is_pieced_together = column().all(|claim| runs().any(|run| self.bears_out(run, claim)));
        if !is_pieced_together && let Some((is_within, spread)) = self.spread(claim) {
            judgement.spread = Some(spread);
            if is_within {
                judgement.finding = Finding::WithinSpread;
                return;
            }
        }
        judgement.remark = self
            .first_seed(|run| self.bears_out(run, claim))
            .map(|seed| format!("seed {seed} gives it but not all of {}", claim.source));
    }

    /// Whether a final value lies between the extremes of the ensemble, and what they are.
    fn spread(&self, claim: &Claim) -> Option<(bool, String)> {
        let (printed, values) = final_values(claim, self.experiment, self.ensemble?)?;
        let values: Vec<_> = values.into_iter().flatten().collect();
        let extremes = range(&values)?;
        let [low, high] = extremes.map(|value| printed.like(value));
        Some((
            printed.lies_in(extremes),
            format!("{low} to {high} in {} orders", values.len()),
        ))
    }
}

/// The verdict by the experiment's own run.
fn finding(statement: &Statement, agrees: bool) -> Finding {
    let (yes, no) = match statement {
        Statement::Value(_) | Statement::Indices(_) => {
            (Finding::Reproduced, Finding::NotReproduced)
        }
        Statement::Rate { .. }
        | Statement::Between(_)
        | Statement::Below(_)
        | Statement::Decreasing => (Finding::Holds, Finding::DoesNotHold),
        Statement::Exact(_) => (Finding::Enclosed, Finding::NotEnclosed),
        Statement::Seconds(_) => return Finding::NotJudged,
    };
    if agrees { yes } else { no }
}

/// For a claim on a final value: that value, and the outcome of each seed of an ensemble.
fn final_values<'a>(
    claim: &'a Claim,
    experiment: &Experiment,
    ensemble: &Run,
) -> Option<(&'a Printed, Vec<Option<f64>>)> {
    let (Statement::Value(printed), None) = (&claim.statement, claim.iteration) else {
        return None;
    };
    let values = claim.series(experiment, ensemble).ok()?;
    (values.len() == ensemble.iterations().rows().len()).then_some((printed, values))
}

impl Experiment {
    /// Those among some members of sweeps that meet conditions such as `theta=0.3`.
    pub fn only(members: Vec<Self>, conditions: &[impl AsRef<str>]) -> Result<Vec<Self>> {
        let values: Vec<_> = members
            .iter()
            .map(|member| Vec::from_iter(member.changes().clone()))
            .collect();
        let admitted = filter::admitted(conditions, &values)
            .map_err(|message| crate::Error::input("where", message))?;
        Ok(members
            .into_iter()
            .zip(admitted)
            .filter(|own| own.1)
            .map(|own| own.0)
            .collect())
    }

    /// The seeds of an ensemble whose outcome has every final value that this experiment claims, if it claims any.
    pub fn reproducing_seeds(&self, ensemble: &Run) -> Option<Vec<u64>> {
        let claimed: Vec<_> = self
            .claims
            .iter()
            .filter_map(|claim| final_values(claim, self, ensemble))
            .collect();
        let has_all = |&row: &usize| {
            claimed.iter().all(|(printed, values)| {
                values[row].is_some_and(|value| printed.lies_in([value; 2]))
            })
        };
        let table = ensemble.iterations();
        let seeds = (0..table.rows().len())
            .filter(has_all)
            .filter_map(|row| table.cell(row, "seed")?.parse().ok());
        (!claimed.is_empty()).then(|| seeds.collect())
    }
}
