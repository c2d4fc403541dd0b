//! The figures and tables of the T-IFISS paper, from an archive.

mod figures;
mod runs;
mod tables;

pub use runs::Paper;
