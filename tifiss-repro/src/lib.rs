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
mod file;
mod filter;
mod history;
mod latex;
mod surrogate;
mod table;
mod text;

pub use archive::{
    Archive, Code, Confirmation, Entry, Machine, Manifest, Membership, Run, Selection, Snapshot,
};
pub use compare::{Comparison, ForeignTable, Verdict, compare, compare_archives};
pub use error::{Error, Result};
pub use figure::{Chart, Figure, Kind, Legend, Plot, Scale, View};
pub use file::write_file;
pub use history::History;
pub use surrogate::{Bin, Questions, Sample, Sampled, Sensitivity, Surrogate};
pub use table::Table;

#[cfg(feature = "engine")]
mod document;
#[cfg(feature = "engine")]
mod domain;
#[cfg(feature = "engine")]
mod experiment;
#[cfg(feature = "engine")]
mod export;
#[cfg(feature = "engine")]
mod paper;
#[cfg(feature = "engine")]
mod record;
#[cfg(feature = "engine")]
mod report;
#[cfg(feature = "engine")]
mod study;
#[cfg(feature = "engine")]
mod validate;
#[cfg(feature = "engine")]
mod verify;

/// The engine.
#[cfg(feature = "engine")]
pub use tifiss_core as engine;
#[cfg(feature = "engine")]
pub use {
    experiment::{Experiment, ExperimentFile, json_schema},
    export::{gmsh, matrix_market, vtu},
    paper::{Paper, PaperFile, paper_schema},
    record::{Attempt, Progress},
    report::report,
    study::{init, init_starter},
    validate::{Finding, Judgement, Validation, validate},
    verify::{Builds, Verified, Verifier, is_long, verify},
};
