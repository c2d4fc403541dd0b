//! What interpolating the Dirichlet data does beyond what the estimators see: to a goal, and between their nodes.

use crate::error::Result;
use crate::geometry;
use crate::mesh::{Mesh, Triangle};
use crate::problem::{Conditions, RuledSide};
use crate::quadrature::{lobatto, on_side};
use crate::solution::Solution;

/// How far inside its triangle the flux on a side is taken, as a fraction of the way to the centroid.
const INSET: f64 = 1e-6;
/// The energy of a side's bubble over its mean square there, for a unit coefficient and a well-shaped triangle.
const LIFTING: f64 = 6.0;

/// The Dirichlet sides on which g may differ from its interpolant, each with its axis.
fn varying_sides(solution: &Solution) -> Vec<(usize, RuledSide<'_>)> {
    let mut sides = Vec::new();
    for (axis, problem) in solution.problem().axes().iter().enumerate() {
        let conditions = Conditions::new(problem, solution.mesh());
        let varying = conditions
            .dirichlet_sides()
            .filter(|side| side.datum.constant().is_none());
        sides.extend(varying.map(|&side| (axis, side)));
    }
    sides
}

/// The error of a goal has the part ∫ (g − g_h) (A∇z + p)·n over the Dirichlet sides, which μζ does not bound.
/// This is its size on each side, with the dual solution z_h for z.
#[derive(Clone, Debug, Default)]
pub(crate) struct BoundaryTerm(pub Vec<(u32, f64)>);

impl BoundaryTerm {
    /// On the primal solution's mesh, which that of a multilevel dual solution may refine.
    pub fn new(primal: &Solution, dual: &Solution) -> Result<Self> {
        let (fractions, weights) = primal.element().basis().side_rule();
        let (nodes, mut terms) = (primal.element().side_nodes(), Vec::new());
        for (axis, side) in varying_sides(primal) {
            let Some(defects) = side.defects(&nodes, &fractions)? else {
                continue;
            };
            let [from, to] = [0.0, 1.0].map(|t| side.point(t));
            let mut term = 0.0;
            for ((&t, weight), defect) in fractions.iter().zip(&weights).zip(defects) {
                let at =
                    on_side(side.local(), t).map(|lambda| lambda + INSET * (1.0 / 3.0 - lambda));
                let [x, y] = mean_flux(dual, axis, primal.mesh(), side.triangle(), at)?;
                term += weight * defect * (x * (to[1] - from[1]) - y * (to[0] - from[0]));
            }
            terms.push((side.side, term.abs()));
        }
        Ok(Self(terms))
    }

    /// Data such as sin(πx), which miss zero by rounding, leave an estimate as it is.
    pub fn unless_dwarfed_by(self, estimate: f64) -> Self {
        if self.value() <= 1e-9 * estimate {
            Self::default()
        } else {
            self
        }
    }

    pub fn value(&self) -> f64 {
        self.0.iter().fold(0.0, |sum, side| sum + side.1)
    }

    pub fn on_edges(&self, mesh: &Mesh) -> Vec<f64> {
        let mut terms = vec![0.0; mesh.edge_count()];
        for &(side, term) in &self.0 {
            terms[mesh.edge_of(side) as usize] += term;
        }
        terms
    }
}

/// The mean of A∇u_h + q over the parameters, at a point of a triangle of some mesh. In elasticity a row of the
/// stress stands for A∇u_h.
fn mean_flux(
    solution: &Solution,
    axis: usize,
    mesh: &Mesh,
    triangle: Triangle,
    at: [f64; 3],
) -> Result<[f64; 2]> {
    let problem = solution.problem();
    let (point, region) = (
        geometry::from_barycentric(at, mesh.corner_points(triangle)),
        mesh.region(triangle),
    );
    let (triangle, at) = match solution.parts {
        Some(_) => solution.mesh().locate(point)?,
        None => (triangle, at),
    };
    if problem.is_elastic() {
        let stress = solution.sampled_at(&[at]).stresses_in(triangle)?[0];
        let row = [[stress.xx, stress.xy], [stress.xy, stress.yy]][axis];
        let q = problem.axes()[axis].flux_at(point, region);
        return Ok([row[0] + q[0], row[1] + q[1]]);
    }
    let shapes = solution.element().basis().at(at);
    let gradient = |index: usize| solution.value_and_gradient(triangle, &shapes, index).1;
    let (a, q, mean) = (
        problem.diffusion_at(point, region),
        problem.flux_at(point, region),
        gradient(0),
    );
    let mut flux = [0, 1].map(|k| a[k][0] * mean[0] + a[k][1] * mean[1] + q[k]);
    for (term, factor, index) in solution.space.in_mean_flux() {
        let (factor, gradient) = (factor * term.at(point, region), gradient(index));
        flux = [0, 1].map(|k| flux[k] + factor * gradient[k]);
    }
    Ok(flux)
}

/// For each Dirichlet side, about the squared energy of what g does between the nodes that the estimators look at.
pub(crate) fn unseen_data(solution: &Solution) -> Result<Vec<(u32, f64)>> {
    let (fractions, weights) = solution.element().basis().side_rule();
    let degree = solution.element().degree();
    let (nodes, lifting) = match degree {
        1 => (vec![0.0, 1.0, 0.5], LIFTING),
        2 => (vec![0.0, 0.5, 1.0, 0.25, 0.75], LIFTING),
        _ => (lobatto(degree + 2), LIFTING * degree as f64 / 2.0),
    };
    let (mesh, mut squares) = (solution.mesh(), Vec::new());
    for (_, side) in varying_sides(solution) {
        if let Some(defects) = side.defects(&nodes, &fractions)? {
            let stiffness = solution
                .problem()
                .stiffness_at(mesh.centroid(side.triangle()), mesh.region(side.triangle()));
            let mean_square: f64 = defects
                .iter()
                .zip(&weights)
                .map(|(defect, weight)| weight * defect * defect)
                .sum();
            squares.push((side.side, lifting * stiffness * mean_square));
        }
    }
    Ok(squares)
}
