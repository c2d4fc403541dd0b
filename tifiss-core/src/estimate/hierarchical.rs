//! EES2.

use super::hats::Hats;
use super::residual::Entries;
use super::{Entities, Estimate, Estimator};
use crate::assemble::{Diagonal, Matrices};
use crate::block::Block;
use crate::element::Subdivision;
use crate::error::Result;
use crate::parallel;
use crate::solution::Solution;
use crate::solve::{Factor, Numbering};

/// The global hierarchical estimator (EES2), for P1: the energy of the error's projection e onto all hats φ_E.
#[derive(Clone, Copy, Debug)]
pub struct Hierarchical {
    entities: Entities,
    subdivision: Subdivision,
}

impl Hierarchical {
    /// With the indicator² B_K(e, e) for each triangle.
    pub fn on_elements() -> Self {
        Self {
            entities: Entities::Elements,
            subdivision: Subdivision::default(),
        }
    }

    /// With the indicator² e_E² B(φ_E, φ_E) for each edge.
    pub fn on_edges() -> Self {
        Self {
            entities: Entities::Edges,
            ..Self::on_elements()
        }
    }

    /// Sets the subdivision that the hats φ_E live on.
    pub fn subdivision(self, subdivision: Subdivision) -> Self {
        Self {
            subdivision,
            ..self
        }
    }
}

impl Estimator for Hierarchical {
    fn estimate(&self, solution: &Solution) -> Result<Estimate> {
        let (mesh, width) = (solution.mesh(), solution.space.width());
        let hats = Hats::new(solution, self.subdivision, Entries::Lower)?;
        let matrices = Matrices {
            axes: 1,
            values: &hats.values,
            size: 3,
            diagonal: Diagonal::Stored,
        };
        let fixed = hats
            .defects
            .sides
            .iter()
            .map(|own| mesh.edge_of(own.0) as usize);
        let numbering = Numbering::new(
            mesh,
            3,
            mesh.edge_count(),
            |t, i| mesh.edges[t][i] as usize,
            fixed,
        );
        let row = |edge: usize| numbering.numbers[edge] as usize;

        let load = || {
            let mut load = Block::zeros(mesh.edge_count(), width);
            for edge in 0..mesh.edge_count() {
                let hat = hats.edge(edge);
                load.row_mut(row(edge))
                    .iter_mut()
                    .enumerate()
                    .for_each(|(index, out)| *out = hat.residual(index));
            }
            load
        };
        let (mut error, factor) = rayon::join(load, || Factor::new(&numbering, &matrices));
        error.values[numbering.free * width..].fill(0.0);
        // A Dirichlet edge's coefficient is known, so its column moves to the right-hand side.
        for &(side, [defect, _]) in &hats.defects.sides {
            let (t, own) = (side as usize / 3, row(mesh.edge_of(side) as usize));
            error.row_mut(own)[0] = defect;
            matrices.for_each(t, |i, j, entry| {
                let [i, j] = [i, j].map(|local| numbering.of(t)[local] as usize);
                if i.max(j) == own && i.min(j) < numbering.free {
                    error.row_mut(i.min(j))[0] -= entry * defect;
                }
            });
        }
        factor
            .map_err(|_| solution.problem().too_much_contrast(mesh))?
            .solve(&mut error);

        let product = |i: usize, j: usize| {
            error
                .row(i)
                .iter()
                .zip(error.row(j))
                .map(|(a, b)| a * b)
                .sum::<f64>()
        };
        let squares = parallel::collect(mesh.triangle_count(), |t| {
            let (rows, mut sum) = (numbering.of(t), 0.0);
            matrices.for_each(t, |i, j, entry| {
                sum += if i == j { 1.0 } else { 2.0 }
                    * entry
                    * product(rows[i] as usize, rows[j] as usize);
            });
            sum
        });
        let estimate = Estimate::new(Entities::Elements, squares);
        Ok(match self.entities {
            Entities::Elements => estimate,
            Entities::Edges => {
                let squares = parallel::collect(mesh.edge_count(), |e| {
                    product(row(e), row(e)) * hats.edge(e).energy()
                });
                Estimate::new(self.entities, squares).with_value(estimate.value())
            }
        })
    }
}
