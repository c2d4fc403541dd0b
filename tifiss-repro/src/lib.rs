//! Run, archive, verify and draw adaptive finite element experiments.
//!
//! Data flows one way: experiment file → engine → [`Archive`] → figures and verdicts. Each command of
//! `tifiss-repro` is a thin call of this library, and its results display themselves in an evcxr notebook.
//!
//! ```no_run
//! use tifiss_repro::{Archive, Chart};
//!
//! let run = Archive::at("results").run("example2")?; // checks the hashes
//! println!("{}", run.iterations());
//! Chart::convergence().curve("estimate", &run, "estimate")?.rate(-1.0).figure().save("example2.svg")?;
//! # Ok::<(), tifiss_repro::Error>(())
//! ```
//!
//! Without the default feature `engine`, the crate reads, compares and draws archives, and cannot solve.

mod archive;
mod compare;
mod error;
mod figure;
mod table;
mod text;

pub use archive::{Archive, Code, Entry, Machine, Manifest, Run, Snapshot};
pub use compare::{Comparison, Verdict, compare, compare_archives};
pub use error::{Error, Result};
pub use figure::{Chart, Figure};
pub use table::Table;
pub use text::write_file;

macro_rules! with_engine {
    ($($item:item)*) => {$(#[cfg(feature = "engine")] $item)*};
}

with_engine! {
    mod domain;
    mod experiment;
    mod export;
    mod paper;
    mod record;
    mod report;
    mod study;
    mod validate;
    mod verify;

    pub use experiment::{Experiment, ExperimentFile, json_schema};
    pub use export::{gmsh, vtu};
    pub use paper::Paper;
    pub use record::Progress;
    pub use report::report;
    pub use study::init;
    /// The engine.
    pub use tifiss_core as engine;
    pub use validate::{Finding, Judgement, Validation, validate};
    pub use verify::{is_long, verify};
}
