//! The elimination of a large front, by faer's dense kernels.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

use super::pivots::Imprecise;

/// Larger blocks are halved, and the halves run in parallel. The cuts depend on sizes alone, and so do the bits.
const TILE: usize = 384;

/// Turns the first columns into those of the Cholesky factor, and the rest into the Schur complement.
pub(super) fn eliminate(mut matrix: MatMut<'_, f64>, pivots: usize) -> Result<(), Imprecise> {
    let (mut corner, _, mut below, rest) = matrix.rb_mut().split_at_mut(pivots, pivots);
    if pivots > 2 * TILE {
        eliminate(corner.rb_mut(), half(pivots))?;
        let size = pivots - half(pivots);
        eliminate(
            corner
                .rb_mut()
                .submatrix_mut(half(pivots), half(pivots), size, size),
            size,
        )?;
    } else {
        let mut memory = MemBuffer::new(cholesky_in_place_scratch::<f64>(
            pivots,
            Par::Seq,
            Default::default(),
        ));
        cholesky_in_place(
            corner.rb_mut(),
            Default::default(),
            Par::Seq,
            MemStack::new(&mut memory),
            Default::default(),
        )
        .map_err(|_| Imprecise)?;
    }
    divide(corner.rb(), below.rb_mut());
    subtract_square(rest, below.rb());
    Ok(())
}

fn half(size: usize) -> usize {
    (size / 2).next_multiple_of(8)
}

/// B ← B L⁻ᵀ.
fn divide(factor: MatRef<'_, f64>, rows: MatMut<'_, f64>) {
    if rows.nrows() > TILE {
        let cut = half(rows.nrows());
        let (top, bottom) = rows.split_at_row_mut(cut);
        rayon::join(|| divide(factor, top), || divide(factor, bottom));
    } else if rows.nrows() > 0 {
        solve_lower_triangular_in_place(factor, rows.transpose_mut(), Par::Seq);
    }
}

/// C ← C − B Bᵀ, on and below the diagonal.
fn subtract_square(target: MatMut<'_, f64>, rows: MatRef<'_, f64>) {
    let subtract =
        |target: MatMut<'_, f64>, shape, left: MatRef<'_, f64>, right: MatRef<'_, f64>| {
            let full = BlockStructure::Rectangular;
            matmul(
                target,
                shape,
                Accum::Add,
                left,
                full,
                right.transpose(),
                full,
                -1.0,
                Par::Seq,
            );
        };
    if rows.nrows() > TILE {
        let cut = half(rows.nrows());
        let ((first, _, between, second), (top, bottom)) =
            (target.split_at_mut(cut, cut), rows.split_at_row(cut));
        rayon::join(
            || subtract(between, BlockStructure::Rectangular, bottom, top),
            || {
                rayon::join(
                    || subtract_square(first, top),
                    || subtract_square(second, bottom),
                )
            },
        );
    } else if rows.nrows() > 0 {
        subtract(target, BlockStructure::TriangularLower, rows, rows);
    }
}
