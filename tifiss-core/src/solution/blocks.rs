//! The assembled system of a multilevel solution.

use sprs::{CsMat, TriMat};

use super::parts::Parts;
use super::{LinearSystem, Solution};
use crate::coupling::{Between, Level, Terms, Vector};

use crate::error::Result;
use crate::space::Space;

/// An index's mesh, as the blocks off the diagonal need it.
struct Side<'a> {
    solution: &'a Solution,
    level: Level,
    /// For each axis and direction, from the unknowns to the coefficients of the derivative and of the unit flux.
    derivatives: Vec<CsMat<f64>>,
    fluxes: Vec<CsMat<f64>>,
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
            let level = Level::new(leaves.clone(), space.element, solution.problem(), &terms)?;
            let unknowns = solution.unknowns().into_iter();
            sides.push(Side {
                solution,
                derivatives: matrices(solution, &level, |value| level.gradient(value)),
                fluxes: matrices(solution, &level, |value| level.unit_flux(value)),
                level,
                unknowns: unknowns.map(|own| Some(first + own?)).collect(),
            });
        }
        for (m, entries) in (1..).zip(&space.couplings) {
            for coupling in entries.iter().filter(|own| own.row < own.column) {
                let (a, b) = (&sides[coupling.row], &sides[coupling.column]);
                let between = Between::new(&a.level, &b.level, &terms, m)?;
                let between: CsMat<f64> = between.0.to_other_types();
                let products = (a.derivatives.iter().zip(&b.fluxes))
                    .map(|(test, trial)| &test.transpose_view().to_csr() * &(&between * trial));
                let sum = products.reduce(|sum, own| &sum + &own);
                for (&entry, (i, j)) in sum.iter().flatten() {
                    for ((rows, i), (columns, j)) in [((a, i), (b, j)), ((b, j), (a, i))] {
                        match (rows.unknowns[i], columns.unknowns[j]) {
                            (Some(i), Some(j)) => matrix.add_triplet(i, j, coupling.value * entry),
                            (Some(i), None) => {
                                let value = columns.solution.row(j)[0] + columns.solution.offset;
                                load[i] -= coupling.value * entry * value;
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

type Values<'a> = &'a (dyn Fn(usize, usize) -> f64 + Sync);

/// The matrices of a linear map from a solution's unknowns to vectors of broken polynomials, by axis and direction.
fn matrices(
    solution: &Solution,
    level: &Level,
    map: impl Fn(Values) -> Vec<Vector>,
) -> Vec<CsMat<f64>> {
    let (unknowns, size) = (
        solution.space.unknowns(solution.problem()),
        level.gradients().len(),
    );
    let empty = |_| TriMat::new((level.len(), unknowns.count()));
    let mut matrices = Vec::from_iter((0..2 * unknowns.axes).map(empty));
    for k in 0..unknowns.size() {
        let image = map(&|_, j| f64::from(k == j));
        for (matrices, own) in matrices.chunks_mut(2).zip(image.chunks(level.len())) {
            for (row, vector) in own.iter().enumerate() {
                for (matrix, &entry) in matrices.iter_mut().zip(vector) {
                    matrix.add_triplet(row, unknowns.of(row / size, k), entry);
                }
            }
        }
    }
    matrices.iter().map(TriMat::to_csr).collect()
}
