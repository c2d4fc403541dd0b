//! The estimator for every degree.

use super::defects::Defects;

use super::residual::{Entries, Residual};
use super::{Entities, Estimate, Estimator};
use crate::assemble::below;
use crate::element::{Basis, PerTriangle};
use crate::error::Result;
use crate::lanes::Lanes;

use crate::mesh::{Edge, Mesh};
use crate::parallel;
use crate::solution::Solution;

/// The bubbles on a triangle's sides.
const OUTER: usize = 6;

/// The enriched estimator, for every degree: the corrections that the bubbles of the next two degrees ask for, inside
/// each triangle and on each edge.
///
/// It takes no mean of fluxes, so a jump of the coefficient does not inflate it. For elasticity it solves for all
/// these corrections at once, together with those of the element's own functions.
#[derive(Clone, Copy, Debug)]
pub struct Enriched {
    entities: Entities,
}

impl Enriched {
    /// With an indicator for each edge: that of its own bubbles, and a third of those inside its triangles.
    pub fn on_edges() -> Self {
        Self {
            entities: Entities::Edges,
        }
    }

    /// With an indicator for each triangle: that of its inner bubbles, and its share of its edges'.
    pub fn on_elements() -> Self {
        Self {
            entities: Entities::Elements,
        }
    }

    /// The estimate with these squares inside the triangles, and none on the edges.
    fn of_triangles(self, mesh: &Mesh, mut squares: Vec<f64>) -> Estimate {
        if self.entities == Entities::Edges {
            squares = parallel::collect(mesh.edge_count(), |edge| {
                let (left, right) = mesh.neighbours(Edge(edge as u32));
                (squares[left.index()] + right.map_or(0.0, |right| squares[right.index()])) / 3.0
            });
        }
        Estimate::new(self.entities, squares)
    }
}

impl Estimator for Enriched {
    fn estimate(&self, solution: &Solution) -> Result<Estimate> {
        if let Some(body) = solution.problem().body() {
            return Ok(self.of_triangles(solution.mesh(), super::elastic::squares(solution, body)?));
        }
        let (mesh, bubbles) = (
            solution.mesh(),
            Basis::Enrichment(solution.element().degree()),
        );
        let (width, values, known) = (
            solution.space.width(),
            condensed(solution, bubbles)?,
            Defects::new(solution, bubbles)?,
        );
        let sides = |edge: usize| {
            let first = mesh.first_sides[edge];
            std::iter::once(first)
                .chain(mesh.twin(first))
                .map(|side| (side as usize / 3, side as usize % 3))
        };
        let on_edge = |edge: usize| {
            let sum = |entry: usize| {
                sides(edge)
                    .map(|(t, side)| values.get(t, 1 + 3 * entry + side))
                    .sum::<f64>()
            };
            let (a, b, c) = (sum(0), sum(1), sum(2));
            let correction = |index: usize| {
                let (r, s) = (sum(3 + 2 * index), sum(4 + 2 * index));
                r * r / a + (s - b / a * r).powi(2) / (c - b / a * b)
            };
            match known.of(mesh.first_sides[edge]) {
                Some([x, y]) => a * x * x + 2.0 * b * x * y + c * y * y,
                None => (0..width).map(correction).sum(),
            }
        };
        let inside = |t: usize| values.get(t, 0);
        let squares = match self.entities {
            Entities::Edges => parallel::collect(mesh.edge_count(), |edge| {
                on_edge(edge) + sides(edge).map(|(t, _)| inside(t) / 3.0).sum::<f64>()
            }),
            Entities::Elements => {
                let shares = parallel::collect(mesh.edge_count(), |edge| {
                    on_edge(edge) / sides(edge).count() as f64
                });
                parallel::collect(mesh.triangle_count(), |t| {
                    inside(t)
                        + mesh.edges[t]
                            .iter()
                            .map(|&edge| shares[edge as usize])
                            .sum::<f64>()
                })
            }
        };
        Ok(Estimate::new(self.entities, squares))
    }
}

/// Eliminates each triangle's inner bubbles. Its first value is the energy of their own correction. Then come, each for
/// the three sides, the entries 00, 01 and 11 of the matrix of a side's bubbles, and their residuals index by index.
fn condensed(solution: &Solution, bubbles: Basis) -> Result<PerTriangle> {
    let (mesh, size, residual) = (
        solution.mesh(),
        bubbles.len(),
        Residual::new(solution, bubbles, Entries::Lower)?,
    );
    PerTriangle::compute(
        mesh,
        solution.element().degree(),
        1 + 3 * (3 + 2 * solution.space.width()),
        || (residual.scratch(), vec![Lanes::ZERO; residual.len()]),
        #[inline(always)]
        |(scratch, values), batch, out| {
            values.fill(Lanes::ZERO);
            residual.compute(scratch, batch, values)?;
            let (lower, rest) = values.split_at_mut(below(size, 0));
            let (diagonal, residuals) = rest.split_at_mut(size);
            let mut energy = Lanes::ZERO;
            for k in (OUTER..size).rev() {
                let ((earlier, row), inverse) = (
                    lower.split_at_mut(below(k, 0)),
                    Lanes::splat(1.0) / diagonal[k],
                );
                for i in 0..k {
                    let factor = row[i] * inverse;
                    for j in 0..i {
                        earlier[below(i, j)] -= factor * row[j];
                    }
                    diagonal[i] -= factor * row[i];
                }
                for residual in residuals.chunks_exact_mut(size) {
                    let solved = residual[k] * inverse;
                    energy += solved * residual[k];
                    for i in 0..k {
                        residual[i] -= solved * row[i];
                    }
                }
            }

            out[0] = energy;
            for side in 0..3 {
                // A side that runs against its edge changes the sign of the bubble whose degree is odd.
                let mut signs = [Lanes::splat(1.0); 2];
                signs[bubbles.degree() % 2] = Lanes::from_fn(|lane| {
                    if mesh.is_first((3 * batch.triangles[lane] + side) as u32) {
                        1.0
                    } else {
                        -1.0
                    }
                });
                let (i, j) = (2 * side, 2 * side + 1);
                let mut put = |entry: usize, value| out[1 + 3 * entry + side] = value;
                put(0, diagonal[i]);
                put(1, lower[below(j, i)] * signs[0] * signs[1]);
                put(2, diagonal[j]);
                for (index, residual) in residuals.chunks_exact(size).enumerate() {
                    put(3 + 2 * index, residual[i] * signs[0]);
                    put(4 + 2 * index, residual[j] * signs[1]);
                }
            }
            Ok(())
        },
    )
}
