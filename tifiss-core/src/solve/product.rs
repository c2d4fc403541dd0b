//! Products with the matrix of a deterministic problem, sixteen triangles at a time.
//!
//! Taken in differences, they are accurate to the rounding of the fluxes, and not of the values.

use super::numbering::Numbering;
use super::system::noise_square;
use crate::assemble::{Matrices, below};
use crate::block::Block;
use crate::lanes::{LANES, Lanes, vectorised};
use crate::parallel;

pub(super) struct Product<'a> {
    pub numbering: &'a Numbering,
    pub matrices: &'a Matrices<'a>,
}

impl Product<'_> {
    /// load − K x on the free rows.
    pub fn subtract_from(&self, mut load: Vec<f64>, x: &Block) -> Block {
        let (numbering, size) = (self.numbering, self.matrices.size);
        let (mut own, mut sums) = (vec![Lanes::ZERO; size], vec![Lanes::ZERO; size]);
        vectorised(
            #[inline(always)]
            || {
                for first in (0..numbering.triangle_count()).step_by(LANES) {
                    self.gather(first, &mut own, |row| x.values[row]);
                    self.remove_translation(&mut own);
                    let entries = self.matrices.values.batch(first);
                    sums[0] = Lanes::ZERO;
                    for i in 1..size {
                        let mut sum = Lanes::ZERO;
                        for j in 0..i {
                            let flow = entries[below(i, j)] * (own[j] - own[i]);
                            sum -= flow;
                            sums[j] += flow;
                        }
                        sums[i] = sum;
                    }
                    for (i, &row_sum) in self.row_sums(first).iter().enumerate() {
                        sums[i] -= row_sum * own[i];
                    }
                    for (lane, t) in (first..numbering.triangle_count()).take(LANES).enumerate() {
                        for (&row, sum) in numbering.of(t).iter().zip(&sums) {
                            load[row as usize] += sum.0[lane];
                        }
                    }
                }
            },
        );
        load[numbering.free..].fill(0.0);
        Block::column(load)
    }

    /// xᵀK x, and the same of x's rounding errors in units of ε².
    pub fn energies(&self, x: &Block, data_size: f64) -> [f64; 2] {
        let (size, free) = (self.matrices.size, self.numbering.free);
        let sums =
            parallel::pieces(self.numbering.triangle_count(), |triangles| {
                let (mut own, mut data) = (vec![Lanes::ZERO; size], vec![Lanes::ZERO; size]);
                let (mut rises, mut totals) = (own.clone(), [0.0; 2]);
                vectorised(
                    #[inline(always)]
                    || {
                        for first in triangles.clone().step_by(LANES) {
                            self.gather(first, &mut own, |row| x.values[row]);
                            rises.copy_from_slice(&own);
                            self.remove_translation(&mut rises);
                            if data_size > 0.0 {
                                self.gather(first, &mut data, |row| {
                                    if row < free { 0.0 } else { data_size }
                                });
                            }
                            let (entries, mut energy, mut noise) =
                                (self.matrices.values.batch(first), Lanes::ZERO, Lanes::ZERO);
                            for i in 1..size {
                                for j in 0..i {
                                    let (entry, a, b, data) =
                                        (entries[below(i, j)], own[i], own[j], data[i] + data[j]);
                                    energy -=
                                        entry * ((rises[i] - rises[j]) * (rises[i] - rises[j]));
                                    noise += Lanes::from_fn(|k| {
                                        noise_square(entry.0[k], [a.0[k], b.0[k]], data.0[k])
                                    });
                                }
                            }
                            for (&row_sum, &value) in self.row_sums(first).iter().zip(&own) {
                                energy += row_sum * value * value;
                                noise += row_sum.abs() * value * value;
                            }
                            for lane in 0..LANES.min(triangles.end - first) {
                                totals = [totals[0] + energy.0[lane], totals[1] + noise.0[lane]];
                            }
                        }
                    },
                );
                totals
            });
        [0, 1].map(|k| sums.iter().map(|sums| sums[k]).sum::<f64>() + 0.0)
    }

    #[inline(always)]
    fn gather(&self, first: usize, out: &mut [Lanes], value: impl Fn(usize) -> f64) {
        for (lane, t) in (first..self.numbering.triangle_count())
            .take(LANES)
            .enumerate()
        {
            for (out, &row) in out.iter_mut().zip(self.numbering.of(t)) {
                out.0[lane] = value(row as usize);
            }
        }
    }

    /// The axes of a displacement differ by far more than its strain, and so would the rounding of their differences.
    #[inline(always)]
    fn remove_translation(&self, values: &mut [Lanes]) {
        if self.matrices.axes == 2 {
            for k in (0..values.len()).rev() {
                let origin = values[k % 2];
                values[k] -= origin;
            }
        }
    }

    #[inline(always)]
    fn row_sums(&self, first: usize) -> &[Lanes] {
        self.matrices
            .row_sums()
            .map_or(&[], |sums| sums.batch(first))
    }
}
