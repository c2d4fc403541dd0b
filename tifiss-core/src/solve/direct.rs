//! A deterministic problem, solved by its Cholesky factor.

use super::{Block, Factor, Numbering, System};
use crate::assemble::Matrices;
use crate::parallel;

/// load − K x on the free rows. In differences, it is accurate to the rounding of the fluxes, not of the values.
pub(super) fn residual(numbering: &Numbering, matrices: &Matrices, system: &System) -> Block {
    let (x, mut residual) = (&system.x.values, system.load.clone());
    for t in 0..numbering.triangle_count() {
        let (rows, mut sums) = (numbering.of(t), [0.0; 6]);
        matrices.for_each_pair(t, |i, j, entry| {
            let flow = entry * (x[rows[j] as usize] - x[rows[i] as usize]);
            sums[i] -= flow;
            sums[j] += flow;
        });
        rows.iter()
            .zip(sums)
            .for_each(|(&row, sum)| residual[row as usize] += sum);
    }
    residual[numbering.free..].fill(0.0);
    Block {
        width: 1,
        stride: 1,
        values: residual,
    }
}

/// Corrects the system's `x` by its residual, and returns the squared energy.
pub(super) fn solve(
    numbering: &Numbering,
    matrices: &Matrices,
    factor: &Factor,
    system: &mut System,
    mut residual: Block,
) -> f64 {
    factor.solve(&mut residual);
    system.x.combine(1.0, 1.0, &residual);
    if !system.is_started {
        // Without a start the correction was large, so one step of iterative refinement follows.
        system.is_started = true;
        let residual = self::residual(numbering, matrices, system);
        return solve(numbering, matrices, factor, system, residual);
    }
    parallel::sum(numbering.triangle_count(), |t| {
        let (rows, x, mut sum) = (numbering.of(t), &system.x.values, 0.0);
        matrices.for_each_pair(t, |i, j, entry| {
            sum -= entry * (x[rows[i] as usize] - x[rows[j] as usize]).powi(2)
        });
        sum
    })
}
