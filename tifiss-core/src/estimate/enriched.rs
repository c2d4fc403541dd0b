//! The estimator for every degree.

use super::bubbles::{OUTER, eliminate_inner, shared_out, sides, signs};
use super::defects::Defects;
use super::elastic;

use super::residual::{Entries, Residual};
use super::{Entities, Estimate, Estimator};
use crate::assemble::below;
use crate::element::{Basis, PerTriangle};
use crate::error::Result;
use crate::lanes::Lanes;

use crate::solution::Solution;

/// The enriched estimator, for every degree: the corrections that the bubbles of the next two degrees ask for, inside
/// each triangle and on each edge.
///
/// It takes no mean of fluxes, so a jump of the coefficient does not inflate it. For a nearly incompressible body it solves for
/// all these corrections at once, together with those of the element's own functions.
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
}

impl Estimator for Enriched {
    fn estimate(&self, solution: &Solution) -> Result<Estimate> {
        match solution.problem().body() {
            Some(body) if body.locks_bubbles(solution.mesh()) => {
                let squares = elastic::global::squares(solution, body)?;
                return Ok(shared_out(
                    solution.mesh(),
                    self.entities,
                    |t| squares[t],
                    |_| 0.0,
                ));
            }
            Some(body) => return elastic::local::estimate(solution, body, self.entities),
            None => {}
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
        let on_edge = |edge: usize| {
            let sum = |entry: usize| {
                sides(mesh, edge)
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
        Ok(shared_out(
            mesh,
            self.entities,
            |t| values.get(t, 0),
            on_edge,
        ))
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
            out[0] = eliminate_inner(values, size, OUTER);
            let (lower, rest) = values.split_at(below(size, 0));
            let (diagonal, residuals) = rest.split_at(size);
            for side in 0..3 {
                let signs = signs(mesh, bubbles, batch, side);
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
