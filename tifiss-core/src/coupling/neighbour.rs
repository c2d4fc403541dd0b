//! What one index adds to the flux of another.

use std::sync::Arc;

use super::gradients::Vector;
use super::level::Level;

/// `factor` a_m times the [unit flux](Level::unit_flux) of a function on a level.
#[derive(Clone)]
pub(crate) struct Neighbour {
    pub level: Arc<Level>,
    pub unit_flux: Arc<Vec<Vector>>,
    pub m: usize,
    pub factor: f64,
}

impl Neighbour {
    /// The unit flux in the equation of one axis.
    #[inline(always)]
    pub(super) fn along(&self, axis: usize) -> &[Vector] {
        &self.unit_flux[axis * self.level.len()..][..self.level.len()]
    }
}
