//! How large a run may grow.

/// Sizes that a run never goes beyond, so that a hopeless tolerance ends before memory does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The number of iterations.
    pub iterations: usize,
    /// Unknowns of one index. In a multilevel run, those of all the meshes that differ.
    pub spatial_dofs: usize,
    /// Unknowns of all indices. It also bounds spatial unknowns times the terms of a random coefficient, each of which
    /// counts once for every six nodes of a triangle.
    pub dofs: usize,
    /// The indices of a multilevel run.
    pub indices: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            iterations: 500,
            spatial_dofs: 5_000_000,
            dofs: 64_000_000,
            indices: 10_000,
        }
    }
}

impl Limits {
    /// Spatial unknowns beyond this would overflow the mesh's 32-bit numbers.
    pub const MAX_SPATIAL_DOFS: usize = 100_000_000;
}
