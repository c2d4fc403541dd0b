//! Shape functions, and their integrals over batches of triangles.

mod basis;
mod batch;
mod degree;
mod enrichment;
mod fluxes;
mod form;
mod jet;
mod map;
mod modes;
mod nodal;
mod nodes;
mod orthonormal;
mod subdivision;

pub(crate) use basis::{Basis, lagrange_values, lattice};
pub(crate) use batch::{Batch, PerTriangle};
pub use degree::Element;
pub(crate) use enrichment::{novelty, shares_on_side};
pub(crate) use fluxes::Fluxes;
pub(crate) use form::{Form, Functional, Metric, Sampling};
pub(crate) use jet::Jet;
pub(crate) use map::Map;
pub(crate) use nodes::{Nodes, Unknowns};
pub(crate) use orthonormal::{dimension, legendre, orthonormal};
pub(crate) use subdivision::CORNERS;
pub use subdivision::Subdivision;
