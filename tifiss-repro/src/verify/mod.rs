//! Rerunning archived runs, with this code or with the code that made them.

mod builds;
mod rerun;
mod verifier;

pub use builds::Builds;
pub use rerun::is_long;
pub use verifier::{Verified, Verifier, verify};
