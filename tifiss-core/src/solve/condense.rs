//! Static condensation: the unknowns inside the triangles are eliminated first, sixteen triangles at a time.

use rayon::prelude::*;

use super::numbering::Numbering;
use super::pivots::{Imprecise, PivotRange};
use crate::assemble::{Matrices, below};
use crate::lanes::{LANES, Lanes, one_pass_at_a_time, vectorised};

/// One piece of parallel work holds about this many entries of the factor, in whole batches.
const PIECE: usize = 512;

/// The columns of L for the interior unknowns. Within a triangle these come first, and then its rim.
pub(super) struct Interiors {
    shape: Shape,
    /// For each batch, L row by row, with the diagonal inverted.
    values: Vec<Lanes>,
    /// The rim's unknowns for each triangle, counted from the first that is not interior.
    rims: Vec<u32>,
    pub pivots: PivotRange,
}

/// What condensation leaves of each triangle's matrix: the lower triangle on its rim, row by row.
pub(super) struct Condensed {
    rim: usize,
    values: Vec<f64>,
}

impl Condensed {
    /// Calls `visit` with each entry (i, j) that has j ≤ i.
    #[inline(always)]
    pub fn for_each(&self, triangle: usize, mut visit: impl FnMut(usize, usize, f64)) {
        let mut values = &self.values[triangle * triangular(self.rim)..];
        for i in 0..self.rim {
            let row;
            (row, values) = values.split_at(i + 1);
            for (j, &value) in row.iter().enumerate() {
                visit(i, j, value);
            }
        }
    }
}

fn triangular(size: usize) -> usize {
    size * (size + 1) / 2
}

/// How many of a triangle's nodes are of each kind.
#[derive(Clone, Copy)]
struct Shape {
    interior: usize,
    rim: usize,
}

impl Shape {
    fn size(self) -> usize {
        self.interior + self.rim
    }

    /// Where row `i` of L starts.
    #[inline(always)]
    fn start(self, i: usize) -> usize {
        triangular(i.min(self.interior)) + i.saturating_sub(self.interior) * self.interior
    }

    fn entries(self) -> usize {
        self.start(self.size())
    }

    fn batches_in_piece(self) -> usize {
        PIECE.div_ceil(self.entries())
    }

    /// The element's function behind row `i`.
    #[inline(always)]
    fn function(self, i: usize) -> usize {
        if i < self.interior {
            self.rim + i
        } else {
            i - self.interior
        }
    }

    /// Factorises a batch into `factor`, and leaves the lower triangle of its Schur complement in `rest`.
    #[inline(always)]
    fn condense(
        self,
        entries: &[Lanes],
        diagonal: &[Lanes],
        factor: &mut [Lanes],
        rest: &mut [Lanes],
    ) {
        let entry = |i: usize, j: usize| {
            let [i, j] = [self.function(i), self.function(j)];
            if i == j {
                &diagonal[i]
            } else {
                &entries[below(i.max(j), i.min(j))]
            }
        };
        for j in 0..self.interior {
            let own = self.start(j);
            let pivot = less_dot(*entry(j, j), &factor[own..own + j], &factor[own..]);
            let inverse = Lanes::splat(1.0) / pivot.sqrt();
            factor[own + j] = inverse;
            for i in j + 1..self.size() {
                let row = self.start(i);
                factor[row + j] =
                    less_dot(*entry(i, j), &factor[own..own + j], &factor[row..]) * inverse;
            }
        }
        let rows = factor[self.start(self.interior)..].chunks_exact(self.interior);
        for (i, own) in rows.clone().enumerate() {
            for (j, (out, other)) in rest[triangular(i)..=triangular(i) + i]
                .iter_mut()
                .zip(rows.clone())
                .enumerate()
            {
                *out = less_dot(*entry(self.interior + i, self.interior + j), own, other);
            }
        }
    }
}

#[inline(always)]
fn less_dot(mut sum: Lanes, left: &[Lanes], right: &[Lanes]) -> Lanes {
    for (left, right) in left.iter().zip(right) {
        less_product(&mut sum, left, right);
    }
    sum
}

#[inline(always)]
fn less_product(sum: &mut Lanes, left: &Lanes, right: &Lanes) {
    one_pass_at_a_time();
    for lane in 0..LANES {
        sum.0[lane] -= left.0[lane] * right.0[lane];
    }
}

impl Interiors {
    /// Eliminates the interior unknowns, of which each triangle must have some.
    pub fn new(numbering: &Numbering, matrices: &Matrices) -> Result<(Self, Condensed), Imprecise> {
        let (count, interior) = (numbering.triangle_count(), numbering.interior);
        let rim = numbering.size - interior;
        let shape = Shape { interior, rim };
        let batches = count.div_ceil(LANES);
        let mut values: Vec<Lanes> = bytemuck::zeroed_vec(batches * shape.entries());
        let mut condensed = vec![0.0; batches * LANES * triangular(rim)];
        let scratch = || {
            (
                vec![Lanes::ZERO; shape.size()],
                vec![Lanes::ZERO; triangular(rim)],
            )
        };
        let pivots = (
            values.par_chunks_mut(shape.entries()),
            condensed.par_chunks_mut(LANES * triangular(rim)),
        )
            .into_par_iter()
            .with_min_len(shape.batches_in_piece())
            .enumerate()
            .map_init(scratch, |(diagonal, rest), (batch, (factor, out))| {
                vectorised(
                    #[inline(always)]
                    || {
                        matrices.diagonals(batch * LANES, diagonal);
                        shape.condense(
                            matrices.values.batch(batch * LANES),
                            diagonal,
                            factor,
                            rest,
                        );
                    },
                );
                for (lane, out) in (0..LANES).zip(out.chunks_mut(triangular(rim))) {
                    out.iter_mut()
                        .zip(&*rest)
                        .for_each(|(out, entry)| *out = entry.0[lane]);
                }
                let mut pivots = PivotRange::default();
                for inverse in (0..interior).flat_map(|j| factor[shape.start(j) + j].0) {
                    if !(inverse > 0.0 && inverse.is_finite()) {
                        return Err(Imprecise);
                    }
                    pivots.include(inverse);
                }
                Ok(pivots)
            })
            .try_reduce(PivotRange::default, |a, b| Ok(a.union(b)))?;
        let mut rims = Vec::with_capacity(count * rim);
        for t in 0..count {
            rims.extend(
                numbering
                    .rim_of(t)
                    .iter()
                    .map(|row| row - (count * interior) as u32),
            );
        }
        let interiors = Self {
            shape,
            values,
            rims,
            pivots,
        };
        Ok((
            interiors,
            Condensed {
                rim,
                values: condensed,
            },
        ))
    }

