//! The stress of a displacement.

use super::{Sampled, Solution};
use crate::error::{Error, Result};
use crate::geometry::{self, Point};
use crate::mesh::Triangle;
use crate::problem::{Field, Plane, hooke};

/// The stress tensor at a point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Stress {
    /// The normal stress along x.
    pub xx: f64,
    /// The normal stress along y.
    pub yy: f64,
    /// The shear stress.
    pub xy: f64,
    /// The normal stress across the plane, which is 0 in plane stress.
    pub zz: f64,
}

impl Stress {
    /// The equivalent stress of von Mises.
    pub fn von_mises(&self) -> f64 {
        let Self { xx, yy, xy, zz } = *self;
        let normal = (xx - yy).powi(2) + (yy - zz).powi(2) + (zz - xx).powi(2);
        (normal / 2.0 + 3.0 * xy * xy).sqrt()
    }
}

impl Solution {
    /// Its problem's [`locking_ratio`](crate::Problem::locking_ratio); in collocation, the largest of any point.
    pub fn locking_ratio(&self) -> Option<f64> {
        match &self.points {
            Some(points) => points
                .iter()
                .filter_map(|own| own.1.locking_ratio())
                .reduce(f64::max),
            None => self.problem.locking_ratio(self.mesh(), self.element()),
        }
    }

    /// The stress of an elastic solution at a point; for a random problem, its mean. On an edge it is that of one of
    /// the triangles there.
    pub fn stress_at(&self, at: Point) -> Result<Stress> {
        let (triangle, weights) = self.mesh().locate(at)?;
        Ok(self.sampled_at(&[weights]).stresses_in(triangle)?[0])
    }
}

impl Sampled<'_> {
    /// The [stress](Solution::stress_at) at each point of a triangle.
    pub fn stresses_in(&self, triangle: Triangle) -> Result<Vec<Stress>> {
        let (solution, mesh) = (self.solution, self.solution.mesh());
        let Some(body) = solution.problem.body() else {
            return Err(Error::argument(
                "a stress",
                "needs the whole solution of an elastic problem",
            ));
        };

        let (corners, region) = (mesh.corner_points(triangle), mesh.region(triangle));
        if let Some(points) = &solution.points {
            return self.mean_over(points, triangle);
        }
        // A material that jumps on a side is taken from within.
        let inside = |at: &[f64; 3]| {
            geometry::from_barycentric(at.map(|own| own + 1e-9 * (1.0 / 3.0 - own)), corners)
        };
        let points: Vec<_> = self.points.iter().map(inside).collect();

        // The mean of Young's modulus times the gradients.
        let mut gradients = vec![[[0.0; 2]; 2]; points.len()];
        let mut add = |modulus: &Field, factor: f64, index: usize| {
            let locals = [0, 1].map(|axis| solution.axes()[axis].local(triangle, index));
            for ((out, shapes), &at) in gradients.iter_mut().zip(&self.shapes).zip(&points) {
                let factor = factor * modulus.at(at, region);
                for (out, local) in out.iter_mut().zip(&locals) {
                    let gradient = geometry::gradient(local.at(shapes).gradient, corners);
                    *out = [0, 1].map(|k| out[k] + factor * gradient[k]);
                }
            }
        };
        add(solution.problem.coefficient(), 1.0, 0);
        for (term, factor, index) in solution.space.in_mean_flux() {
            add(term, factor, index);
        }
        let stress = |(gradients, at)| {
            let poisson = body.poisson.at(at, region);
            let [xx, xy, yy] = hooke(body.plane.lame(poisson), gradients);
            let zz = match body.plane {
                Plane::Strain => poisson * (xx + yy),
                Plane::Stress => 0.0,
            };
            Stress { xx, yy, xy, zz }
        };
        Ok(gradients.into_iter().zip(points).map(stress).collect())
    }

    /// The weighted sum of the stresses of other solutions, whose meshes are no finer.
    fn mean_over(&self, points: &[(f64, Solution)], triangle: Triangle) -> Result<Vec<Stress>> {
        let (mesh, mut sums) = (
            self.solution.mesh(),
            vec![Stress::default(); self.points.len()],
        );
        for (weight, own) in points {
            let stresses = if own.mesh().triangle_count() == mesh.triangle_count() {
                let sampled = Sampled {
                    solution: own,
                    points: self.points.clone(),
                    shapes: self.shapes.clone(),
                };
                sampled.stresses_in(triangle)?
            } else {
                let holder = own.mesh().locate(mesh.centroid(triangle))?.0;
                let within = |&at: &[f64; 3]| {
                    let point = geometry::from_barycentric(at, mesh.corner_points(triangle));
                    geometry::barycentric(point, own.mesh().corner_points(holder))
                };
                own.sampled_at(&Vec::from_iter(self.points.iter().map(within)))
                    .stresses_in(holder)?
            };
            for (sum, own) in sums.iter_mut().zip(stresses) {
                sum.xx += weight * own.xx;
                sum.yy += weight * own.yy;
                sum.xy += weight * own.xy;
                sum.zz += weight * own.zz;
            }
        }
        Ok(sums)
    }
}
