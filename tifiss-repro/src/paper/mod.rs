//! A paper: one file that names experiments, and says which figures and tables to make of their runs.

mod built_in;
mod figures;
mod file;
mod keys;
mod latex;
mod open;
mod tables;

pub use file::PaperFile;
pub use keys::paper_schema;
pub use open::Paper;
