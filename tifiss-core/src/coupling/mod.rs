//! The integrals ∫ a_m ∇u·∇v between functions on two meshes from one coarse mesh.
//!
//! A gradient is a polynomial on each triangle, with no continuity. Everything here is in terms of such broken
//! polynomials χ: a gradient by its coefficients, and a flux q by its moments ∫ q χ. The matrix ∫ a_m χ χ′ between two
//! meshes serves both components, and the walk along the trees gives its entries in order.

mod flux;
mod gradients;
mod hats;
mod level;
mod matrix;
mod neighbour;
mod pieces;
mod sides;
mod terms;
mod transfer;
mod waves;

pub(crate) use flux::Flux;
pub(crate) use gradients::Vector;
pub(crate) use level::Level;
pub(crate) use matrix::Between;
pub(crate) use neighbour::Neighbour;
pub(crate) use terms::Terms;
pub(crate) use transfer::{Function, Restriction};