    /// The interior rows of `x`, and the others.
    fn split<'a>(&self, x: &'a mut [f64], stride: usize) -> (&'a mut [f64], &'a mut [f64]) {
        x.split_at_mut(self.rims.len() / self.shape.rim * self.shape.interior * stride)
    }

    /// Forward substitution in the free rows `x`.
    pub fn forward(&self, x: &mut [f64], stride: usize) {
        let (shape, (inside, outside)) = (self.shape, self.split(x, stride));
        let mut sums: Vec<Lanes> =
            bytemuck::zeroed_vec(self.values.len() / shape.entries() * stride * shape.rim);
        let batches = (
            self.values.par_chunks(shape.entries()),
            inside.par_chunks_mut(LANES * shape.interior * stride),
            sums.par_chunks_mut(stride * shape.rim),
        );
        batches
            .into_par_iter()
            .with_min_len(8 * shape.batches_in_piece())
            .for_each_init(
                || vec![Lanes::ZERO; shape.interior],
                |own, (factor, inside, sums)| {
                    vectorised(
                        #[inline(always)]
                        || {
                            for (column, sums) in sums.chunks_mut(shape.rim).enumerate() {
                                gather(own, inside, stride, column);
                                for i in 0..shape.interior {
                                    let row = &factor[shape.start(i)..];
                                    own[i] = less_dot(own[i], &own[..i], row) * row[i];
                                }
                                for (i, sum) in (shape.interior..).zip(sums) {
                                    *sum = less_dot(Lanes::ZERO, own, &factor[shape.start(i)..]);
                                }
                                scatter(own, inside, stride, column);
                            }
                        },
                    );
                },
            );
        for (t, rim) in self.rims.chunks(shape.rim).enumerate() {
            let sums = sums[t / LANES * stride * shape.rim..].chunks(shape.rim);
            for (column, sums) in (0..stride).zip(sums) {
                for (&row, sum) in rim.iter().zip(sums) {
                    // Fixed rows lie past the end.
                    if let Some(value) = outside.get_mut(row as usize * stride + column) {
                        *value += sum.0[t % LANES];
                    }
                }
            }
        }
    }

    /// Backward substitution in the free rows `x`.
    pub fn backward(&self, x: &mut [f64], stride: usize) {
        let (shape, (inside, outside)) = (self.shape, self.split(x, stride));
        let batches = (
            self.values.par_chunks(shape.entries()),
            inside.par_chunks_mut(LANES * shape.interior * stride),
            self.rims.par_chunks(LANES * shape.rim),
        );
        batches
            .into_par_iter()
            .with_min_len(8 * shape.batches_in_piece())
            .for_each_init(
                || vec![Lanes::ZERO; shape.size()],
                |own, (factor, inside, rims)| {
                    vectorised(
                        #[inline(always)]
                        || {
                            for column in 0..stride {
                                gather(&mut own[..shape.interior], inside, stride, column);
                                for (lane, rim) in (0..LANES).zip(rims.chunks(shape.rim)) {
                                    for (own, &row) in own[shape.interior..].iter_mut().zip(rim) {
                                        own.0[lane] = *outside
                                            .get(row as usize * stride + column)
                                            .unwrap_or(&0.0);
                                    }
                                }
                                for i in (0..shape.size()).rev() {
                                    let row = &factor[shape.start(i)..];
                                    if i < shape.interior {
                                        own[i] = own[i] * row[i];
                                    }
                                    let known = own[i];
                                    for (own, entry) in
                                        own[..i.min(shape.interior)].iter_mut().zip(row).rev()
                                    {
                                        less_product(own, entry, &known);
                                    }
                                }
                                scatter(&own[..shape.interior], inside, stride, column);
                            }
                        },
                    );
                },
            );
    }
}

/// Copies one column of a batch's interior rows into lanes.
#[inline(always)]
fn gather(own: &mut [Lanes], rows: &[f64], stride: usize, column: usize) {
    for (lane, rows) in (0..LANES).zip(rows.chunks(own.len() * stride)) {
        for (i, own) in own.iter_mut().enumerate() {
            own.0[lane] = rows[i * stride + column];
        }
    }
}

#[inline(always)]
fn scatter(own: &[Lanes], rows: &mut [f64], stride: usize, column: usize) {
    for (lane, rows) in (0..LANES).zip(rows.chunks_mut(own.len() * stride)) {
        for (i, own) in own.iter().enumerate() {
            rows[i * stride + column] = own.0[lane];
        }
    }
}
