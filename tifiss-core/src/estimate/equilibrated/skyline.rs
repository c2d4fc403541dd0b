//! A small symmetric system whose rows each start at a column of their own.

/// A pivot that has shrunk to this share is rounding.
const LOST: f64 = 1e-15;

#[derive(Default)]
pub(super) struct Skyline {
    /// For each row, its first column, and where its column 0 would stand.
    rows: Vec<(usize, usize)>,
    entries: Vec<f64>,
    inverse_pivots: Vec<f64>,
    /// The right-hand side, and then the solution.
    pub load: Vec<f64>,
}

impl Skyline {
    /// Makes it the zero system with these first columns.
    #[inline(always)]
    pub fn reset(&mut self, firsts: impl Iterator<Item = usize>) {
        let mut length = 0;
        self.rows.clear();
        self.rows.extend(firsts.enumerate().map(|(row, first)| {
            let origin = length - first;
            length += row + 1 - first;
            (first, origin)
        }));
        let count = self.rows.len();
        for (values, length) in [
            (&mut self.entries, length),
            (&mut self.load, count),
            (&mut self.inverse_pivots, count),
        ] {
            values.clear();
            values.resize(length, 0.0);
        }
    }

    /// Adds to an entry on or below the diagonal.
    #[inline(always)]
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.entries[self.rows[row].1 + column] += value;
    }

    /// Solves by L D Lᵀ. An unknown whose pivot is lost in rounding stays zero.
    #[inline(always)]
    pub fn solve(&mut self) {
        let Self {
            rows,
            entries,
            inverse_pivots,
            load,
        } = self;
        for (i, &(first, origin)) in rows.iter().enumerate() {
            let (earlier, row) = entries.split_at_mut(origin + first);
            for (j, &(other_first, other)) in rows.iter().enumerate().take(i).skip(first + 1) {
                let from = first.max(other_first);
                let terms = row[from - first..j - first]
                    .iter()
                    .zip(&earlier[other + from..]);
                row[j - first] = terms.fold(row[j - first], |sum, (a, b)| sum - a * b);
            }
            let (diagonal, mut rest) = (row[i - first], load[i]);
            let mut pivot = diagonal;
            for ((entry, inverse), known) in row
                .iter_mut()
                .zip(&inverse_pivots[first..i])
                .zip(&load[first..])
            {
                let factor = *entry * inverse;
                pivot -= factor * *entry;
                rest -= factor * known;
                *entry = factor;
            }
            inverse_pivots[i] = if pivot > LOST * diagonal {
                1.0 / pivot
            } else {
                0.0
            };
            load[i] = rest;
        }
        load.iter_mut()
            .zip(inverse_pivots)
            .for_each(|(value, inverse)| *value *= *inverse);
        for (i, &(first, origin)) in rows.iter().enumerate().rev() {
            let value = load[i];
            for (out, factor) in load[first..i].iter_mut().zip(&entries[origin + first..]) {
                *out -= factor * value;
            }
        }
    }
}
