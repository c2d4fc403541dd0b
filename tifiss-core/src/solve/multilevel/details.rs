//! The parametric error indicators of a multilevel solution.

use std::sync::Arc;

use rayon::prelude::*;

use super::factored::Factored;
use crate::block::Block;
use crate::coupling::{Flux, Neighbour, Terms};
use crate::error::Result;
use crate::parallel;

/// How many indices of the detail set are solved for at once.
const PANEL: usize = 16;

/// For each index ν with these neighbours, e_νᵀK₀e_ν = |L⁻¹r_ν|² on one mesh.
pub(crate) fn parametric_indicators(
    on: &Factored,
    neighbours: &[Vec<Neighbour>],
    terms: &Arc<Terms>,
) -> Result<Vec<f64>> {
    let residual = |neighbours: &Vec<Neighbour>| {
        Ok(on.load_of(&Flux::moments_of(&on.level, neighbours, terms)?))
    };
    let squares = |neighbours: &[Vec<Neighbour>]| {
        let mut panel = Block::padded(on.factor.free(), neighbours.len());
        panel.set_columns(&parallel::in_order(neighbours.par_iter().map(residual))?);
        on.factor.solve_lower(&mut panel);
        Ok(panel.column_squares())
    };
    Ok(parallel::in_order(neighbours.par_chunks(PANEL).map(squares))?.concat())
}
