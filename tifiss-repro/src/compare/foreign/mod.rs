//! Another program's table against a run.

mod judge;
mod numeral;
mod reading;
mod sheet;

pub use judge::ForeignTable;
