//! A goal's functional, applied to a solution.

use rayon::prelude::*;

use super::Solution;
use crate::error::Result;
use crate::parallel;
use crate::problem::Goal;

impl Solution {
    /// G(u_ν) for each of the [`indices`](Self::indices), so that G(u_h)(y) = Σ_ν G(u_ν) P_ν(y).
    pub fn goal_coefficients(&self, goal: &Goal) -> Result<Vec<f64>> {
        if let Some(parts) = &self.parts {
            let of_part = |part: &Self| Ok(part.goal_coefficients(goal)?[0]);
            return parallel::in_order(parts.solutions.par_iter().map(of_part));
        }
        let load = self.space.load(&self.problem.dual(goal))?;
        Ok(self.applied(&load))
    }

    /// The functional that has these values at the shape functions, for each index.
    pub(crate) fn applied(&self, load: &[f64]) -> Vec<f64> {
        let add = |mut sums: Vec<f64>, factor: f64, row: &[f64]| {
            (sums.iter_mut().zip(row)).for_each(|(sum, value)| *sum += factor * value);
            sums
        };
        let zero = || vec![0.0; self.space.width()];
        let pieces = parallel::pieces(load.len(), |nodes| {
            nodes.fold(zero(), |sums, node| {
                add(sums, load[node], self.values.row(node))
            })
        });
        let mut sums = pieces.iter().fold(zero(), |sums, own| add(sums, 1.0, own));
        sums[0] += self.offset * parallel::sum(load.len(), |node| load[node]);
        sums
    }
}
