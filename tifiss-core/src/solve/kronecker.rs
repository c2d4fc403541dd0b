//! The stochastic Galerkin operator Σ G_m ⊗ K_m, applied without forming it.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::numbering::Numbering;
use crate::assemble::Matrices;
use crate::block::Block;
use crate::lanes::{one_pass_at_a_time, vectorised};
use crate::parallel;
use crate::random::Coupling;

/// How many rows one piece of parallel work holds.
const ROWS: usize = 1024;

/// The matrices K₀, K₁, … on all nodes. They share one pattern, and are kept without their diagonals:
/// (K x)_i = Σ_j K_ij (x_j − x_i) + x_i Σ_j K_ij.
pub(super) struct Stiffness {
    terms: usize,
    /// Those of K₀, unless they are zero as the others' are.
    pub row_sums: Vec<f64>,
    pieces: Vec<Rows>,
}

#[derive(Default)]
struct Rows {
    lengths: Vec<u32>,
    columns: Vec<u32>,
    /// For each entry, its value in every term.
    values: Vec<f64>,
}

impl Stiffness {
    /// Assembles `terms` matrices, the mean's included.
    pub fn new(numbering: &Numbering, matrices: &Matrices, terms: usize) -> Self {
        let count = numbering.numbers.len();
        let slots = || {
            (0..numbering.triangle_count()).flat_map(|t| {
                (0..)
                    .zip(numbering.of(t))
                    .map(move |(i, &row)| (t, i, row as usize))
            })
        };
        let mut next = vec![0; count + 1];
        slots().for_each(|(_, _, row)| next[row] += 1);
        let starts = parallel::offsets(count, |row| next[row]);
        next.copy_from_slice(&starts);
        let mut touching = vec![0; starts[count] as usize];
        slots().for_each(|(t, i, row)| {
            touching[next[row] as usize] = (t * numbering.size + i) as u32;
            next[row] += 1;
        });

        let mut row_sums = Vec::new();
        if let Some(sums) = matrices.row_sums() {
            row_sums = vec![0.0; count];
            slots().for_each(|(t, i, row)| row_sums[row] += sums.get(t, i));
        }

        // `places` has each column's place in the row at hand. A stale one cannot point back at its column.
        let piece = |places: &mut Vec<u32>, piece: usize| {
            let (mut rows, mut entries) = (Rows::default(), Vec::new());
            for row in piece * ROWS..count.min((piece + 1) * ROWS) {
                let first = rows.columns.len();
                entries.clear();
                for &slot in &touching[starts[row] as usize..starts[row + 1] as usize] {
                    let (t, i) = (
                        slot as usize / numbering.size,
                        slot as usize % numbering.size,
                    );
                    for (j, &column) in numbering
                        .of(t)
                        .iter()
                        .enumerate()
                        .filter(|entry| entry.0 != i)
                    {
                        let place = &mut places[column as usize];
                        if rows.columns.get(first + *place as usize) != Some(&column) {
                            *place = (rows.columns.len() - first) as u32;
                            rows.columns.push(column);
                        }
                        entries.push((t, i, j, *place as usize));
                    }
                }
                rows.lengths.push((rows.columns.len() - first) as u32);
                rows.values.resize(rows.columns.len() * terms, 0.0);
                for &(t, i, j, place) in &entries {
                    let values = rows.values[(first + place) * terms..][..terms]
                        .iter_mut()
                        .enumerate();
                    values.for_each(|(term, value)| *value += matrices.off_diagonal(t, term, i, j));
                }
            }
            rows.values.shrink_to_fit();
            rows
        };
        Self {
            terms,
            row_sums,
            pieces: (0..count.div_ceil(ROWS))
                .into_par_iter()
                .map_init(|| vec![0; count], piece)
                .collect(),
        }
    }

    /// The sum of `term(row, column, entry)` over the entries of K₀ below its diagonal.
    pub fn sum_over_mean(&self, term: impl Fn(usize, usize, f64) -> f64 + Sync) -> f64 {
        let of_piece = |(piece, rows): (usize, &Rows)| {
            let owners = (piece * ROWS..)
                .zip(&rows.lengths)
                .flat_map(|(row, &length)| std::iter::repeat_n(row, length as usize));
            let entries = owners
                .zip(&rows.columns)
                .zip(rows.values.iter().step_by(self.terms));
            entries
                .filter(|&((row, &column), _)| (column as usize) < row)
                .map(|((row, &column), &entry)| term(row, column as usize, entry))
                .sum()
        };
        let sums: Vec<f64> = self.pieces.par_iter().enumerate().map(of_piece).collect();
        sums.iter().sum()
    }

