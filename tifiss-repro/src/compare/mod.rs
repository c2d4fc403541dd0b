//! What differs between two runs, two archives, or a run and a table, and the verdict on it.

mod archives;
mod foreign;
mod results;
mod runs;
mod verdict;

pub use archives::compare_archives;
pub use foreign::ForeignTable;
pub use runs::compare;
pub use verdict::{Comparison, Verdict};
#[cfg(feature = "engine")]
pub(crate) use {results::TOLERANCE, runs::hint_at_versions};
