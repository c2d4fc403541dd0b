//! A fixed linear map, applied to sixteen triangles at once.

use nalgebra::DMatrix;

use crate::lanes::Lanes;

/// An entry this far below the largest is zero but for rounding.
const ROUNDING: f64 = 1e-14;

/// The entries of each row that are not zero.
pub(crate) struct Map(Vec<Vec<(usize, f64)>>);

impl Map {
    pub fn new(matrix: &DMatrix<f64>) -> Self {
        let least = ROUNDING * matrix.amax();
        let row = |i| {
            let entries = (0..matrix.ncols()).map(|j| (j, matrix[(i, j)]));
            entries.filter(|entry| entry.1.abs() > least).collect()
        };
        Self((0..matrix.nrows()).map(row).collect())
    }

    pub fn rows(&self) -> usize {
        self.0.len()
    }

    /// Sets as much of `out` as there are rows.
    #[inline(always)]
    pub fn apply(&self, vector: &[Lanes], out: &mut [Lanes]) {
        for (out, row) in out.iter_mut().zip(&self.0) {
            *out = dot(Lanes::ZERO, row, vector);
        }
    }

    #[inline(always)]
    pub fn add(&self, vector: &[Lanes], out: &mut [Lanes]) {
        for (out, row) in out.iter_mut().zip(&self.0) {
            *out = dot(*out, row, vector);
        }
    }
}

#[inline(always)]
fn dot(mut sum: Lanes, row: &[(usize, f64)], vector: &[Lanes]) -> Lanes {
    for &(j, entry) in row {
        sum += vector[j] * entry;
    }
    sum
}
