//! The error of a displacement, as the space of two more degrees on the same mesh sees it.
//!
//! Near incompressibility an error is almost free of divergence, which no bubble of one edge or triangle can be. So
//! local problems would lock, and all corrections are solved for at once.

use super::richer::Richer;
use super::stress;
use crate::assemble::{Diagonal, Matrices, below};
use crate::block::Block;
use crate::element::PerTriangle;
use crate::error::Result;
use crate::estimate::defects::Defects;
use crate::lanes::Lanes;
use crate::parallel;
use crate::problem::Body;
use crate::solution::Solution;
use crate::solve::{Factor, Imprecise, Numbering};

/// The energy of that error on each triangle, with the mean modulus and summed over the indices.
pub fn squares(solution: &Solution, body: &Body) -> Result<Vec<f64>> {
    let (space, mesh, problem) = (&solution.space, solution.mesh(), solution.problem());
    let richer = Richer::new(space);
    let residuals = stress::residuals(solution, body, richer.bubbles)?;
    let known = dirichlet_errors(solution, &richer)?;
    let fixed = (space.fixed_nodes(problem).into_iter()).chain(known.iter().map(|own| own.0));
    let (numbering, values) = rayon::join(
        || {
            Numbering::new(
                mesh,
                richer.size(),
                richer.count(),
                |t, k| richer.of(t, k),
                fixed,
            )
        },
        || richer.matrices(problem.coefficient(), body),
    );
    let matrices = Matrices {
        values: &values?,
        size: richer.size(),
        axes: 2,
        diagonal: Diagonal::Stored,
    };
    let factor =
        Factor::new(&numbering, &matrices).map_err(|Imprecise| problem.too_much_contrast(mesh))?;

    // The element's own functions have no residual.
    let (mut errors, bubbles) = (
        Block::zeros(richer.count(), space.width()),
        richer.bubbles.len(),
    );
    for t in 0..mesh.triangle_count() {
        for (axis, i) in (0..2).flat_map(|axis| (0..bubbles).map(move |i| (axis, i))) {
            let row = errors.row_mut(numbering.of(t)[2 * richer.place(i) + axis] as usize);
            for (index, out) in row.iter_mut().enumerate() {
                *out += richer.sign(t, i) * residuals.get(t, (2 * index + axis) * bubbles + i);
            }
        }
    }
    let mut given = vec![0.0; richer.count() - numbering.free];
    for (unknown, value) in known {
        given[numbering.numbers[unknown] as usize - numbering.free] = value;
    }
    subtract_given(&numbering, &matrices, &given, &mut errors);
    factor.solve(&mut errors);
    drop(factor);
    for (row, value) in (numbering.free..).zip(given) {
        errors.row_mut(row).fill(0.0);
        errors.row_mut(row)[0] = value;
    }
    energies(solution, &numbering, &matrices, &errors)
}

/// The bubbles on the Dirichlet sides, each with its share of g less its interpolant.
fn dirichlet_errors(solution: &Solution, richer: &Richer) -> Result<Vec<(usize, f64)>> {
    let mut known = Vec::new();
    for (axis, own) in solution.axes().iter().enumerate() {
        for (side, defects) in Defects::new(own, richer.bubbles)?.sides {
            let (t, first) = (side as usize / 3, 2 * (side as usize % 3));
            for (i, defect) in (first..).zip(defects) {
                known.push((
                    richer.of(t, 2 * richer.place(i) + axis),
                    richer.sign(t, i) * defect,
                ));
            }
        }
    }
    Ok(known)
}

/// Takes what the values of the fixed rows bring about from the mean's residual.
fn subtract_given(
    numbering: &Numbering,
    matrices: &Matrices,
    given: &[f64],
    residuals: &mut Block,
) {
    for t in 0..numbering.triangle_count() {
        let rows = numbering.of(t);
        for (j, &column) in rows.iter().enumerate() {
            let place = (column as usize).checked_sub(numbering.free);
            let Some(value) = place
                .map(|place| given[place])
                .filter(|&value| value != 0.0)
            else {
                continue;
            };
            for (i, &row) in rows.iter().enumerate().filter(|own| own.0 != j) {
                residuals.row_mut(row as usize)[0] -= matrices.off_diagonal(t, 0, i, j) * value;
            }
        }
    }
}

fn energies(
    solution: &Solution,
    numbering: &Numbering,
    matrices: &Matrices,
    errors: &Block,
) -> Result<Vec<f64>> {
    let (mesh, size) = (solution.mesh(), matrices.size);
    let energies = PerTriangle::compute(
        mesh,
        2 * solution.element().degree(),
        1,
        || vec![Lanes::ZERO; size],
        #[inline(always)]
        |own, batch, out| {
            let entries = matrices.values.batch(batch.triangles[0]);
            for index in 0..errors.width {
                for (lane, &t) in batch.triangles.iter().enumerate() {
                    for (own, &row) in own.iter_mut().zip(numbering.of(t)) {
                        own.0[lane] = errors.row(row as usize)[index];
                    }
                }
                for (i, &diagonal) in entries[below(size, 0)..].iter().enumerate() {
                    let mut sum = diagonal * own[i] * 0.5;
                    for j in 0..i {
                        sum += entries[below(i, j)] * own[j];
                    }
                    out[0] += sum * own[i] * 2.0;
                }
            }
            Ok(())
        },
    )?;
    // Rounding can take the energy of a rigid motion below zero.
    Ok(parallel::collect(mesh.triangle_count(), |t| {
        energies.get(t, 0).abs()
    }))
}
