//! A random problem, solved by a Krylov method, and its parametric error indicators.

use super::Factor;
use super::kronecker::Stiffness;
use super::krylov::{Iterative, Krylov, TOLERANCE};
use super::system::{System, noise_square};
use crate::block::Block;
use crate::error::Result;
use crate::problem::Pair;
use crate::random::{MultiIndex, couplings};
use crate::solution::Noise;
use crate::space::Space;

/// How many indices of the detail set are solved for at once.
const PANEL: usize = 24;

/// Solves for the system's `x`.
pub(super) fn solve(
    space: &Space,
    stiffness: &Stiffness,
    factor: &Factor,
    mut system: System,
    Iterative { solver, most_steps }: Iterative,
) -> Result<System> {
    let (
        free,
        System {
            load,
            x,
            is_started,
            ..
        },
    ) = (factor.free(), &mut system);
    let apply = |x: &Block, out: &mut Block| stiffness.apply(true, &space.couplings, x, out, free);
    let residual_of = |x: &Block, couplings: &[_], with_load: bool| {
        let mut residual = x.zeros_like();
        stiffness.apply(true, couplings, x, &mut residual, free);
        residual.scale(-1.0);
        (0..free)
            .filter(|_| with_load)
            .for_each(|row| residual.row_mut(row)[0] += load[row]);
        residual
    };

    // The tolerance is relative to the right-hand side: the residual of the Dirichlet data, extended by the mean's
    // equation. A smooth extension keeps it from growing with the mesh.
    let has_data = (free..x.rows()).any(|row| x.row(row)[0] != 0.0);
    let mut lifted = if has_data {
        x.zeros_like()
    } else {
        Block::padded(x.rows(), 1)
    };
    if has_data {
        lifted.values[free * x.stride..].copy_from_slice(&x.values[free * x.stride..]);
        let mut extension = residual_of(&lifted, &[], false);
        factor.solve(&mut extension);
        lifted.combine(1.0, 1.0, &extension);
    }
    let mut right_side = residual_of(&lifted, if has_data { &space.couplings } else { &[] }, true);
    factor.solve_lower(&mut right_side);
    let size = right_side.dot(&right_side).sqrt();
    if has_data && (!*is_started || size == 0.0) {
        x.assign(&lifted);
    } else if size == 0.0 {
        x.scale(0.0);
    }
    drop((lifted, right_side));

    let residual = residual_of(x, &space.couplings, true);
    let steps = Krylov {
        apply: &apply,
        precondition: &|x| factor.solve(x),
        size: Some(size),
        most_steps,
    }
    .correct(solver, x, residual)?;
    let mut image = x.zeros_like();
    stiffness.apply(true, &space.couplings, x, &mut image, load.len());
    (system.energy_square, system.steps) = (x.dot(&image), steps);

    let mean = |row: usize| system.x.row(row)[0];
    let noise = stiffness.sum_over_mean(|row, column, entry| {
        let data_size = if row.max(column) < free {
            0.0
        } else {
            system.data_size
        };
        noise_square(entry, [mean(row), mean(column)], data_size)
    }) + (0..)
        .zip(&stiffness.row_sums)
        .map(|(row, sum)| sum.abs() * mean(row).powi(2))
        .sum::<f64>();
    system.noise = Noise {
        energy: f64::EPSILON * noise.sqrt(),
        deviation: 10.0 * (TOLERANCE * system.x.largest() + f64::EPSILON * system.data_size),
    };
    Ok(system)
}

/// The operator and the solutions of a random problem, in the solver's order.
pub(crate) struct Details {
    pub(super) stiffness: Stiffness,
    pub(super) factor: Factor,
    pub(super) blocks: Pair<Block>,
}

impl Details {
    /// For each solution and each index ν of the detail set, e_νᵀK₀e_ν = |L⁻¹r_ν|².
    pub fn indicators(&self, space: &Space, detail_set: &[MultiIndex]) -> Pair<Vec<f64>> {
        let free = self.factor.free();
        let panel = |x: &Block, indices: &[MultiIndex]| {
            let mut residual = Block::padded(free, indices.len());
            self.stiffness.apply(
                false,
                &couplings(indices, &space.indices, &space.recurrence),
                x,
                &mut residual,
                free,
            );
            self.factor.solve_lower(&mut residual);
            residual.column_squares()
        };
        self.blocks.as_ref().map(|x| {
            detail_set
                .chunks(PANEL)
                .flat_map(|indices| panel(x, indices))
                .collect()
        })
    }
}