    /// Sets the first `rows` rows of `out` to Σ G_m ⊗ K_m x, where `couplings` has the entries of G₁, G₂, …,
    /// and G₀ is the identity if `with_mean`, or else zero. Both blocks must be padded.
    pub fn apply(
        &self,
        with_mean: bool,
        couplings: &[Vec<Coupling>],
        x: &Block,
        out: &mut Block,
        rows: usize,
    ) {
        let (stride, plan) = (out.stride, Plan::new(couplings, x.stride));
        let pieces = out.values[..rows * stride]
            .par_chunks_mut(ROWS * stride)
            .zip(&self.pieces)
            .enumerate();
        pieces.for_each(|(piece, (out, rows))| {
            vectorised(
                #[inline(always)]
                || {
                    let mut products = vec![0.0; self.terms * x.stride];
                    let mut first = 0;
                    for (row, (out, &length)) in
                        (piece * ROWS..).zip(out.chunks_mut(stride).zip(&rows.lengths))
                    {
                        let (columns, values) = (
                            &rows.columns[first..][..length as usize],
                            &rows.values[first * self.terms..],
                        );
                        let row = Row {
                            x,
                            row,
                            columns,
                            values,
                            terms: self.terms,
                        };
                        for &(term, line) in &plan.tiles {
                            match (self.terms - term, x.stride - line) {
                                (4.., 8..) => row.multiply::<4, 8>(term, line, &mut products),
                                (4.., _) => row.multiply::<4, 4>(term, line, &mut products),
                                (3, 8..) => row.multiply::<3, 8>(term, line, &mut products),
                                (3, _) => row.multiply::<3, 4>(term, line, &mut products),
                                (2, 8..) => row.multiply::<2, 8>(term, line, &mut products),
                                (2, _) => row.multiply::<2, 4>(term, line, &mut products),
                                (_, 8..) => row.multiply::<1, 8>(term, line, &mut products),
                                _ => row.multiply::<1, 4>(term, line, &mut products),
                            }
                        }
                        if with_mean {
                            out.copy_from_slice(&products[..stride]);
                            if let Some(sum) = self.row_sums.get(row.row) {
                                out.iter_mut()
                                    .zip(x.row(row.row))
                                    .for_each(|(out, x)| *out += sum * x);
                            }
                        } else {
                            out.fill(0.0)
                        }
                        plan.sums.iter().for_each(|&(to, from, value)| {
                            out[to as usize] += value * products[from as usize]
                        });
                        first += columns.len();
                    }
                },
            );
        });
    }
}

/// Which products K_m x_ν a row needs, and where they go. They are kept term by term.
struct Plan {
    /// The first term and the first index of each needed tile of four terms and eight indices.
    tiles: Vec<(usize, usize)>,
    /// The entries of all G_m, as the index to add to, the place among the products, and the factor.
    sums: Vec<(u32, u32, f64)>,
}

impl Plan {
    fn new(couplings: &[Vec<Coupling>], stride: usize) -> Self {
        let entries = || {
            (1_usize..)
                .zip(couplings)
                .flat_map(|(m, entries)| entries.iter().map(move |entry| (m, entry)))
        };
        let of_mean = (0..stride).step_by(8).map(|line| (0, line));
        let tiles: BTreeSet<_> = of_mean
            .chain(entries().map(|(m, entry)| (m / 4 * 4, entry.column / 8 * 8)))
            .collect();
        let sums = entries().map(|(m, entry)| {
            (
                entry.row as u32,
                (m * stride + entry.column) as u32,
                entry.value,
            )
        });
        Self {
            tiles: tiles.into_iter().collect(),
            sums: sums.collect(),
        }
    }
}

/// One row of all matrices.
struct Row<'a> {
    x: &'a Block,
    row: usize,
    columns: &'a [u32],
    values: &'a [f64],
    terms: usize,
}

impl Row<'_> {
    /// The products of `T` terms from `term` on with `N` indices from `line` on, summed in registers.
    #[inline(always)]
    fn multiply<const T: usize, const N: usize>(
        &self,
        term: usize,
        line: usize,
        products: &mut [f64],
    ) {
        let part = |row: usize| &self.x.values[row * self.x.stride + line..][..N];
        let mut own = [0.0; N];
        own.copy_from_slice(part(self.row));
        let mut sums = [[0.0; N]; T];
        for (k, &column) in self.columns.iter().enumerate() {
            one_pass_at_a_time();
            let (other, values) = (
                part(column as usize),
                &self.values[k * self.terms + term..][..T],
            );
            for t in 0..T {
                for c in 0..N {
                    sums[t][c] += values[t] * (other[c] - own[c]);
                }
            }
        }
        for (t, sums) in sums.iter().enumerate() {
            products[(term + t) * self.x.stride + line..][..N].copy_from_slice(sums);
        }
    }
}
