//! What differs between two runs or two archives, and the verdict on it.

mod archives;
mod results;
mod runs;
mod verdict;

pub use archives::compare_archives;
pub use runs::compare;
pub use verdict::{Comparison, Verdict};
