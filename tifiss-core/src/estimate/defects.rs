//! What interpolation loses of the Dirichlet data, as the bubbles on those sides see it.

use crate::element::{Basis, shares_on_side};
use crate::error::{Error, Result};
use crate::geometry::show;
use crate::mesh::{Mesh, Triangle};
use crate::problem::{Conditions, Field, RuledSide};
use crate::solution::Solution;

/// For each Dirichlet side, the share of its one or two bubbles in g less its interpolant.
/// It concerns the zero index alone.
pub(super) struct Defects<'a> {
    mesh: &'a Mesh,
    /// In ascending order.
    pub sides: Vec<(u32, [f64; 2])>,
}

impl<'a> Defects<'a> {
    pub fn new(solution: &'a Solution, bubbles: Basis) -> Result<Self> {
        let (mesh, problem) = (solution.mesh(), solution.problem());
        let (nodes, mut sides) = (solution.element().side_nodes(), Vec::new());
        for side in Conditions::new(problem, mesh).dirichlet_sides() {
            let defects = if side.datum.constant().is_some() {
                [0.0; 2]
            } else if let Basis::Enrichment(degree) = bubbles {
                of_enrichment(side, &nodes, shares_on_side(degree))?
            } else if bubbles.per_side() == 1 {
                let g = side.values(&[0.0, 0.5, 1.0])?;
                [g[1] - 0.5 * (g[0] + g[2]), 0.0]
            } else {
                let g = side.values(&[0.0, 0.25, 0.5, 0.75, 1.0])?;
                let defect = |at: usize, near: usize, far: usize| {
                    g[at] - g[2] - 0.375 * (g[near] - g[2]) + 0.125 * (g[far] - g[2])
                };
                [defect(1, 0, 4), defect(3, 4, 0)]
            };
            sides.push((side.side, defects));
        }
        let has_load =
            !(problem.load.source.is_zero() && problem.load.flux.iter().all(Field::is_zero));
        let enclosed = sides.windows(3).find(|run| run[0].0 / 3 == run[2].0 / 3);
        match enclosed.filter(|_| has_load && matches!(bubbles, Basis::LinearBubbles(_))) {
            None => Ok(Self { mesh, sides }),
            Some(run) => Err(Error::Mesh(format!(
                "all sides of the triangle at {} are on the Dirichlet boundary, so this estimator cannot see its error; \
                 start from a finer mesh",
                show(mesh.centroid(Triangle(run[0].0 / 3)))
            ))),
        }
    }

    /// The defects of a side, if it is a Dirichlet one.
    #[inline(always)]
    pub fn of(&self, side: u32) -> Option<[f64; 2]> {
        if self.mesh.curves.is_empty() && self.mesh.twin(side).is_some() {
            return None;
        }
        let place = self.sides.binary_search_by_key(&side, |own| own.0).ok()?;
        Some(self.sides[place].1)
    }
}

fn of_enrichment(
    side: &RuledSide,
    nodes: &[f64],
    (fractions, shares): &(Vec<f64>, Vec<[f64; 2]>),
) -> Result<[f64; 2]> {
    let defects = side.defects(nodes, fractions)?.unwrap_or_default();
    Ok([0, 1].map(|k| {
        defects
            .iter()
            .zip(shares)
            .map(|(defect, shares)| defect * shares[k])
            .sum()
    }))
}
