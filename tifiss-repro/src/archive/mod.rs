//! The archive: a folder for each experiment, and in it a folder for each run.

mod entry;
mod folder;
mod latest;
mod lattice;
mod layout;
mod manifest;
mod overview;
mod run;
mod selection;
mod snapshot;
#[cfg(feature = "engine")]
mod store;
mod sums;
mod warnings;

pub use entry::Entry;
pub use folder::Archive;
pub use latest::Membership;
#[cfg(feature = "engine")]
pub(crate) use lattice::Lattice;
#[cfg(feature = "engine")]
pub(crate) use layout::Files;
pub(crate) use layout::{EXPERIMENT, ITERATIONS, MANIFEST, TIMINGS};
pub(crate) use manifest::FAILED;
pub use manifest::{Code, Machine, Manifest};
#[cfg(feature = "engine")]
pub(crate) use manifest::{FORMAT, INTERRUPTED};
pub use run::Run;
pub use selection::Selection;
pub use snapshot::Snapshot;
