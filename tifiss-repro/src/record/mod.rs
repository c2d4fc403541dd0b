//! Runs an experiment, and writes down what it produces.

mod attempt;
mod distribution;
mod doubts;
mod fields;
mod ledger;
mod progress;
mod recorder;
mod reference;
mod row;
mod snapshots;

pub use attempt::Attempt;
pub use progress::Progress;
pub(crate) use recorder::Recorder;
