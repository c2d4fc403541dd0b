//! The names of a run's files, and the shape of its id.

pub(crate) const MANIFEST: &str = "manifest.yaml";
pub(crate) const EXPERIMENT: &str = "experiment.yaml";
pub(crate) const ITERATIONS: &str = "iterations.csv";
pub(crate) const LEVELS: &str = "levels.csv";
pub(crate) const TIMINGS: &str = "timings.csv";
pub(crate) const COEFFICIENTS: &str = "coefficients.csv";
pub(crate) const RECURRENCE: &str = "recurrence.csv";
pub(crate) const POINTS: &str = "points.csv";
/// The files that format 2 adds. A run without them is of format 1, so that older releases open it.
pub(crate) const SINCE_FORMAT_2: [&str; 3] = [COEFFICIENTS, RECURRENCE, POINTS];
pub(super) const SUMS: &str = "SHA256SUMS";
/// How the hidden folders begin through which runs come and go.
pub(super) const STAGING: &str = ".staging-";

/// The number of hexadecimal digits in a run's id.
pub(super) const ID_LENGTH: usize = 12;

/// A run's files by their path within it.
pub(crate) type Files = std::collections::BTreeMap<String, String>;

pub(super) fn is_id(name: &str) -> bool {
    name.len() == ID_LENGTH && name.chars().all(|c| matches!(c, '0'..='9' | 'a'..='f'))
}
