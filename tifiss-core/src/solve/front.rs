//! Dense kernels on a frontal matrix.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

/// Columns are padded to a multiple of this.
const WIDTH: usize = 8;
/// Up to this size, or with fewer pivots than `WIDTH`, a front is too small for faer to pay.
const SMALL: usize = 96;
/// Larger blocks are halved, and the halves run in parallel. The cuts depend on sizes alone, and so do the bits.
const TILE: usize = 384;

/// The matrix is singular to working precision.
#[derive(Debug)]
pub(crate) struct Imprecise;

/// The lower triangle of a symmetric matrix, column by column.
#[derive(Default)]
pub(super) struct Front {
    /// The unknown of each row, ascending. The pivots come first.
    pub unknowns: Vec<u32>,
    pub pivots: usize,
    stride: usize,
    values: Vec<f64>,
}

impl Front {
    /// Makes this the zero matrix on its `unknowns`.
    #[inline(always)]
    pub fn clear(&mut self, pivots: usize) {
        let size = self.unknowns.len();
        // An odd number of cache lines keeps the columns out of each other's cache sets.
        let lines = size.div_ceil(WIDTH);
        (self.pivots, self.stride) = (pivots, WIDTH * if size > SMALL { lines | 1 } else { lines });
        if size * self.stride > self.values.capacity() {
            self.values = vec![0.0; size * self.stride];
        } else {
            self.values.clear();
            self.values.resize(size * self.stride, 0.0);
        }
    }

    /// The unknowns that are left for the ancestors.
    pub fn rest(&self) -> &[u32] {
        &self.unknowns[self.pivots..]
    }

    /// Column `j` from the diagonal down.
    #[inline(always)]
    pub fn column(&self, j: usize) -> &[f64] {
        &self.values[j * self.stride..][j..self.unknowns.len()]
    }

    #[inline(always)]
    pub fn add(&mut self, i: usize, j: usize, value: f64) {
        self.values[i.min(j) * self.stride + i.max(j)] += value;
    }

    /// Adds a child's Schur complement, whose rows go to the ascending `places`.
    #[inline(always)]
    pub fn extend_add(&mut self, child: &Self, places: &[u32]) {
        let is_large = places.len() > SMALL / 2;
        let runs: Vec<_> = if is_large {
            places.chunk_by(|a, b| a + 1 == *b).collect()
        } else {
            Vec::new()
        };
        for (j, &place) in places.iter().enumerate() {
            let (mut from, to) = (
                child.column(child.pivots + j),
                &mut self.values[place as usize * self.stride..],
            );
            if is_large {
                for run in runs.iter().filter(|run| run[run.len() - 1] >= place) {
                    let target = &mut to[run[0].max(place) as usize..=run[run.len() - 1] as usize];
                    target
                        .iter_mut()
                        .zip(from)
                        .for_each(|(to, from)| *to += from);
                    from = &from[target.len()..];
                }
            } else {
                from.iter()
                    .zip(&places[j..])
                    .for_each(|(from, &i)| to[i as usize] += from);
            }
        }
    }

    /// Turns the pivots' columns into those of the Cholesky factor, and the rest into the Schur complement.
    #[inline(always)]
    pub fn eliminate(&mut self) -> Result<(), Imprecise> {
        if self.unknowns.len() <= SMALL || self.pivots < WIDTH {
            self.eliminate_small()
        } else {
            self.eliminate_large()
        }
    }

    /// Left-looking, on whole vector registers. What lands above the diagonal is never read.
    #[inline(always)]
    fn eliminate_small(&mut self) -> Result<(), Imprecise> {
        let (size, lines) = (self.unknowns.len(), self.stride / WIDTH);
        let values = self.values.as_chunks_mut::<WIDTH>().0;
        let mut j = 0;
        while j < size {
            let (done, rest) = values.split_at_mut(j * lines);
            let done = &done[..j.min(self.pivots) * lines];
            if j >= self.pivots && j % 4 == 0 && j + 4 <= size {
                subtract_products::<4>(done, rest, lines, j);
                j += 4;
                continue;
            }
            subtract_products::<1>(done, rest, lines, j);
            if j < self.pivots {
                let diagonal = rest[j / WIDTH][j % WIDTH];
                if !(diagonal > 0.0 && diagonal.is_finite()) {
                    return Err(Imprecise);
                }
                let scale = 1.0 / diagonal.sqrt();
                rest[j / WIDTH..lines]
                    .iter_mut()
                    .for_each(|line| *line = line.map(|value| value * scale));
            }
            j += 1;
        }
        Ok(())
    }

    fn eliminate_large(&mut self) -> Result<(), Imprecise> {
        let size = self.unknowns.len();
        let whole = MatMut::from_column_major_slice_mut(&mut self.values, self.stride, size)
            .subrows_mut(0, size);
        eliminate(whole, self.pivots)
    }
}

/// Subtracts Σ_k L_ik L_jk, over the columns that are `done`, from the `N` columns that start at `j`.
#[inline(always)]
fn subtract_products<const N: usize>(
    done: &[[f64; WIDTH]],
    columns: &mut [[f64; WIDTH]],
    lines: usize,
    j: usize,
) {
    for line in j / WIDTH..lines {
        let mut sums: [_; N] = std::array::from_fn(|c| columns[c * lines + line]);
        for column in done.chunks_exact(lines) {
            let (own, factors) = (column[line], &column[j / WIDTH][j % WIDTH..][..N]);
            for c in 0..N {
                for lane in 0..WIDTH {
                    sums[c][lane] -= own[lane] * factors[c];
                }
            }
        }
        (0..N).for_each(|c| columns[c * lines + line] = sums[c]);
    }
}

fn eliminate(mut matrix: MatMut<'_, f64>, pivots: usize) -> Result<(), Imprecise> {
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
    (size / 2).next_multiple_of(WIDTH)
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
