//! Gmsh's file format.

mod element;
mod read;
mod scan;
mod write;

pub(super) use read::read;
pub(crate) use write::Elements;
