//! The assembled system of a multilevel solution.

use sprs::{CsMat, TriMat};

use super::parts::Parts;
use super::{LinearSystem, Solution};
use crate::coupling::{Between, Level, Terms};
use crate::element::Nodes;
use crate::error::Result;
use crate::space::Space;

/// An index's mesh, as the blocks off the diagonal need it.
struct Side<'a> {
    solution: &'a Solution,
    level: Level,
    /// From the values at the nodes to the coefficients of either derivative.
    derivatives: [CsMat<f64>; 2],
    /// Each node's unknown in the whole system.
    unknowns: Vec<Option<usize>>,
}

impl Parts {
    pub(super) fn system(&self, space: &Space) -> Result<LinearSystem> {
        let terms = Terms::first(space.indices.parameters(), space.random.as_ref());
        let dofs = self.solutions.iter().map(Solution::dofs).sum();
        let (mut matrix, mut sides) = (TriMat::new((dofs, dofs)), Vec::new());
        let (mut load, mut values, mut nodes) = (Vec::new(), Vec::new(), Vec::new());
        for (solution, leaves) in self.solutions.iter().zip(&self.leaves) {
            let (own, first) = (solution.system()?, load.len());
            for (&entry, (i, j)) in &own.matrix {
                matrix.add_triplet(first + i, first + j, entry);
            }
            load.extend(own.load);
            values.extend(own.solution);
            nodes.extend(own.nodes);
            let level = Level::new(leaves.clone(), space.element, &terms)?;
            let unknowns = solution.unknowns().into_iter();
            sides.push(Side {
                solution,
                derivatives: derivatives(&level),
                level,
                unknowns: unknowns.map(|own| Some(first + own?)).collect(),
            });
        }
        for (m, entries) in (1..).zip(&space.couplings) {
            for coupling in entries.iter().filter(|own| own.row < own.column) {
                let (a, b) = (&sides[coupling.row], &sides[coupling.column]);
                let between = Between::new(&a.level, &b.level, &terms, m)?;
                let between: CsMat<f64> = between.0.to_other_types();
                let [by_x, by_y] = [0, 1].map(|k| {
                    &a.derivatives[k].transpose_view().to_csr() * &(&between * &b.derivatives[k])
                });
                for (&entry, (i, j)) in &(&by_x + &by_y) {
                    for ((rows, i), (columns, j)) in [((a, i), (b, j)), ((b, j), (a, i))] {
                        match (rows.unknowns[i], columns.unknowns[j]) {
                            (Some(i), Some(j)) => matrix.add_triplet(i, j, coupling.value * entry),
                            (Some(i), None) => {
                                let Solution { values, offset, .. } = columns.solution;
                                load[i] -= coupling.value * entry * (values.values[j] + offset);
                            }
                            (None, _) => {}
                        }
                    }
                }
            }
        }
        Ok(LinearSystem {
            matrix: matrix.to_csr(),
            load,
            solution: values,
            nodes,
        })
    }
}

fn derivatives(level: &Level) -> [CsMat<f64>; 2] {
    let (nodes, size) = (
        Nodes::new(&level.leaves.mesh, level.element),
        level.gradients().len(),
    );
    let mut matrices = [(); 2].map(|()| TriMat::new((level.len(), nodes.count())));
    for i in 0..nodes.size() {
        let of_shape = level.gradient(|_, j| f64::from(i == j));
        for (row, gradient) in of_shape.into_iter().enumerate() {
            for (matrix, entry) in matrices.iter_mut().zip(gradient) {
                matrix.add_triplet(row, nodes.of(row / size, i), entry);
            }
        }
    }
    matrices.map(|matrix| matrix.to_csr())
}
