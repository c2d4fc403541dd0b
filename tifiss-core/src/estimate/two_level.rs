//! EES3.

use std::sync::Arc;

use super::hats::Hats;
use super::residual::Entries;
use super::{Entities, Estimate, Estimator};
use crate::element::Subdivision;
use crate::error::Result;
use crate::parallel;
use crate::solution::Solution;

/// The two-level estimator (EES3), for P1: each edge has the indicator² r_E²/B(φ_E, φ_E). In collocation the
/// divisor is ∫ |∇φ_E|².
#[derive(Clone, Copy, Debug)]
pub struct TwoLevel {
    entities: Entities,
    subdivision: Subdivision,
}

impl TwoLevel {
    /// With an indicator for each edge.
    pub fn on_edges() -> Self {
        Self {
            entities: Entities::Edges,
            subdivision: Subdivision::default(),
        }
    }

    /// With an indicator for each triangle, whose square is the sum of its edges'.
    pub fn on_elements() -> Self {
        Self {
            entities: Entities::Elements,
            ..Self::on_edges()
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

impl Estimator for TwoLevel {
    fn estimate(&self, solution: &Solution) -> Result<Estimate> {
        let (mesh, width) = (solution.mesh(), solution.space.width());
        let hats = Hats::new(solution, self.subdivision, Entries::Diagonal)?;
        let laplace = solution.space.is_collocated.then(|| Solution {
            problem: Arc::default(),
            ..solution.clone()
        });
        let plain = (laplace.as_ref())
            .map(|own| Hats::new(own, self.subdivision, Entries::Diagonal))
            .transpose()?;
        let squares = parallel::collect(mesh.edge_count(), |edge| {
            let hat = hats.edge(edge);
            let energy = match &plain {
                Some(plain) => plain.edge(edge).energy(),
                None => hat.energy(),
            };
            match hat.defect() {
                Some(defect) => defect * defect * energy,
                None => {
                    (0..width)
                        .map(|index| hat.residual(index).powi(2))
                        .sum::<f64>()
                        / energy
                }
            }
        });
        let estimate = Estimate::new(Entities::Edges, squares);
        Ok(match self.entities {
            Entities::Edges => estimate,
            Entities::Elements => Estimate::new(self.entities, estimate.squares_on_elements(mesh))
                .with_value(estimate.value()),
        })
    }
}
