//! What one index adds to the flux of another.

use std::sync::Arc;

use super::gradients::Vector;
use super::level::Level;

/// `factor` a_m ∇u, for a function u on a level.
#[derive(Clone)]
pub(crate) struct Neighbour {
    pub level: Arc<Level>,
    pub gradient: Arc<Vec<Vector>>,
    pub m: usize,
    pub factor: f64,
}
