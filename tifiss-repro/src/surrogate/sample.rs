//! Quantiles, probabilities and a density from a sample, each with its standard error.

use std::fmt;

use crate::error::{Error, Result};
use crate::text::scientific;

/// A quantile needs this many values on either side.
const TAIL: f64 = 10.0;
/// A histogram leaves out this share of the values at each end, which would stretch it.
const OUTLIERS: f64 = 5e-4;

/// The values of a [`Surrogate`](crate::Surrogate) for pseudorandom parameters.
#[derive(Clone)]
pub struct Sample {
    /// In ascending order.
    values: Vec<f64>,
}

/// A number from a sample.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sampled {
    /// The number.
    pub value: f64,
    /// Its standard error: how far it would vary between samples. The error of the surrogate is no part of this.
    pub error: f64,
}

/// One bar of a histogram.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bin {
    /// Its ends.
    pub ends: [f64; 2],
    /// The probability between them, over their distance.
    pub density: Sampled,
}

impl Sample {
    /// The size of a sample unless another is asked for, and of those that judge claims.
    pub const USUAL: usize = 100_000;
    /// The least size.
    pub const FEWEST: usize = 1000;
    /// The greatest size.
    pub const MOST: usize = 100_000_000;

    pub(super) fn new(mut values: Vec<f64>) -> Self {
        values.sort_unstable_by(f64::total_cmp);
        Self { values }
    }

    /// The values, in ascending order.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    fn size(&self) -> f64 {
        self.values.len() as f64
    }

    /// The value that has this many below it, between the two nearest.
    fn at_rank(&self, rank: f64) -> f64 {
        let place = (rank - 0.5).clamp(0.0, self.size() - 1.0);
        let [low, high] = [place.floor(), place.ceil()].map(|own| self.values[own as usize]);
        low + place.fract() * (high - low)
    }

    /// The value that is not exceeded with this probability.
    pub fn quantile(&self, probability: f64) -> Result<Sampled> {
        let tail = probability.min(1.0 - probability);
        if tail.is_nan() || tail <= 0.0 {
            let message =
                format!("{probability} is no probability between 0 and 1; write 0.95 for 95%");
            return Err(Error::input("quantiles", message));
        }
        if tail * self.size() < TAIL * (1.0 - 1e-9) {
            let (size, needed) = (self.size(), (TAIL / tail).round());
            let message = format!(
                "{size} samples cannot place the quantile {probability}; it takes {needed}"
            );
            return Err(Error::input("quantiles", message));
        }
        // The number of values below the true quantile is binomial.
        let rank = probability * self.size();
        let spread = (rank * (1.0 - probability)).sqrt();
        Ok(Sampled {
            value: self.at_rank(rank),
            error: (self.at_rank(rank + 2.0 * spread) - self.at_rank(rank - 2.0 * spread)) / 4.0,
        })
    }

    /// The probability of a value above this one.
    pub fn above(&self, threshold: f64) -> Sampled {
        self.share(self.values.len() - self.values.partition_point(|&own| own <= threshold))
    }

    /// The probability of a value below this one.
    pub fn below(&self, threshold: f64) -> Sampled {
        self.share(self.values.partition_point(|&own| own < threshold))
    }

    /// Where none or all are counted, the error is that of one value.
    fn share(&self, count: usize) -> Sampled {
        let value = count as f64 / self.size();
        Sampled {
            value,
            error: (count as f64 * (1.0 - value)).sqrt().max(1.0) / self.size(),
        }
    }

    /// A histogram of all but the outermost thousandth, with 50 bins for the usual size. It is empty if the values do
    /// not vary.
    pub fn histogram(&self) -> Vec<Bin> {
        let Some(([low, _], width, bins)) = self.binning() else {
            return Vec::new();
        };
        let end = |k: usize| low + k as f64 * width;
        (0..bins).map(|k| self.bin([end(k), end(k + 1)])).collect()
    }

    /// The density over one bin of the histogram's width around a value, unless the values do not vary.
    pub fn density(&self, at: f64) -> Option<Sampled> {
        let (_, width, _) = self.binning()?;
        Some(self.bin([at - width / 2.0, at + width / 2.0]).density)
    }

    /// The histogram's ends, and the width and number of its bins.
    fn binning(&self) -> Option<([f64; 2], f64, usize)> {
        let [low, high] = [OUTLIERS, 1.0 - OUTLIERS].map(|own| self.at_rank(own * self.size()));
        let bins = (50.0 * libm::cbrt(self.size() / Self::USUAL as f64)).round();
        let width = (high - low) / bins;
        (width > 16.0 * f64::EPSILON * low.abs()).then_some(([low, high], width, bins as usize))
    }

    fn bin(&self, ends: [f64; 2]) -> Bin {
        let [from, to] = ends.map(|end| self.values.partition_point(|&own| own < end));
        let (share, width) = (self.share(to - from), ends[1] - ends[0]);
        let density = Sampled {
            value: share.value / width,
            error: share.error / width,
        };
        Bin { ends, density }
    }
}

impl fmt::Debug for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a sample of {} values", self.values.len())
    }
}

/// As `0.0512 ± 0.0007`, to the first digit of the error, or to its second if that is 1.
impl fmt::Display for Sampled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (value, error) = (self.value, self.error);
        match -(error / 2.0).log10().floor() {
            decimals @ 0.0..=12.0 => write!(f, "{value:.0$} ± {error:.0$}", decimals as usize),
            _ => write!(f, "{} ± {}", scientific(value, 5), scientific(error, 1)),
        }
    }
}
