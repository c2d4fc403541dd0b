//! The matrix of one term between two meshes.

use rayon::prelude::*;
use sprs::CsMatI;

use super::gradients::{Vector, add, times, weighted_sum};
use super::level::Level;
use super::terms::Terms;
use crate::assemble::rule;
use crate::error::Result;
use crate::parallel;

/// ∫ a_m χ_i χ′_j, with a row for each χ of one mesh and a column for each χ′ of another.
///
/// The triangles that overlap one are consecutive, and so are the columns of a row. Long rows are fastest, so the
/// coarser mesh should have the rows.
pub(crate) struct Between(pub CsMatI<f64, u32, usize>);

impl Between {
    pub fn new(rows: &Level, columns: &Level, terms: &Terms, m: usize) -> Result<Self> {
        let size = rows.gradients().len();
        let (mut pointers, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
        if size == 1 {
            let room = rows.leaves.len() + columns.leaves.len();
            pointers.resize(rows.leaves.len() + 1, 0);
            indices.reserve_exact(room);
            values.reserve_exact(room);
            for ([t, s], integral) in rows.integrals_with(columns, m) {
                indices.push(s as u32);
                values.push(integral);
                pointers[t + 1] = values.len();
            }
            indices.shrink_to_fit();
            values.shrink_to_fit();
        } else {
            let rule = rule(rows.element, true);
            let pieces = columns.pieces(&rows.leaves.mesh, rows.gradients(), &rule, terms, m);
            let of_run = |roots| {
                let pairs: Vec<_> = rows.leaves.pairs(&columns.leaves, roots).collect();
                // For each pair, where its first row's entries stand and how long the rows are.
                let mut places = Vec::with_capacity(pairs.len());
                for row in pairs.chunk_by(|a, b| a[0] == b[0]) {
                    let first = places.len() * size * size;
                    places.extend((0..row.len()).map(|k| (first + k * size, row.len() * size)));
                }
                let mut values = vec![0.0; pairs.len() * size * size];
                pieces.matrices(&pairs, |pair, [i, j], value| {
                    let (first, length) = places[pair];
                    values[first + i * length + j] = value;
                })?;
                Ok((pairs, values))
            };
            let runs = parallel::in_order(columns.runs().into_par_iter().map(of_run))?;
            let entries = runs.iter().map(|run| run.1.len()).sum();
            indices.reserve_exact(entries);
            values.reserve_exact(entries);
            for (pairs, own) in runs {
                for row in pairs.chunk_by(|a, b| a[0] == b[0]) {
                    let first = (row[0][1] * size) as u32;
                    for _ in 0..size {
                        indices.extend(first..first + (row.len() * size) as u32);
                        pointers.push(indices.len());
                    }
                }
                values.extend(own);
            }
        }
        let shape = (rows.leaves.len() * size, columns.leaves.len() * size);
        Ok(Self(CsMatI::new(shape, pointers, indices, values)))
    }

    /// Gives each row's first column and its entries.
    #[inline(always)]
    fn rows<'a>(&'a self) -> impl Fn(usize) -> (usize, &'a [f64]) {
        let pointers = self.0.indptr().into_raw_storage();
        let (indices, values) = (self.0.indices(), self.0.data());
        move |row| {
            let entries = pointers[row]..pointers[row + 1];
            (indices[entries.start] as usize, &values[entries])
        }
    }

    /// Adds `factor` times the product with `x` to `out`, which begins at the row `first`.
    #[inline(always)]
    pub fn add_product(&self, factor: f64, x: &[Vector], first: usize, out: &mut [Vector]) {
        let row = self.rows();
        for (i, out) in (first..).zip(out) {
            let (column, values) = row(i);
            add(out, factor, weighted_sum(values, &x[column..]));
        }
    }

    /// The same with the transpose.
    #[inline(always)]
    pub fn add_transposed(&self, factor: f64, x: &[Vector], first: usize, out: &mut [Vector]) {
        let (row, end) = (self.rows(), first + out.len());
        let pointers = self.0.indptr().into_raw_storage();
        let is_before = |&to: &usize| (self.0.indices()[to - 1] as usize) < first;
        let before = match first {
            0 => 0,
            _ => pointers[1..].partition_point(is_before),
        };
        for (i, own) in x.iter().enumerate().skip(before) {
            let (column, values) = row(i);
            if column >= end {
                break;
            }
            let (from, scaled) = (column.max(first), times(factor, *own));
            for (out, &value) in out[from - first..].iter_mut().zip(&values[from - column..]) {
                add(out, value, scaled);
            }
        }
    }
}
