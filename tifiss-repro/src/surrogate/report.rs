//! The tables of a run's distribution.

use super::polynomial::Surrogate;
use super::sample::Sample;
use super::statistic::Statistic;
use crate::archive::Run;
use crate::error::{Error, Result};
use crate::table::Table;
use crate::text::exact;

/// What is asked of a run's distribution.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Questions {
    /// The results, such as `probe_1` and `goal`; by default all.
    pub of: Vec<String>,
    /// The probabilities of the quantiles; by default 0.05, 0.5 and 0.95.
    pub quantiles: Vec<f64>,
    /// Thresholds, for the probability of a value above each.
    pub above: Vec<f64>,
    /// The same for a value below each.
    pub below: Vec<f64>,
    /// The size of the sample.
    pub samples: usize,
}

impl Default for Questions {
    fn default() -> Self {
        Self {
            of: Vec::new(),
            quantiles: vec![0.05, 0.5, 0.95],
            above: Vec::new(),
            below: Vec::new(),
            samples: Sample::USUAL,
        }
    }
}

impl Run {
    /// The surrogates of these results, or of all if none is named.
    pub(crate) fn surrogates(&self, names: &[String]) -> Result<Vec<Surrogate>> {
        let names = match names {
            [] => &self.surrogate_names()?,
            named => named,
        };
        names.iter().map(|name| self.surrogate(name)).collect()
    }

    /// The moments, quantiles, probabilities and Sobol indices of the last iteration's probes and goal. A claim can
    /// name each `quantity`.
    pub fn distribution(&self, questions: &Questions) -> Result<Table> {
        let mut asked = vec![Statistic::Mean, Statistic::Deviation];
        asked.extend(questions.quantiles.iter().copied().map(Statistic::Quantile));
        for (name, thresholds, statistic) in [
            ("above", &questions.above, Statistic::Above as fn(f64) -> _),
            ("below", &questions.below, Statistic::Below),
        ] {
            if thresholds.iter().any(|own| !own.is_finite()) {
                return Err(Error::input(name, "a threshold must be a finite number"));
            }
            asked.extend(thresholds.iter().copied().map(statistic));
        }
        let mut table = Table::new(["quantity", "result", "sampling_error"]);
        for surrogate in self.surrogates(&questions.of)? {
            let (parameters, mut sample) = (1..=surrogate.sensitivities().len(), None);
            let sobol = (parameters.clone().map(Statistic::FirstOrder))
                .chain(parameters.map(Statistic::Total));
            for statistic in asked.iter().copied().chain(sobol) {
                if let Some(answer) = statistic.of(&surrogate, questions.samples, &mut sample)? {
                    table.push([
                        format!("{}_{statistic}", surrogate.name()),
                        exact(answer.value),
                        answer.error.map_or(String::new(), exact),
                    ]);
                }
            }
        }
        Ok(table)
    }

    /// A [histogram](Sample::histogram) of each result that varies.
    pub fn density(&self, questions: &Questions) -> Result<Table> {
        let mut table = Table::new([
            "quantity",
            "bin_from",
            "bin_to",
            "density",
            "sampling_error",
        ]);
        for surrogate in self.surrogates(&questions.of)? {
            for bin in surrogate.sample(questions.samples)?.histogram() {
                let numbers = [
                    bin.ends[0],
                    bin.ends[1],
                    bin.density.value,
                    bin.density.error,
                ];
                table.push(
                    [surrogate.name().into()]
                        .into_iter()
                        .chain(numbers.map(exact)),
                );
            }
        }
        if table.rows().is_empty() {
            return Err(Error::input(
                self,
                "these results do not vary, so they have no density",
            ));
        }
        Ok(table)
    }
}
