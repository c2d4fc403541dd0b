//! The numbers that describe a distribution, under the names that `show` prints and claims use.

use std::fmt;

use super::polynomial::Surrogate;
use super::sample::{Sample, Sampled};
use crate::error::Result;
use crate::text::exact;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Statistic {
    Mean,
    Deviation,
    /// Of a parameter, counted from 1.
    FirstOrder(usize),
    Total(usize),
    Quantile(f64),
    Above(f64),
    Below(f64),
    #[cfg_attr(
        not(feature = "engine"),
        expect(dead_code, reason = "only claims ask for it")
    )]
    Density(f64),
}

/// A statistic's value, with its standard error if it comes from a sample.
pub(crate) struct Answer {
    pub value: f64,
    pub error: Option<f64>,
}

impl Statistic {
    /// The result and the statistic in a name such as `probe_1_quantile_0.95`.
    #[cfg(feature = "engine")]
    pub fn named(name: &str) -> Option<(&str, Self)> {
        let rest = match name.strip_prefix("probe_") {
            Some(numbered) => {
                let rest = numbered.trim_start_matches(|c: char| c.is_ascii_digit());
                (["_x", "_y"].iter().find_map(|axis| rest.strip_prefix(axis))).unwrap_or(rest)
            }
            None => name.strip_prefix("goal")?,
        };
        let (result, rest) = (&name[..name.len() - rest.len()], rest.strip_prefix('_')?);
        let (word, argument) = rest.rsplit_once('_').unwrap_or((rest, ""));
        let (number, parameter) = (crate::table::number(argument), argument.parse().ok());
        let statistic = match (word, argument) {
            ("mean", "") => Self::Mean,
            ("deviation", "") => Self::Deviation,
            ("first_order", _) => Self::FirstOrder(parameter?),
            ("total", _) => Self::Total(parameter?),
            ("quantile", _) => Self::Quantile(number?),
            ("above", _) => Self::Above(number?),
            ("below", _) => Self::Below(number?),
            ("density", _) => Self::Density(number?),
            _ => return None,
        };
        Some((result, statistic))
    }

    /// `None` for a parameter that the run does not have, and for what needs a variance where there is none. The
    /// sample is drawn when it is first needed.
    pub fn of(
        self,
        surrogate: &Surrogate,
        samples: usize,
        sample: &mut Option<Sample>,
    ) -> Result<Option<Answer>> {
        let certain = |value| Answer { value, error: None };
        let of_parameter = |m: usize| surrogate.sensitivities().get(m.checked_sub(1)?).copied();
        let mut sampled = |ask: &dyn Fn(&Sample) -> Result<Option<Sampled>>| {
            let sample = match sample {
                Some(sample) => sample,
                None => sample.insert(surrogate.sample(samples)?),
            };
            Ok(ask(sample)?.map(|Sampled { value, error }| Answer {
                value,
                error: Some(error),
            }))
        };
        match self {
            Self::Mean => Ok(Some(certain(surrogate.mean()))),
            Self::Deviation => Ok(Some(certain(surrogate.deviation()))),
            Self::FirstOrder(m) => Ok(of_parameter(m).map(|own| certain(own.first_order))),
            Self::Total(m) => Ok(of_parameter(m).map(|own| certain(own.total))),
            Self::Quantile(probability) => sampled(&|own| own.quantile(probability).map(Some)),
            Self::Above(threshold) => sampled(&|own| Ok(Some(own.above(threshold)))),
            Self::Below(threshold) => sampled(&|own| Ok(Some(own.below(threshold)))),
            Self::Density(at) => sampled(&|own| Ok(own.density(at))),
        }
    }
}

impl fmt::Display for Statistic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Mean => f.write_str("mean"),
            Self::Deviation => f.write_str("deviation"),
            Self::FirstOrder(m) => write!(f, "first_order_{m}"),
            Self::Total(m) => write!(f, "total_{m}"),
            Self::Quantile(probability) => write!(f, "quantile_{}", exact(probability)),
            Self::Above(threshold) => write!(f, "above_{}", exact(threshold)),
            Self::Below(threshold) => write!(f, "below_{}", exact(threshold)),
            Self::Density(at) => write!(f, "density_{}", exact(at)),
        }
    }
}
