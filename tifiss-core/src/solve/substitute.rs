//! Forward and backward substitution, with all columns of a block side by side in vector registers.

use super::cholesky::{Columns, Task};
use crate::lanes::{one_pass_at_a_time, vectorised};

#[derive(Clone, Copy)]
enum Direction {
    Forward,
    Backward,
}

impl Task {
    /// Cuts the rows of this subtree into those of its children and its own.
    fn split<'a>(&self, x: &'a mut [f64], stride: usize) -> [&'a mut [f64]; 3] {
        let (below, own) = x.split_at_mut(x.len() - self.own.len() * stride);
        let on_right = self
            .children
            .as_ref()
            .map_or(0, |pair| self.own.start - pair[0].own.end);
        let (left, right) = below.split_at_mut(below.len() - on_right * stride);
        [left, right, own]
    }

    /// Returns what this subtree adds to the outer rows.
    pub fn forward(&self, x: &mut [f64], stride: usize) -> Vec<f64> {
        let [left, right, own] = self.split(x, stride);
        let mut outer = vec![0.0; self.outer.len() * stride];
        if let Some(pair) = &self.children {
            let sums = rayon::join(
                || pair[0].forward(left, stride),
                || pair[1].forward(right, stride),
            );
            for (child, sums) in pair.iter().zip([sums.0, sums.1]) {
                for (&row, sums) in child.outer.iter().zip(sums.chunks(stride)) {
                    let place = row as usize * stride;
                    let target = if place < own.len() {
                        &mut own[place..]
                    } else {
                        &mut outer[place - own.len()..]
                    };
                    target
                        .iter_mut()
                        .zip(sums)
                        .for_each(|(target, sum)| *target += sum);
                }
            }
        }
        self.columns
            .substitute(Direction::Forward, own, &mut outer, stride);
        outer
    }

    /// Takes the solution on the parent's own and outer rows.
    pub fn backward(&self, x: &mut [f64], stride: usize, parent: &[f64]) {
        let [left, right, own] = self.split(x, stride);
        let mut outer: Vec<_> = self
            .outer
            .iter()
            .flat_map(|&row| &parent[row as usize * stride..][..stride])
            .copied()
            .collect();
        self.columns
            .substitute(Direction::Backward, own, &mut outer, stride);
        if let Some(pair) = &self.children {
            let known = [own, &outer[..]].concat();
            rayon::join(
                || pair[0].backward(left, stride, &known),
                || pair[1].backward(right, stride, &known),
            );
        }
    }
}

impl Columns {
    fn substitute(&self, direction: Direction, own: &mut [f64], outer: &mut [f64], stride: usize) {
        let mut first = 0;
        while first < stride {
            first += match stride - first {
                24.. => self.panel::<24>(direction, own, outer, stride, first),
                16.. => self.panel::<16>(direction, own, outer, stride, first),
                8.. => self.panel::<8>(direction, own, outer, stride, first),
                4.. => self.panel::<4>(direction, own, outer, stride, first),
                2.. => self.panel::<2>(direction, own, outer, stride, first),
                _ => self.panel::<1>(direction, own, outer, stride, first),
            };
        }
    }

    /// Substitutes in the `N` columns from `first` on, and returns `N`.
    fn panel<const N: usize>(
        &self,
        direction: Direction,
        own: &mut [f64],
        outer: &mut [f64],
        stride: usize,
        first: usize,
    ) -> usize {
        let mut x = vec![[0.0; N]; (own.len() + outer.len()) / stride];
        for (to, row) in x
            .iter_mut()
            .zip(own.chunks_exact(stride).chain(outer.chunks_exact(stride)))
        {
            to.copy_from_slice(&row[first..][..N]);
        }
        vectorised(
            #[inline(always)]
            || match direction {
                Direction::Forward => self.forward(&mut x),
                Direction::Backward => self.backward(&mut x, own.len() / stride),
            },
        );
        for (from, row) in x.iter().zip(
            own.chunks_exact_mut(stride)
                .chain(outer.chunks_exact_mut(stride)),
        ) {
            row[first..][..N].copy_from_slice(from);
        }
        N
    }

    #[inline(always)]
    fn forward<const N: usize>(&self, x: &mut [[f64; N]]) {
        let (mut rows, mut values, mut first) = (&self.rows[..], &self.values[..], 0);
        let mut front = Vec::new();
        for shape in &self.shapes {
            let [pivots, below] = shape.map(|count| count as usize);
            gather(&mut front, x, first..first + pivots, &rows[..below]);
            for j in 0..pivots {
                let column;
                (column, values) = values.split_at(front.len() - j);
                let pivot = front[j].map(|value| value * column[0]);
                x[first + j] = pivot;
                for (row, &entry) in front[j + 1..].iter_mut().zip(&column[1..]) {
                    *row = less_product(*row, entry, &pivot);
                }
            }
            rows.iter()
                .zip(&front[pivots..])
                .for_each(|(&row, value)| x[row as usize] = *value);
            (rows, first) = (&rows[below..], first + pivots);
        }
    }

    #[inline(always)]
    fn backward<const N: usize>(&self, x: &mut [[f64; N]], mut first: usize) {
        let (mut rows, mut values) = (&self.rows[..], &self.values[..]);
        let mut front = Vec::new();
        for shape in self.shapes.iter().rev() {
            let [pivots, below] = shape.map(|count| count as usize);
            let own_rows;
            ((rows, own_rows), first) = (rows.split_at(rows.len() - below), first - pivots);
            gather(&mut front, x, first..first + pivots, own_rows);
            for j in (0..pivots).rev() {
                let column;
                (values, column) = values.split_at(values.len() - (front.len() - j));
                // Going down through memory keeps the prefetcher ahead, and four sums hide the latency of addition.
                let mut sums = [front[j], [0.0; N], [0.0; N], [0.0; N]];
                let ((known_rest, known), (entries_rest, entries)) = (
                    front[j + 1..].as_rchunks::<4>(),
                    column[1..].as_rchunks::<4>(),
                );
                for (known, entries) in known.iter().zip(entries).rev() {
                    for k in 0..4 {
                        sums[k] = less_product(sums[k], entries[k], &known[k]);
                    }
                }
                let mut sum: [f64; N] =
                    std::array::from_fn(|c| (sums[0][c] + sums[1][c]) + (sums[2][c] + sums[3][c]));
                for (known, &entry) in known_rest.iter().zip(entries_rest) {
                    sum = less_product(sum, entry, known);
                }
                front[j] = sum.map(|value| value * column[0]);
                x[first + j] = front[j];
            }
        }
    }
}

#[inline(always)]
fn gather<T: Copy>(front: &mut Vec<T>, x: &[T], pivots: std::ops::Range<usize>, rows: &[u32]) {
    front.clear();
    front.extend_from_slice(&x[pivots]);
    front.extend(rows.iter().map(|&row| x[row as usize]));
}

#[inline(always)]
fn less_product<const N: usize>(mut sum: [f64; N], factor: f64, values: &[f64; N]) -> [f64; N] {
    if N > 1 {
        one_pass_at_a_time();
    }
    for c in 0..N {
        sum[c] -= factor * values[c];
    }
    sum
}
