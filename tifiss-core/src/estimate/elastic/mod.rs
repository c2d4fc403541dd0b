//! The enriched estimator for a displacement.

pub(super) mod global;
pub(super) mod local;
mod richer;
mod stress;
