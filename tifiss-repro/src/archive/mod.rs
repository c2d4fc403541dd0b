//! The archive: a folder for each experiment, and in it a folder for each run.

mod confirmation;
mod derived;
mod description;
mod entry;
mod folder;
mod latest;
mod lattice;
mod layout;
mod list;
mod manifest;
mod overview;
mod remove;
mod run;
mod selection;
mod snapshot;
#[cfg(feature = "engine")]
mod store;
mod sums;
mod warnings;

pub use confirmation::Confirmation;
pub(crate) use derived::is_stress;
#[cfg(feature = "engine")]
pub(crate) use derived::{Fields, STRESSES, VON_MISES, derive};
pub use entry::Entry;
pub use folder::Archive;
pub use latest::Membership;
#[cfg(feature = "engine")]
pub(crate) use lattice::Lattice;
pub(crate) use layout::{
    COEFFICIENTS, EXPERIMENT, ITERATIONS, MANIFEST, POINTS, RECURRENCE, SINCE_FORMAT_2, TIMINGS,
};
#[cfg(feature = "engine")]
pub(crate) use layout::{Files, LEVELS};

pub use manifest::{Code, Machine, Manifest};
pub(crate) use manifest::{FAILED, INTERRUPTED};
pub use run::Run;
pub use selection::Selection;
pub use snapshot::Snapshot;
pub(crate) use snapshot::WholeField;
