//! Experiments: from a file as people write it to checked, typed settings with a hash.

mod build;
mod build_problem;
mod builder;
mod canonical;

mod file;

mod locate;
mod mesh_file;

mod resolved;

mod schema;
pub(crate) mod sections;

mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use build::Setup;
pub use file::ExperimentFile;
pub(crate) use file::is_paper;
pub use resolved::Experiment;
pub use schema::json_schema;
