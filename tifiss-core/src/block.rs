//! Vectors side by side: a row for each node, a column for each index.

use rayon::prelude::*;

use crate::parallel::{self, PIECE};

#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub width: usize,
    /// The length of a row. Places past `width` hold zero.
    pub stride: usize,
    pub values: Vec<f64>,
}

impl Block {
    pub fn zeros(rows: usize, width: usize) -> Self {
        Self {
            width,
            stride: width,
            values: vec![0.0; rows * width],
        }
    }

    /// With rows that fill whole vector registers.
    pub fn padded(rows: usize, width: usize) -> Self {
        Self {
            width,
            ..Self::zeros(rows, width.next_multiple_of(4))
        }
    }

    pub fn column(values: Vec<f64>) -> Self {
        Self {
            width: 1,
            stride: 1,
            values,
        }
    }

    pub fn zeros_like(&self) -> Self {
        Self {
            values: vec![0.0; self.values.len()],
            ..*self
        }
    }

    pub fn rows(&self) -> usize {
        self.values.len() / self.stride
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.stride..][..self.width]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.values[row * self.stride..][..self.width]
    }

    /// Fills the first columns from blocks of one column each.
    pub fn set_columns(&mut self, columns: &[Self]) {
        for (k, column) in columns.iter().enumerate() {
            for (row, &value) in self
                .values
                .chunks_exact_mut(self.stride)
                .zip(&column.values)
            {
                row[k] = value;
            }
        }
    }

    /// These rows, without padding.
    pub fn select(&self, rows: &[u32]) -> Self {
        let mut selected = Self::zeros(rows.len(), self.width);
        let pieces = selected
            .values
            .par_chunks_mut(PIECE * self.width)
            .zip(rows.par_chunks(PIECE));
        pieces.for_each(|(out, rows)| match self.width {
            1 => out
                .iter_mut()
                .zip(rows)
                .for_each(|(out, &row)| *out = self.values[row as usize * self.stride]),
            width => out
                .chunks_mut(width)
                .zip(rows)
                .for_each(|(out, &row)| out.copy_from_slice(self.row(row as usize))),
        });
        selected
    }

    pub fn dot(&self, other: &Self) -> f64 {
        let piece = |range: std::ops::Range<usize>| {
            let mut sums = [0.0; 8];
            let ((a, a_rest), (b, b_rest)) = (
                self.values[range.clone()].as_chunks::<8>(),
                other.values[range].as_chunks::<8>(),
            );
            a.iter()
                .zip(b)
                .for_each(|(a, b)| (0..8).for_each(|k| sums[k] += a[k] * b[k]));
            sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
        };
        parallel::pieces(self.values.len(), piece).iter().sum()
    }

    /// Sets this block to `keep` times itself plus `add` times another.
    pub fn combine(&mut self, keep: f64, add: f64, other: &Self) {
        let pieces = self
            .values
            .par_chunks_mut(4 * PIECE)
            .zip(other.values.par_chunks(4 * PIECE));
        pieces.for_each(|(own, other)| {
            own.iter_mut()
                .zip(other)
                .for_each(|(own, other)| *own = keep * *own + add * other)
        });
    }

    /// The sum of the entries' absolute values.
    pub fn size(&self) -> f64 {
        parallel::sum(self.values.len(), |k| self.values[k].abs())
    }

    /// The largest absolute value, or NaN if there is one.
    pub fn largest(&self) -> f64 {
        let largest = |values: &[f64]| {
            values
                .iter()
                .map(|value| value.abs())
                .max_by(f64::total_cmp)
                .unwrap_or(0.0)
        };
        largest(&parallel::pieces(self.values.len(), |range| {
            largest(&self.values[range])
        }))
    }

    pub fn scale(&mut self, factor: f64) {
        self.values
            .par_chunks_mut(4 * PIECE)
            .for_each(|own| own.iter_mut().for_each(|own| *own *= factor));
    }

    pub fn assign(&mut self, other: &Self) {
        let pieces = self
            .values
            .par_chunks_mut(4 * PIECE)
            .zip(other.values.par_chunks(4 * PIECE));
        pieces.for_each(|(own, other)| own.copy_from_slice(other));
    }

    /// The sum of squares of each column.
    pub fn column_squares(&self) -> Vec<f64> {
        let add = |mut sums: Vec<f64>, row: &[f64], power| {
            sums.iter_mut()
                .zip(row)
                .for_each(|(sum, value)| *sum += if power { value * value } else { *value });
            sums
        };
        let zero = || vec![0.0; self.width];
        let pieces = parallel::pieces(self.rows(), |rows| {
            rows.fold(zero(), |sums, row| add(sums, self.row(row), true))
        });
        pieces
            .iter()
            .fold(zero(), |sums, piece| add(sums, piece, false))
    }
}
