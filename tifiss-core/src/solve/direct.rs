//! A deterministic problem, solved by its Cholesky factor, and the check that the factor is precise enough.
//!
//! A factorisation loses digits where large pivots cancel to a small one, as they do in a good conductor that floats
//! in a poor one. Pivots of like size prove that it did not. Otherwise it is only a preconditioner.

use super::krylov::{Krylov, Solver};
use super::system::System;
use super::{Factor, Imprecise, Numbering};
use crate::assemble::Matrices;
use crate::block::Block;
use crate::parallel;
use crate::solution::Noise;

/// Pivots within this ratio leave a correction right to many digits.
const PRECISE: f64 = 1e5;
/// Beyond this ratio a factor may be so wrong that it hides an error, so it is tried on a known solution first.
const SUSPECT: f64 = 1e9;
/// Refinement ends with a correction this small, relative to the solution.
const SETTLED: f64 = 1e-11;
const MOST_ROUNDS: usize = 8;
const MOST_STEPS: usize = 60;

pub(super) struct Direct<'a> {
    pub numbering: &'a Numbering,
    pub matrices: &'a Matrices<'a>,
}

impl Direct<'_> {
    pub fn residual(&self, system: &System) -> Block {
        self.less_product(system.load.clone(), &system.x)
    }

    /// load − K x on the free rows. In differences, it is accurate to the rounding of the fluxes, not of the values.
    fn less_product(&self, mut load: Vec<f64>, x: &Block) -> Block {
        let x = &x.values;
        for t in 0..self.numbering.triangle_count() {
            let (rows, mut sums) = (self.numbering.of(t), [0.0; 6]);
            self.matrices.for_each_pair(t, |i, j, entry| {
                let flow = entry * (x[rows[j] as usize] - x[rows[i] as usize]);
                sums[i] -= flow;
                sums[j] += flow;
            });
            rows.iter()
                .zip(sums)
                .for_each(|(&row, sum)| load[row as usize] += sum);
        }
        load[self.numbering.free..].fill(0.0);
        Block::column(load)
    }

    /// Corrects the system's `x` by its residual.
    pub fn solve(
        &self,
        factor: &Factor,
        mut system: System,
        mut residual: Block,
    ) -> Result<System, Imprecise> {
        if factor.pivot_ratio() <= PRECISE {
            factor.solve(&mut residual);
            system.x.combine(1.0, 1.0, &residual);
            if !system.is_started {
                // Without a start the correction was large, so one step of iterative refinement follows.
                let mut correction = self.residual(&system);
                factor.solve(&mut correction);
                system.x.combine(1.0, 1.0, &correction);
            }
        } else {
            if factor.pivot_ratio() > SUSPECT {
                // With no load, the constant must be corrected to zero.
                let mut constant = self.constant();
                self.refine(factor, &vec![0.0; system.load.len()], &mut constant)?;
                if constant.largest() > 1e3 * SETTLED {
                    return Err(Imprecise);
                }
            }
            self.refine(factor, &system.load, &mut system.x)?;
        }
        self.measure(&mut system);
        Ok(system)
    }

    /// Refuses a factor that is too far from its matrix for its norm to judge an iterative solver.
    pub fn check_preconditioner(&self, factor: &Factor) -> Result<(), Imprecise> {
        if factor.pivot_ratio() <= SUSPECT {
            return Ok(());
        }
        let constant = self.constant();
        let mut left = self.less_product(vec![0.0; constant.rows()], &constant);
        factor.solve(&mut left);
        left.combine(1.0, 1.0, &constant);
        if left.largest() < 0.5 {
            Ok(())
        } else {
            Err(Imprecise)
        }
    }

    /// 1 on the free rows. Every floating part of the domain has its full share in it.
    fn constant(&self) -> Block {
        let mut values = vec![0.0; self.numbering.numbers.len()];
        values[..self.numbering.free].fill(1.0);
        Block::column(values)
    }

    /// Iterative refinement, each of whose corrections comes from preconditioned conjugate gradients.
    fn refine(&self, factor: &Factor, load: &[f64], x: &mut Block) -> Result<(), Imprecise> {
        let apply = |x: &Block, out: &mut Block| {
            *out = self.less_product(vec![0.0; load.len()], x);
            out.scale(-1.0);
        };
        let mut size = x.largest();
        for _ in 0..MOST_ROUNDS {
            let (residual, mut correction) = (self.less_product(load.to_vec(), x), x.zeros_like());
            let krylov = Krylov {
                apply: &apply,
                precondition: &|x| factor.solve(x),
                size: None,
                most_steps: MOST_STEPS,
            };
            krylov
                .correct(Solver::ConjugateGradients, &mut correction, residual)
                .map_err(|_| Imprecise)?;
            x.combine(1.0, 1.0, &correction);
            size = size.max(x.largest());
            if correction.largest() <= SETTLED * size {
                return Ok(());
            }
        }
        Err(Imprecise)
    }

    /// Finds the energy of a solution, and that of its rounding errors.
    fn measure(&self, system: &mut System) {
        let (x, free) = (&system.x.values, self.numbering.free as u32);
        let sums = parallel::pieces(self.numbering.triangle_count(), |triangles| {
            let (mut energy, mut noise) = (0.0, 0.0);
            for t in triangles {
                let (rows, mut own) = (self.numbering.of(t), 0.0);
                self.matrices.for_each_pair(t, |i, j, entry| {
                    let (a, b) = (x[rows[i] as usize], x[rows[j] as usize]);
                    own -= entry * (a - b).powi(2);
                    noise += system.noise_square(entry, [a, b], rows[i].max(rows[j]) >= free);
                });
                energy += own;
            }
            [energy, noise]
        });
        let [energy, noise] = [0, 1].map(|k| sums.iter().map(|sums| sums[k]).sum::<f64>());
        system.energy_square = energy + 0.0;
        system.noise = Noise {
            energy: f64::EPSILON * noise.sqrt(),
            deviation: 0.0,
        };
    }
}
