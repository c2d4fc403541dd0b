//! The distribution of a random run's results, from the archived coefficients and without solving.

mod draws;
mod polynomial;
mod report;
mod sample;
mod statistic;

pub use polynomial::{Sensitivity, Surrogate};
pub use report::Questions;
pub use sample::{Bin, Sample, Sampled};
#[cfg(feature = "engine")]
pub(crate) use statistic::Statistic;
