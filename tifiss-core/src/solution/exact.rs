//! True errors from an exact solution.

use super::Solution;
use crate::element::{Jet, NODES, Subdivision};
use crate::error::{Datum, Error, Result};
use crate::expression::Expression;
use crate::geometry;
use crate::mesh::{Point, Triangle};
use crate::parallel;
use crate::problem::{Field, Goal};
use crate::quadrature::{Rule, blend};

/// A part of a triangle is cut into four until two rules agree to this fraction of the triangle's integral.
const AGREEMENT: f64 = 1e-4;
const DEEPEST: usize = 120;

/// A known solution with its gradient. It may be singular at vertices.
#[derive(Clone, Debug)]
pub struct Exact {
    value: Field,
    gradient: [Field; 2],
}

impl From<Expression> for Exact {
    fn from(value: Expression) -> Self {
        Self {
            gradient: value.gradient(),
            value: value.into(),
        }
    }
}

/// At one point: the values of some fields, then u − u_h with its gradient, and the size of u_h's own.
struct Sample<'a> {
    data: &'a [f64],
    error: [f64; 3],
    size: [f64; 3],
}

impl Exact {
    /// The function and its derivatives by x and y.
    pub fn new(value: impl Into<Field>, by_x: impl Into<Field>, by_y: impl Into<Field>) -> Self {
        Self {
            value: value.into(),
            gradient: [by_x.into(), by_y.into()],
        }
    }

    /// The energy norm of u − u_h.
    pub fn energy_error(&self, solution: &Solution) -> Result<f64> {
        let data = solution
            .problem
            .diffusion
            .entries()
            .map(|entry| (entry, Datum::Diffusion));
        let square = self.integrate(
            solution,
            &data,
            |Sample {
                 data: a,
                 error,
                 size,
             }| {
                let energy = |[_, x, y]: [f64; 3]| a[0] * x * x + 2.0 * a[1] * x * y + a[2] * y * y;
                (energy(error), 1e-20 * energy(size))
            },
        )?;
        Ok(square.max(0.0).sqrt())
    }

    /// |G(u) − G(u_h)|.
    pub fn goal_error(&self, solution: &Solution, goal: &Goal) -> Result<f64> {
        let (load, [p, q]) = (&goal.load, goal.load.flux.clone());
        let data = [
            (load.source.clone(), load.names[0]),
            (p, load.names[1]),
            (q, load.names[1]),
        ];
        let error = self.integrate(
            solution,
            &data,
            |Sample {
                 data: w,
                 error,
                 size,
             }| {
                let noise = 1e-13 * (0..3).map(|k| (w[k] * size[k]).abs()).sum::<f64>();
                (w[0] * error[0] - w[1] * error[1] - w[2] * error[2], noise)
            },
        )?;
        Ok(error.abs())
    }

    /// Integrates adaptively. The integrand comes with the size of its rounding errors.
    fn integrate(
        &self,
        solution: &Solution,
        data: &[(Field, Datum); 3],
        integrand: impl Fn(Sample) -> (f64, f64) + Sync,
    ) -> Result<f64> {
        if solution.random().is_some() {
            return Err(Error::argument(
                "exact",
                "is for deterministic problems only; use a reference solution",
            ));
        }
        let (mesh, basis) = (solution.mesh(), solution.element().basis());
        let (fine, coarse) = (Rule::nineteen_points(), Rule::seven_points());
        let points = [&fine.points[..], &coarse.points].concat();
        let tabulate = |part: &[[f64; 3]; 3]| {
            points
                .iter()
                .map(|&point| basis.at(blend(point, part)))
                .collect::<Vec<_>>()
        };
        let whole = [NODES[0], NODES[1], NODES[2]];
        let on_whole = tabulate(&whole);

        // Both rules' means, the mean size and the mean noise, on a part with these corners.
        let means =
            |triangle: Triangle, corners: [Point; 3], shapes: &[Vec<Jet>]| -> Result<[f64; 4]> {
                let at: Vec<_> = points
                    .iter()
                    .map(|&point| geometry::from_barycentric(point, corners))
                    .collect();
                let exact = [&self.value, &self.gradient[0], &self.gradient[1]]
                    .map(|field| (field, Datum::Exact));
                let fields = exact
                    .into_iter()
                    .chain(data.iter().map(|(field, datum)| (field, *datum)));
                let values: Vec<_> = fields
                    .map(|(f, datum)| f.sample_points(datum, &at, mesh.region(triangle)))
                    .collect::<Result<_>>()?;
                let mut means = [0.0; 4];
                for (q, weight) in fine.weights.iter().chain(&coarse.weights).enumerate() {
                    let (value, [x, y]) = solution.value_and_gradient(triangle, &shapes[q], 0);
                    let (size, data) = ([value, x, y], [3, 4, 5].map(|k| values[k][q]));
                    let (term, noise) = integrand(Sample {
                        data: &data,
                        error: [0, 1, 2].map(|k| values[k][q] - size[k]),
                        size,
                    });
                    means[usize::from(q >= fine.weights.len())] += weight * term;
                    means[2] += weight * term.abs() / 2.0;
                    means[3] += weight * noise;
                }
                Ok(means)
            };
        let over = |triangle: Triangle| -> Result<f64> {
            let (mut sum, mut allowed) = (0.0, None);
            let mut pending = vec![(whole, mesh.corner_points(triangle), 0)];
            while let Some((part, corners, depth)) = pending.pop() {
                let own = (depth > 0).then(|| tabulate(&part));
                let [fine, coarse, size, noise] =
                    means(triangle, corners, own.as_ref().unwrap_or(&on_whole))?;
                let share = 0.25_f64.powi(depth as i32);
                let allowed = *allowed.get_or_insert(AGREEMENT * size + noise);
                let is_tiny = geometry::distance(corners[0], corners[1])
                    < 1e-11 * (corners[0][0].abs() + corners[0][1].abs());
                if share * (fine - coarse).abs() <= allowed || is_tiny || depth == DEEPEST {
                    sum += share * fine;
                } else {
                    let place = |node: [f64; 3]| {
                        [0, 1].map(|k| (0..3).map(|i| node[i] * corners[i][k]).sum())
                    };
                    let child = |nodes: [[f64; 3]; 3]| {
                        (
                            nodes.map(|node| blend(node, &part)),
                            nodes.map(place),
                            depth + 1,
                        )
                    };
                    pending.extend(Subdivision::Red.parts().map(child));
                }
            }
            Ok(sum * mesh.area(triangle))
        };
        let sums = parallel::pieces(mesh.triangle_count(), |range| {
            range.map(|t| over(Triangle(t as u32))).sum::<Result<f64>>()
        });
        Some(sums.into_iter().sum::<Result<f64>>()?)
            .filter(|sum| sum.is_finite())
            .ok_or(Error::Arithmetic("the true error overflows"))
    }
}
