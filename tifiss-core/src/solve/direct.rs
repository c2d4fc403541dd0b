//! A deterministic problem, solved by its Cholesky factor, and the check that the factor is precise enough.
//!
//! A factorisation loses digits where large pivots cancel to a small one, as they do in a good conductor that floats
//! in a poor one. Pivots of like size prove that it did not. Otherwise it is only a preconditioner.

use super::factor::Factor;
use super::krylov::{Krylov, Solver};
use super::pivots::Imprecise;
use super::product::Product;
use super::system::System;
use crate::block::Block;

use crate::solution::Noise;

/// Pivots within this ratio leave a correction right to many digits.
pub(super) const PRECISE: f64 = 1e5;
/// Beyond this ratio a factor may be so wrong that it hides an error, so it is tried on a known solution first.
const SUSPECT: f64 = 1e9;
/// Refinement ends with a correction this small, relative to the solution.
const SETTLED: f64 = 1e-11;
/// A slender body turns far more than it strains, and the rounding of that keeps its corrections from settling. Once
/// they stop falling they may be this large, and count as its noise.
const BENDING: f64 = 1e-6;
const MOST_ROUNDS: usize = 8;
const MOST_STEPS: usize = 60;

pub(super) struct Direct<'a>(pub Product<'a>);

impl Direct<'_> {
    pub fn residual(&self, system: &System) -> Block {
        self.0.subtract_from(system.load.clone(), &system.x)
    }

    /// Corrects the system's `x` by its residual.
    pub fn solve(
        &self,
        factor: &Factor,
        mut system: System,
        mut residual: Block,
    ) -> Result<System, Imprecise> {
        let mut unsettled = 0.0;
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
            unsettled = self.refine(factor, &system.load, &mut system.x)?;
        }
        let [energy, noise] = self.0.energies(&system.x, system.data_size);
        (system.energy_square, system.noise) = (
            energy,
            Noise {
                energy: (f64::EPSILON * noise.sqrt()).max(unsettled),
                deviation: 0.0,
            },
        );
        Ok(system)
    }

    /// Refuses a factor that is too far from its matrix for its norm to judge an iterative solver.
    pub fn check_preconditioner(&self, factor: &Factor) -> Result<(), Imprecise> {
        if factor.pivot_ratio() <= SUSPECT {
            return Ok(());
        }
        let constant = self.constant();
        let mut left = self.0.subtract_from(vec![0.0; constant.rows()], &constant);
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
        let mut values = vec![0.0; self.0.numbering.numbers.len()];
        values[..self.0.numbering.free].fill(1.0);
        Block::column(values)
    }

    /// Iterative refinement, each of whose corrections comes from preconditioned conjugate gradients. It returns the
    /// energy norm of the last one if they did not settle, and otherwise 0.
    fn refine(&self, factor: &Factor, load: &[f64], x: &mut Block) -> Result<f64, Imprecise> {
        let apply = |x: &Block, out: &mut Block| {
            *out = self.0.subtract_from(vec![0.0; load.len()], x);
            out.scale(-1.0);
        };
        let (mut size, mut last) = (x.largest(), f64::INFINITY);
        for _ in 0..MOST_ROUNDS {
            let (residual, mut correction) =
                (self.0.subtract_from(load.to_vec(), x), x.zeros_like());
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
            let change = correction.largest();
            if change <= SETTLED * size {
                return Ok(0.0);
            }
            if self.0.matrices.axes == 2 && change > 0.25 * last && change <= BENDING * size {
                return Ok(self.0.energies(&correction, 0.0)[0].abs().sqrt());
            }
            last = change;
        }
        Err(Imprecise)
    }
}
