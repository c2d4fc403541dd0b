//! The stochastic Galerkin operator Σ G_m ⊗ K_m, applied without forming it.

use rayon::prelude::*;

use super::block::Block;
use super::numbering::Numbering;
use crate::assemble::Matrices;
use crate::lanes::vectorised;
use crate::parallel;
use crate::random::Coupling;

/// How many rows one piece of parallel work holds.
const ROWS: usize = 1024;

/// The matrices K₀, K₁, … on all nodes. They share one pattern, and their rows sum to zero, so
/// (K x)_i = Σ_j K_ij (x_j − x_i) needs no diagonal.
pub(super) struct Stiffness {
    terms: usize,
    pieces: Vec<Rows>,
}

#[derive(Default)]
struct Rows {
    lengths: Vec<u32>,
    columns: Vec<u32>,
    /// For each row, its entries term by term.
    values: Vec<f64>,
}

impl Stiffness {
    /// Assembles `terms` matrices, the mean's included.
    pub fn new(numbering: &Numbering, matrices: &Matrices, terms: usize) -> Self {
        let count = numbering.numbers.len();
        let slots = || {
            (0..numbering.triangle_count())
                .flat_map(|t| (0..).zip(numbering.of(t)).map(move |(i, &row)| (t, i, row as usize)))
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

        let piece = |piece: usize| {
            let (mut rows, mut entries) = (Rows::default(), Vec::new());
            for row in piece * ROWS..count.min((piece + 1) * ROWS) {
                let first = rows.columns.len();
                entries.clear();
                for &slot in &touching[starts[row] as usize..starts[row + 1] as usize] {
                    let (t, i) = (slot as usize / numbering.size, slot as usize % numbering.size);
                    for (j, &column) in numbering.of(t).iter().enumerate().filter(|entry| entry.0 != i) {
                        let place = rows.columns[first..].iter().position(|&other| other == column);
                        entries.push((t, i, j, place.unwrap_or(rows.columns.len() - first)));
                        rows.columns.extend(place.is_none().then_some(column));
                    }
                }
                let length = rows.columns.len() - first;
                rows.lengths.push(length as u32);
                rows.values.resize(rows.columns.len() * terms, 0.0);
                for (term, values) in rows.values[first * terms..].chunks_mut(length).enumerate() {
                    entries.iter().for_each(|&(t, i, j, place)| values[place] += matrices.off_diagonal(t, term, i, j));
                }
            }
            rows.values.shrink_to_fit();
            rows
        };
        Self { terms, pieces: (0..count.div_ceil(ROWS)).into_par_iter().map(piece).collect() }
    }

    /// Sets the first `rows` rows of `out` to Σ G_m ⊗ K_m x, where `couplings` has the entries of G₁, G₂, …,
    /// and G₀ is the identity if `with_mean`, or else zero. Both blocks must be padded.
    pub fn apply(&self, with_mean: bool, couplings: &[Vec<Coupling>], x: &Block, out: &mut Block, rows: usize) {
        let stride = out.stride;
        let pieces = out.values[..rows * stride].par_chunks_mut(ROWS * stride).zip(&self.pieces).enumerate();
        pieces.for_each(|(piece, (out, rows))| {
            vectorised(
                #[inline(always)]
                || {
                    let lines = x.stride / 4;
                    let line = |row: usize| &x.values.as_chunks::<4>().0[row * lines..][..lines];
                    let (mut differences, mut product) = (Vec::new(), vec![0.0; x.stride]);
                    let mut first = 0;
                    for (row, (out, &length)) in (piece * ROWS..).zip(out.chunks_mut(stride).zip(&rows.lengths)) {
                        let length = length as usize;
                        differences.resize(length * lines, [0.0; 4]);
                        for (k, &column) in rows.columns[first..first + length].iter().enumerate() {
                            for (l, (other, own)) in line(column as usize).iter().zip(line(row)).enumerate() {
                                differences[l * length + k] = std::array::from_fn(|c| other[c] - own[c]);
                            }
                        }
                        let mut terms = rows.values[first * self.terms..].chunks_exact(length);
                        match terms.next() {
                            Some(mean) if with_mean => multiply(mean, &differences, out),
                            _ => out.fill(0.0),
                        }
                        for (entries, values) in couplings.iter().zip(terms).filter(|term| !term.0.is_empty()) {
                            // Entries are ordered by column, and late terms meet only early indices.
                            let needed = (entries[entries.len() - 1].column + 1).next_multiple_of(4);
                            multiply(values, &differences, &mut product[..needed]);
                            entries.iter().for_each(|entry| out[entry.row] += entry.value * product[entry.column]);
                        }
                        first += length;
                    }
                },
            );
        });
    }
}

#[inline(always)]
fn multiply(values: &[f64], differences: &[[f64; 4]], out: &mut [f64]) {
    for (l, out) in out.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let mut sum = [0.0; 4];
        for (value, difference) in values.iter().zip(&differences[l * values.len()..][..values.len()]) {
            sum = std::array::from_fn(|c| sum[c] + value * difference[c]);
        }
        *out = sum;
    }
}
