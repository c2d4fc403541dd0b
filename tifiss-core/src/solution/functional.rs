//! A goal's functional, applied to a solution.

use rayon::prelude::*;

use super::Solution;
use crate::error::Result;
use crate::parallel;
use crate::problem::Goal;

impl Solution {
    /// G(u_ν) for each of the [`indices`](Self::indices), so that G(u_h)(y) = Σ_ν G(u_ν) P_ν(y). A variance that is
    /// all rounding is given as none.
    pub fn goal_coefficients(&self, goal: &Goal) -> Result<Vec<f64>> {
        goal.check_axes(self.axes().len())?;
        let dual = self.problem.dual(goal);
        let load = self.with_data().space.load(&dual)?;
        let mut coefficients = match &self.parts {
            None => self.applied(&load),
            Some(parts) => {
                let of_part = |part: &Self| Ok(part.applied(&part.space.load(&dual)?)[0]);
                parallel::in_order(parts.solutions.par_iter().map(of_part))?
            }
        };
        let variance: f64 = coefficients[1..].iter().map(|own| own * own).sum();
        let size = parallel::sum(load.len(), |node| load[node].abs());
        if variance.sqrt() <= self.noise.deviation * size {
            coefficients[1..].fill(0.0);
        }
        Ok(coefficients)
    }

    /// The functional that has these values at the unknowns' functions, for each index.
    pub(crate) fn applied(&self, load: &[f64]) -> Vec<f64> {
        let add = |mut sums: Vec<f64>, factor: f64, row: &[f64]| {
            (sums.iter_mut().zip(row)).for_each(|(sum, value)| *sum += factor * value);
            sums
        };
        let zero = || vec![0.0; self.space.width()];
        let pieces = parallel::pieces(load.len(), |nodes| {
            nodes.fold(zero(), |sums, node| add(sums, load[node], self.row(node)))
        });
        let mut sums = pieces.iter().fold(zero(), |sums, own| add(sums, 1.0, own));
        sums[0] += self.offset * parallel::sum(load.len(), |node| load[node]);
        sums
    }
}
