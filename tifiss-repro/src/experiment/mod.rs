//! Experiments: from a file as people write it to checked, typed settings with a hash.

mod build;
mod canonical;
mod commas;
mod file;
mod keys;
mod locate;
mod mesh_file;
mod normalise;
mod numeral;
mod places;
mod resolved;
mod scalar;
mod schema;
pub(crate) mod sections;
mod spaces;
mod sweep;
#[cfg(test)]
mod tests;
mod tree;
mod yaml;

pub(crate) use build::Setup;
pub use file::ExperimentFile;
pub use resolved::Experiment;
pub use schema::json_schema;
