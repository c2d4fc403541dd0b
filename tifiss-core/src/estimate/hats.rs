//! The residuals against the hats φ_E, which the two-level and the hierarchical estimator share.

use super::defects::Defects;
use super::residual::{Entries, Residual};
use crate::element::{Basis, Element, PerTriangle, Subdivision};
use crate::error::{Error, Result};
use crate::mesh::Mesh;
use crate::solution::Solution;

pub(super) struct Hats<'a> {
    mesh: &'a Mesh,
    pub values: PerTriangle,
    pub defects: Defects<'a>,
    /// How many matrix entries precede the residuals. The last three are the diagonal.
    entries: usize,
}

impl<'a> Hats<'a> {
    pub fn new(solution: &'a Solution, subdivision: Subdivision, entries: Entries) -> Result<Self> {
        if solution.element() != Element::P1 {
            return Err(Error::argument(
                "the estimator",
                "needs P1 elements; P2 has the local estimator, and every degree the enriched one",
            ));
        }
        let bubbles = Basis::LinearBubbles(subdivision);
        let (values, defects) = rayon::join(
            || Residual::new(solution, bubbles, entries)?.on_all_triangles(),
            || Defects::new(solution, bubbles),
        );
        Ok(Self {
            mesh: solution.mesh(),
            values: values?,
            defects: defects?,
            entries: if entries == Entries::Lower { 6 } else { 3 },
        })
    }

    #[inline(always)]
    pub fn edge(&self, edge: usize) -> Hat<'_> {
        let side = self.mesh.first_sides[edge];
        Hat {
            hats: self,
            side,
            twin: self.mesh.twin(side),
        }
    }
}

pub(super) struct Hat<'a> {
    hats: &'a Hats<'a>,
    side: u32,
    twin: Option<u32>,
}

impl Hat<'_> {
    #[inline(always)]
    fn sum(&self, first_entry: usize) -> f64 {
        let on = |side: u32| {
            self.hats
                .values
                .get(side as usize / 3, first_entry + side as usize % 3)
        };
        on(self.side) + self.twin.map_or(0.0, on)
    }

    /// B₀(φ_E, φ_E).
    #[inline(always)]
    pub fn energy(&self) -> f64 {
        self.sum(self.hats.entries - 3)
    }

    /// r_E for an index.
    #[inline(always)]
    pub fn residual(&self, index: usize) -> f64 {
        self.sum(self.hats.entries + 3 * index)
    }

    /// δ_E, on a Dirichlet edge.
    #[inline(always)]
    pub fn defect(&self) -> Option<f64> {
        self.hats.defects.of(self.side).map(|[defect, _]| defect)
    }
}
