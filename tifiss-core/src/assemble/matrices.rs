//! A symmetric matrix for each triangle.

use crate::element::PerTriangle;
use crate::lanes::Lanes;

/// The most functions that a triangle has.
const LARGEST: usize = 45;

/// The entries below the diagonal row by row, for the mean and then for each term of a random coefficient.
pub(crate) struct Matrices<'a> {
    pub values: &'a PerTriangle,
    pub size: usize,
    /// Those of the solution, which take turns in the rows.
    pub axes: usize,
    pub diagonal: Diagonal<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Diagonal<'a> {
    /// It follows the other entries.
    Stored,
    /// It follows from the sums of the rows, which are zero without a reaction or a Robin condition. Kept apart,
    /// a small reaction is not lost in rounding, and K x can be taken in differences of x.
    RowSums(Option<&'a PerTriangle>),
}

/// Where the entry (i, j) with j < i stands.
#[inline(always)]
pub(crate) fn below(i: usize, j: usize) -> usize {
    i * (i - 1) / 2 + j
}

impl<'a> Matrices<'a> {
    pub fn row_sums(&self) -> Option<&'a PerTriangle> {
        match self.diagonal {
            Diagonal::Stored => None,
            Diagonal::RowSums(sums) => sums,
        }
    }

    /// Calls `visit` with each entry (i, j) of the first term that has j ≤ i.
    #[inline(always)]
    pub fn for_each(&self, triangle: usize, visit: impl FnMut(usize, usize, f64)) {
        match self.size {
            3 => self.entries(triangle, &mut [0.0; 3], visit),
            6 => self.entries(triangle, &mut [0.0; 6], visit),
            size => self.entries(triangle, &mut [0.0; LARGEST][..size], visit),
        }
    }

    #[inline(always)]
    fn entries(
        &self,
        triangle: usize,
        diagonal: &mut [f64],
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        for i in 1..diagonal.len() {
            let mut own = 0.0;
            for (j, other) in diagonal[..i].iter_mut().enumerate() {
                let value = self.values.get(triangle, below(i, j));
                own -= value;
                *other -= value;
                visit(i, j, value);
            }
            diagonal[i] = own;
        }
        for (i, &rest) in diagonal.iter().enumerate() {
            let value = match self.diagonal {
                Diagonal::Stored => self.values.get(triangle, below(diagonal.len(), i)),
                Diagonal::RowSums(None) => rest,
                Diagonal::RowSums(Some(sums)) => rest + sums.get(triangle, i),
            };
            visit(i, i, value);
        }
    }

    /// The first term's diagonals in the batch that starts at this triangle.
    #[inline(always)]
    pub fn diagonals(&self, first: usize, out: &mut [Lanes]) {
        let entries = self.values.batch(first);
        match self.diagonal {
            Diagonal::Stored => {
                return out.copy_from_slice(&entries[below(self.size, 0)..][..self.size]);
            }
            Diagonal::RowSums(_) => out[0] = Lanes::ZERO,
        }
        for i in 1..self.size {
            let mut own = Lanes::ZERO;
            for (other, &entry) in out[..i].iter_mut().zip(&entries[below(i, 0)..]) {
                own -= entry;
                *other -= entry;
            }
            out[i] = own;
        }
        if let Some(sums) = self.row_sums() {
            for (out, &sum) in out.iter_mut().zip(sums.batch(first)) {
                *out += sum;
            }
        }
    }

    /// Any entry of a term's matrix, if its diagonal follows from the sums of its rows.
    pub fn entry(&self, triangle: usize, term: usize, i: usize, j: usize) -> f64 {
        if i != j {
            return self.off_diagonal(triangle, term, i, j);
        }
        let others = (0..self.size)
            .filter(|&j| j != i)
            .map(|j| self.off_diagonal(triangle, term, i, j));
        let sum = self
            .row_sums()
            .filter(|_| term == 0)
            .map_or(0.0, |sums| sums.get(triangle, i));
        sum - others.sum::<f64>()
    }

    /// The entry (i, j), with i ≠ j, of a term's matrix.
    #[inline(always)]
    pub fn off_diagonal(&self, triangle: usize, term: usize, i: usize, j: usize) -> f64 {
        self.values.get(
            triangle,
            term * below(self.size, 0) + below(i.max(j), i.min(j)),
        )
    }
}
