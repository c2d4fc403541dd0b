//! A frontal matrix, and its assembly.

use std::array::from_fn;

use faer::MatMut;

use super::large;
use super::pivots::Imprecise;
use super::small::{self, GROUP, Line};
use crate::lanes::one_pass_at_a_time;

/// Up to this size, or with fewer pivots than `FEW`, a front is too small for faer to pay.
const SMALL: usize = 192;
const FEW: usize = 16;
/// A front of up to this size stays in the cache, so it may be walked along its rows.
const CACHED: usize = 128;

/// The lower triangle of a symmetric matrix, column by column. What lands above the diagonal is never used.
///
/// The pivots' rows are padded to whole groups, and so are the others.
#[derive(Default)]
pub(super) struct Front {
    /// Its unknowns, ascending. The pivots come first.
    pub unknowns: Vec<u32>,
    pub pivots: usize,
    /// The number of rows, with the padding.
    size: usize,
    stride: usize,
    values: Vec<f64>,
}

/// Consecutive rows of a child that stay consecutive in its parent.
#[derive(Clone, Copy, Default)]
pub(super) struct Run {
    from: u32,
    to: u32,
    length: u32,
}

impl Front {
    /// Makes this the zero matrix on its `unknowns`.
    #[inline(always)]
    pub fn clear(&mut self, pivots: usize) {
        self.pivots = pivots;
        let size = self.first_of_rest() + self.rest().len().next_multiple_of(GROUP);
        // An odd number of cache lines keeps the columns out of each other's cache sets.
        let stride = if size > CACHED {
            8 * (size.div_ceil(8) | 1)
        } else {
            size
        };
        (self.size, self.stride) = (size, stride);
        // The end leaves room for the spare row, and for a run's spare lanes.
        let length = size * stride + size + GROUP;
        if length > self.values.len() {
            self.values = vec![0.0; length];
        } else if size > CACHED {
            (0..size).for_each(|j| self.values[j * stride..][j..size].fill(0.0));
        } else {
            self.values[..length].fill(0.0);
        }
        for j in pivots..self.first_of_rest() {
            self.values[j * stride + j] = 1.0;
        }
    }

    /// The unknowns that are left for the ancestors.
    pub fn rest(&self) -> &[u32] {
        &self.unknowns[self.pivots..]
    }

    /// The row of the first of them.
    #[inline(always)]
    pub fn first_of_rest(&self) -> usize {
        self.pivots.next_multiple_of(GROUP)
    }

    /// A row that is not part of the matrix. Its entries land above the diagonal, which is faster than a branch.
    #[inline(always)]
    pub fn spare_row(&self) -> usize {
        self.size
    }

    /// A pivot's column: from the diagonal down among the pivots, and in the rest.
    #[inline(always)]
    pub fn column(&self, j: usize) -> [&[f64]; 2] {
        let column = &self.values[j * self.stride..];
        [
            &column[j..self.pivots],
            &column[self.first_of_rest()..][..self.rest().len()],
        ]
    }

    /// What adds an entry of a symmetric matrix whose rows go to these `places`.
    #[inline(always)]
    pub fn adder(&mut self, places: &[u32]) -> impl FnMut(usize, usize, f64) {
        let (values, stride) = (&mut self.values[..], self.stride);
        #[inline(always)]
        move |i, j, value| {
            let (i, j) = (places[i] as usize, places[j] as usize);
            values[(i * stride + j).min(j * stride + i)] += value;
        }
    }

    /// Adds a child's Schur complement, whose rows go to the ascending `places`.
    #[inline(always)]
    pub fn extend_add(&mut self, child: &Self, places: &[u32], runs: &mut Vec<Run>) {
        let from = &child.values[child.first_of_rest() * (child.stride + 1)..];
        if places.len() > CACHED {
            self.add_by_columns(
                from,
                child.stride,
                places,
                find_runs(places, u32::MAX, runs),
            );
        } else {
            self.add_by_rows(
                from,
                child.stride,
                places,
                find_runs(places, GROUP as u32, runs),
            );
        }
    }

    #[inline(always)]
    fn add_by_columns(
        &mut self,
        from: &[f64],
        from_stride: usize,
        places: &[u32],
        mut runs: &[Run],
    ) {
        for (j, (&place, from)) in places.iter().zip(from.chunks(from_stride)).enumerate() {
            let to = &mut self.values[place as usize * self.stride..];
            runs = &runs[usize::from(runs[0].from + runs[0].length <= j as u32)..];
            let mut above = j - runs[0].from as usize;
            for run in runs {
                let target = &mut to[run.to as usize..][above..run.length as usize];
                let source = &from[run.from as usize + above..];
                target
                    .iter_mut()
                    .zip(source)
                    .for_each(|(to, from)| *to += from);
                above = 0;
            }
        }
    }

    /// Each run takes one vector register, whose spare lanes add zero.
    #[inline(always)]
    fn add_by_rows(&mut self, from: &[f64], from_stride: usize, places: &[u32], runs: &[Run]) {
        const MASKS: [u64; 2 * GROUP] = [!0, !0, !0, !0, 0, 0, 0, 0];
        let (to, stride) = (&mut self.values[..], self.stride);
        for run in runs {
            let mask: [u64; GROUP] = from_fn(|lane| MASKS[GROUP - run.length as usize + lane]);
            let mut source = run.from as usize;
            for &place in &places[..source + run.length as usize] {
                one_pass_at_a_time();
                let target = place as usize * stride + run.to as usize;
                let (from, to) = (
                    &from[source..source + GROUP],
                    &mut to[target..target + GROUP],
                );
                let sum: Line =
                    from_fn(|lane| to[lane] + f64::from_bits(from[lane].to_bits() & mask[lane]));
                to.copy_from_slice(&sum);
                source += from_stride;
            }
        }
    }

    /// Turns the pivots' columns into those of the Cholesky factor, with the diagonal inverted, and the rest into the
    /// Schur complement.
    #[inline(always)]
    pub fn eliminate(&mut self) -> Result<(), Imprecise> {
        if self.size <= SMALL || self.pivots < FEW {
            small::eliminate(&mut self.values, self.size, self.stride, self.pivots)
        } else {
            self.eliminate_large()
        }
    }

    fn eliminate_large(&mut self) -> Result<(), Imprecise> {
        let (rows, pivots) = (
            self.first_of_rest() + self.rest().len(),
            self.first_of_rest(),
        );
        let whole = MatMut::from_column_major_slice_with_stride_mut(
            &mut self.values,
            rows,
            rows,
            self.stride,
        );
        large::eliminate(whole, pivots)?;
        for diagonal in self.values.iter_mut().step_by(self.stride + 1).take(pivots) {
            *diagonal = 1.0 / *diagonal;
        }
        Ok(())
    }
}

/// Cuts ascending places into runs of at most `longest`.
#[inline(always)]
fn find_runs<'a>(places: &[u32], longest: u32, runs: &'a mut Vec<Run>) -> &'a [Run] {
    if runs.len() <= places.len() {
        runs.resize(places.len() + 1, Run::default());
    }
    let (mut count, mut length, mut expected) = (0, 0, u32::MAX);
    for (from, &to) in (0..).zip(places) {
        let is_new = (to != expected) | (length == longest);
        count += usize::from(is_new);
        length = std::hint::select_unpredictable(is_new, 0, length);
        runs[count] = Run {
            from: from - length,
            to: to - length,
            length: length + 1,
        };
        (length, expected) = (length + 1, to + 1);
    }
    &runs[1..=count]
}
