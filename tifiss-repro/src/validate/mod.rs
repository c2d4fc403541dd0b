//! Published numbers beside ours, each with a verdict.

mod catalogue;
mod enclosure;
mod judge;
mod measure;
mod quantity;
mod verdict;

pub(crate) use catalogue::Catalogue;
pub(crate) use judge::Judge;
pub use judge::validate;
pub use verdict::{Finding, Judgement, Validation};
