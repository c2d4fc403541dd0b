//! The data that give a problem a chosen solution.

use std::sync::Arc;

use super::boundary::Kind;
use super::{Field, Potential, Problem};
use crate::error::{Datum, Error, Result};
use crate::expression::Expression;
use crate::geometry::{self, Point, show};
use crate::mesh::Mesh;

/// A jump is looked for across at most this many edges.
const MOST_EDGES: usize = 3000;

pub(super) fn with_parameters() -> Error {
    Error::argument(
        "the manufactured solution",
        "and the coefficients must not depend on parameters; give those their values first",
    )
}

impl Problem {
    /// Replaces the source, the flux load and all boundary data by those whose solution this is. Set the coefficients
    /// and the boundary rules first; the rules keep their places and kinds.
    ///
    /// The load is F(v) = B(u, v), so only first derivatives are taken, and u may have kinks and singular lines. Such
    /// a load needs [adaptive quadrature](crate::Quadrature::Adaptive). On a slit, each side has its own limit of u.
    /// A solution that jumps within the mesh's domain is refused.
    pub fn manufactured(self, solution: &Expression, mesh: &Mesh) -> Result<Self> {
        self.check_scalar("a scalar manufactured solution", "give a pair")?;
        let [a11, a12, a22] = self.diffusion.entries();
        self.solved_by(
            &[solution],
            0,
            [[(a11, 0), (a12.clone(), 1)], [(a12, 0), (a22, 1)]],
            mesh,
        )
    }

    /// The same for one axis of a solution, given the [terms](Potential::terms) of its flux.
    pub(super) fn solved_by(
        mut self,
        axes: &[&Expression],
        axis: usize,
        terms: [[(Field, usize); 2]; 2],
        mesh: &Mesh,
    ) -> Result<Self> {
        let (u, slopes) = (
            Field::from(axes[axis].clone()),
            Vec::from_iter(axes.iter().flat_map(|own| own.gradient())),
        );
        if u.parameters() > 0 || self.matrix_data().any(|own| own.parameters() > 0) {
            return Err(with_parameters());
        }
        if let Some(at) = jump(&u, [&slopes[2 * axis], &slopes[2 * axis + 1]], mesh)? {
            let message = format!(
                "jumps at {}, so its energy is infinite; make it continuous, or turn the cut of an angle out of the domain or onto a slit",
                show(at)
            );
            return Err(Error::argument("the manufactured solution", message));
        }
        self.load.flux = terms.each_ref().map(|terms| {
            Field::sum_of_products(-1.0, &terms.each_ref().map(|own| [&own.0, &slopes[own.1]]))
        });
        let gradients = axes.iter().map(|own| own.joint_gradient()).collect();
        self.load.potential = Some(Arc::new(Potential { gradients, terms }));
        self.load.source = Field::sum_of_products(1.0, &[[&self.reaction, &u]]);
        self.load.names = [Datum::Exact; 2];
        for rule in &mut self.rules {
            rule.condition.datum = match &rule.condition.kind {
                Kind::Dirichlet => u.clone(),
                Kind::Neumann => 0.0.into(),
                Kind::Robin(coefficient) => Field::sum_of_products(1.0, &[[coefficient, &u]]),
            };
        }
        Ok(Self {
            dirichlet: u,
            has_one_sided_data: true,
            ..self
        })
    }
}

/// A point at which a function jumps on a path from a triangle to its neighbour.
fn jump(u: &Field, gradient: [&Field; 2], mesh: &Mesh) -> Result<Option<Point>> {
    // These points and fractions keep off the lines and points that a mesh would be made to follow.
    let inside =
        |triangle| geometry::from_barycentric([0.31, 0.327, 0.363], mesh.corner_points(triangle));
    let value = |at: Point| {
        Some(u.at(at, 0))
            .filter(|value| value.is_finite())
            .ok_or(Error::NotFinite {
                datum: Datum::Exact,
                at,
            })
    };
    let unexplained = |[from, to]: [Point; 2]| {
        let middle = geometry::midpoint(from, to);
        let rise: f64 = (0..2)
            .map(|k| gradient[k].at(middle, 0) * (to[k] - from[k]))
            .sum();
        Ok((value(to)? - value(from)? - rise).abs())
    };
    let size = mesh.triangles().try_fold(0.0_f64, |most, triangle| {
        value(inside(triangle)).map(|own| most.max(own.abs()))
    })?;
    for edge in mesh.edges().step_by(mesh.edge_count().div_ceil(MOST_EDGES)) {
        let (left, Some(right)) = mesh.neighbours(edge) else {
            continue;
        };
        let [a, b] = mesh.ends(edge).map(|end| mesh.point(end));
        let [from, through, to] = [inside(left), geometry::along(a, b, 0.4713), inside(right)];
        // The second path starts a little early, so that the edge itself lies within one.
        for mut ends in [[from, through], [geometry::along(through, from, 1e-10), to]] {
            let mut gaps = vec![unexplained(ends)?];
            while gaps.len() < 32 && gaps[gaps.len() - 1] > 1e-9 * size {
                let middle = geometry::along(ends[0], ends[1], 0.4937);
                let halves = [[ends[0], middle], [middle, ends[1]]];
                let [first, second] = [unexplained(halves[0])?, unexplained(halves[1])?];
                ends = halves[usize::from(second > first)];
                gaps.push(first.max(second));
            }
            if gaps.len() == 32 && gaps[31] > 0.9 * gaps[23] && gaps[31] < 1.1 * gaps[23] {
                return Ok(Some(ends[0]));
            }
        }
    }
    Ok(None)
}
