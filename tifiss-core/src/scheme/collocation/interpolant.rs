//! The interpolant of the points' solutions, as a solution with a function for each orthonormal polynomial.

use std::sync::Arc;

use rayon::prelude::*;

use super::grid::Grid;
use super::nested::Function;
use super::norm::{Functions, Norm};
use crate::block::Block;
use crate::lanes::{LANES, Lanes};
use crate::mesh::Mesh;
use crate::random::Distribution;
use crate::solution::{Noise, Solution};
use crate::space::Space;

/// How many vector registers of nodes are interpolated at once.
const WIDTH: usize = 8;
/// A deviation below this share of the values is rounding.
const UNSEEN: f64 = 1e-12;

/// The solutions at the points of P, in their order.
pub(super) struct Interpolant<'a> {
    pub grid: &'a Grid,
    pub distribution: Distribution,
    pub solutions: Vec<&'a Solution>,
    /// A mesh that theirs all refine.
    pub coarser: &'a Mesh,
    /// A space that holds them all.
    pub common: &'a Space,
}

impl Interpolant<'_> {
    pub fn solution(&self) -> Solution {
        let (first, energy, noise) = (self.solutions[0], self.energy(), self.noise());
        let along = |axis: usize| {
            let solutions = self.solutions.iter().map(|own| &own.axes()[axis]).collect();
            Self { solutions, ..*self }.scalar(energy, noise)
        };
        let points = first.problem.is_elastic().then(|| {
            let solutions = self.solutions.iter().map(|&own| own.clone());
            self.grid
                .on_active
                .lagrange_means()
                .into_iter()
                .zip(solutions)
                .collect()
        });
        Solution {
            points,
            ..first.with_axes((0..first.axes().len()).map(along).collect())
        }
    }

    fn scalar(&self, energy: f64, noise: Noise) -> Solution {
        let (common, indices) = (self.common, self.grid.degrees());
        let space = Space {
            distribution: Some(self.distribution),
            recurrence: indices.recurrence(self.distribution),
            indices,
            dofs_of_points: Some(self.solutions.iter().map(|own| own.dofs()).sum()),
            ..common.on(common.mesh.clone(), common.relative_error)
        };
        Solution {
            space: Arc::new(space),
            values: Arc::new(self.coefficients()),
            energy,
            noise,
            ..self.solutions[0].clone()
        }
    }

    fn energy(&self) -> f64 {
        let functions = Functions::of(&self.solutions, self.coarser, &self.common.mesh);
        let interpolate = |panel: &mut [Lanes], _: &mut [Lanes]| {
            self.grid.on_active.values_to_orthonormal(panel);
        };
        functions.measure(Norm::Gradient, 0, interpolate).norm()
    }

    fn noise(&self) -> Noise {
        let (mut values, mut whole) = (0.0, 0.0);
        for (own, norm) in self.solutions.iter().zip(&self.grid.lagrange_norms) {
            let largest = own
                .axes()
                .iter()
                .map(|axis| axis.values.largest())
                .fold(0.0, f64::max);
            values = libm::hypot(values, norm * largest);
            whole = libm::hypot(whole, norm * own.offset);
        }
        let (degree, nodes) = (self.common.element.degree(), self.common.nodes().count());
        Noise {
            energy: 4.0 * f64::EPSILON * values * degree as f64 * (nodes as f64).sqrt(),
            deviation: UNSEEN * values + 10.0 * f64::EPSILON * whole,
        }
    }

    /// A row for each node, less the first solution's offset.
    fn coefficients(&self) -> Block {
        let (nodes, points) = (self.common.nodes().count(), self.solutions.len());
        let carry = |&own: &&Solution| {
            (own.values.rows() < nodes).then(|| Function::from(own).carried(self.common))
        };
        let carried: Vec<_> = self.solutions.par_iter().map(carry).collect();
        let mut block = Block::zeros(nodes, points);
        let pieces = block.values.par_chunks_mut(WIDTH * LANES * points);
        let panel = || vec![Lanes::ZERO; WIDTH * points];
        pieces
            .enumerate()
            .for_each_init(panel, |panel, (piece, rows)| {
                let first = piece * WIDTH * LANES;
                for ((row, own), carried) in
                    panel.chunks_mut(WIDTH).zip(&self.solutions).zip(&carried)
                {
                    let values = carried.as_ref().unwrap_or(&own.values.values);
                    let shift = own.offset - self.solutions[0].offset;
                    let row: &mut [f64] = bytemuck::cast_slice_mut(row);
                    (row.iter_mut().zip(&values[first..]))
                        .for_each(|(out, value)| *out = value + shift);
                }
                self.grid.on_active.values_to_orthonormal(panel);
                let panel: &[f64] = bytemuck::cast_slice(panel);
                for (node, row) in rows.chunks_mut(points).enumerate() {
                    let column = panel[node..].iter().step_by(WIDTH * LANES);
                    row.iter_mut()
                        .zip(column)
                        .for_each(|(out, value)| *out = *value);
                }
            });
        block
    }
}
