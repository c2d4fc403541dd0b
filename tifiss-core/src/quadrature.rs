//! Quadrature on the triangle, in barycentric coordinates, and on the interval.
//!
//! ```
//! use tifiss_core::mesh::Shape;
//! use tifiss_core::quadrature::Rule;
//!
//! let (mesh, rule) = (Shape::UnitSquare.mesh(2)?, Rule::of_order(5)?);
//! let on_triangle = |triangle| rule.integrate(&mesh, triangle, |[x, y], _| x * x * y * y * y);
//! let integral: f64 = mesh.triangles().map(on_triangle).sum();
//! assert!((integral - 1.0 / 12.0).abs() < 1e-15);
//! # Ok::<(), tifiss_core::Error>(())
//! ```

use crate::error::{Error, Result};
use crate::geometry::{self, Point};
use crate::mesh::{Mesh, Triangle};

/// The highest order of a rule.
pub const HIGHEST_ORDER: usize = 100;

/// Points inside a triangle, with positive weights that sum to 1.
#[derive(Clone, Debug)]
pub struct Rule {
    pub(crate) points: Vec<[f64; 3]>,
    pub(crate) weights: Vec<f64>,
}

impl Rule {
    /// A rule that is exact for polynomials up to this degree.
    pub fn of_order(order: usize) -> Result<Self> {
        Ok(match checked(order)? {
            3 | 4 => Self::six_points(),
            5 => Self::seven_points(),
            7..=9 => Self::nineteen_points(),
            _ => Self::conical(order.div_ceil(2) + 1),
        })
    }

    /// Each point in barycentric coordinates, with its weight.
    pub fn points(&self) -> impl ExactSizeIterator<Item = ([f64; 3], f64)> {
        self.points
            .iter()
            .copied()
            .zip(self.weights.iter().copied())
    }

    /// The integral over a triangle of a function, which gets each point's position and barycentric coordinates.
    pub fn integrate(
        &self,
        mesh: &Mesh,
        triangle: Triangle,
        mut function: impl FnMut(Point, [f64; 3]) -> f64,
    ) -> f64 {
        let corners = mesh.corner_points(triangle);
        let terms = self
            .points()
            .map(|(at, weight)| weight * function(geometry::from_barycentric(at, corners), at));
        mesh.area(triangle) * terms.sum::<f64>()
    }

    /// Exact for degree 4.
    pub(crate) fn six_points() -> Self {
        let mut rule = Self {
            points: Vec::new(),
            weights: Vec::new(),
        };
        let (root, spread) = (
            (38.0 - 44.0 * 0.4_f64.sqrt()).sqrt(),
            (213_125.0 - 53_320.0 * 10_f64.sqrt()).sqrt(),
        );
        for sign in [1.0, -1.0] {
            let a = (8.0 - 10_f64.sqrt() + sign * root) / 18.0;
            rule.add_rotations([a, a, 1.0 - 2.0 * a], (620.0 + sign * spread) / 3720.0);
        }
        rule
    }

    /// The product of two rules on (0, 1): one for the distance from corner 0, and one along the opposite side.
    /// The first has each point as that distance and its complement, so that either may be tiny.
    pub(crate) fn collapsed(outwards: &[([f64; 2], f64)], along: &[(f64, f64)]) -> Self {
        let ray = |&([u, rest], weight): &([f64; 2], f64)| {
            along
                .iter()
                .map(move |&(v, other)| ([rest, u * (1.0 - v), u * v], 2.0 * u * weight * other))
        };
        let (points, weights) = outwards.iter().flat_map(ray).unzip();
        Self { points, weights }
    }

    /// Gauss–Legendre rules of `count` points each way, exact for degree 2·`count` − 2.
    pub(crate) fn conical(count: usize) -> Self {
        let gauss = unit_gauss(count);
        let outwards: Vec<_> = gauss
            .iter()
            .map(|&(u, weight)| ([u, 1.0 - u], weight))
            .collect();
        Self::collapsed(&outwards, &gauss)
    }

    /// Exact for degree 5.
    pub(crate) fn seven_points() -> Self {
        let root = 15_f64.sqrt();
        let orbits = [-root, root].map(|root| ((6.0 + root) / 21.0, (155.0 + root) / 1200.0));
        Self::symmetric(9.0 / 40.0, &orbits)
    }

    /// Exact for degree 9.
    #[allow(
        clippy::excessive_precision,
        reason = "the digits are the published ones"
    )]
    pub(crate) fn nineteen_points() -> Self {
        let mut rule = Self::symmetric(
            0.097_135_796_282_798_84,
            &[
                (0.489_682_519_198_737_63, 0.031_334_700_227_139_07),
                (0.437_089_591_492_936_64, 0.077_827_541_004_774_28),
                (0.188_203_535_619_032_73, 0.079_647_738_927_210_25),
                (0.044_729_513_394_452_71, 0.025_577_675_658_698_03),
            ],
        );
        let (a, b) = (0.036_838_412_054_736_29, 0.221_962_989_160_765_7);
        for point in [[a, b, 1.0 - a - b], [b, a, 1.0 - a - b]] {
            rule.add_rotations(point, 0.043_283_539_377_289_38);
        }
        rule
    }

    fn symmetric(centroid: f64, orbits: &[(f64, f64)]) -> Self {
        let mut rule = Self {
            points: vec![[1.0 / 3.0; 3]],
            weights: vec![centroid],
        };
        for &(a, weight) in orbits {
            rule.add_rotations([a, a, 1.0 - 2.0 * a], weight);
        }
        rule
    }

    fn add_rotations(&mut self, [a, b, c]: [f64; 3], weight: f64) {
        self.points.extend([[a, b, c], [b, c, a], [c, a, b]]);
        self.weights.extend([weight; 3]);
    }

    /// This rule on each of some equally large parts of the triangle, one part after the other.
    pub(crate) fn on_parts(&self, parts: &[[[f64; 3]; 3]]) -> Self {
        let points = parts
            .iter()
            .flat_map(|part| self.points.iter().map(|&point| blend(point, part)));
        let weights = parts.iter().flat_map(|_| {
            self.weights
                .iter()
                .map(|weight| weight / parts.len() as f64)
        });
        Self {
            points: points.collect(),
            weights: weights.collect(),
        }
    }

    /// Four points on each half of each side in turn. The weights of each side sum to 1.
    pub(crate) fn on_sides() -> Self {
        let along = |side| {
            on_halves(4)
                .into_iter()
                .map(move |(t, weight)| (on_side(side, t), weight))
        };
        let (points, weights) = (0..3).flat_map(along).unzip();
        Self { points, weights }
    }
}

/// The Gauss–Legendre points of (0, 1) that are exact up to this degree, with weights that sum to 1.
pub fn on_interval(order: usize) -> Result<Vec<(f64, f64)>> {
    Ok(unit_gauss(checked(order)? / 2 + 1))
}

fn checked(order: usize) -> Result<usize> {
    if order <= HIGHEST_ORDER {
        return Ok(order);
    }
    Err(Error::argument(
        "the order of a rule",
        format!("is {order}; it must be at most {HIGHEST_ORDER}"),
    ))
}

/// The combination of three points, all in barycentric coordinates.
pub(crate) fn blend(weights: [f64; 3], [a, b, c]: &[[f64; 3]; 3]) -> [f64; 3] {
    [0, 1, 2].map(|k| weights[0] * a[k] + weights[1] * b[k] + weights[2] * c[k])
}

/// The point a fraction `t` of the way along a side, counter-clockwise.
pub(crate) fn on_side(side: usize, t: f64) -> [f64; 3] {
    let mut point = [0.0, 1.0 - t, t];
    point.rotate_right(side);
    point
}

/// Gauss–Legendre on each half of (0, 1).
pub(crate) fn on_halves(count: usize) -> Vec<(f64, f64)> {
    let half = |centre: f64| {
        gauss_legendre(count)
            .into_iter()
            .map(move |(t, weight)| (centre + t / 4.0, weight / 2.0))
    };
    half(0.25).chain(half(0.75)).collect()
}

/// The Gauss–Legendre points of (0, 1), with their weights.
pub(crate) fn unit_gauss(count: usize) -> Vec<(f64, f64)> {
    gauss_legendre(count)
        .into_iter()
        .map(|(t, weight)| ((t + 1.0) / 2.0, weight))
        .collect()
}

/// The Gauss–Legendre points of (−1, 1) in ascending order, with weights that sum to 1.
pub(crate) fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let value_and_slope = |t: f64| legendre(count, t);
    let point = |k: usize| {
        let guess = -libm::cos(std::f64::consts::PI * (k as f64 + 0.75) / (n + 0.5));
        let t = (0..6).fold(guess, |t, _| {
            let (value, slope) = value_and_slope(t);
            t - value / slope
        });
        let slope = value_and_slope(t).1;
        (t, 1.0 / ((1.0 - t * t) * slope * slope))
    };
    (0..count).map(point).collect()
}

/// The `degree` + 1 Gauss–Lobatto points of [0, 1] in ascending order. They are symmetric to the last bit.
pub(crate) fn lobatto(degree: usize) -> Vec<f64> {
    let n = degree as f64;
    let upper = |k: usize| {
        let guess = -libm::cos(std::f64::consts::PI * k as f64 / n);
        let root = (0..8).fold(guess, |t, _| {
            let (value, slope) = legendre(degree, t);
            t - slope * (1.0 - t * t) / (2.0 * t * slope - n * (n + 1.0) * value)
        });
        if k == degree { 1.0 } else { (root + 1.0) / 2.0 }
    };
    let point = |k: usize| match (2 * k).cmp(&degree) {
        std::cmp::Ordering::Less => 1.0 - upper(degree - k),
        std::cmp::Ordering::Equal => 0.5,
        std::cmp::Ordering::Greater => upper(k),
    };
    (0..=degree).map(point).collect()
}

/// A Legendre polynomial's value and slope inside (−1, 1).
fn legendre(degree: usize, t: f64) -> (f64, f64) {
    let step = |(before, value): (f64, f64), k: f64| {
        (
            value,
            ((2.0 * k + 1.0) * t * value - k * before) / (k + 1.0),
        )
    };
    let (before, value) = (0..degree).map(|k| k as f64).fold((0.0, 1.0), step);
    (value, degree as f64 * (t * value - before) / (t * t - 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_are_exact_up_to_their_order() {
        let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
        for order in 0..=24 {
            let rule = Rule::of_order(order as usize).unwrap();
            let error = |i: i32, j: i32| {
                let sum: f64 = rule
                    .points()
                    .map(|(p, w)| w * p[1].powi(i) * p[2].powi(j))
                    .sum();
                (sum - 2.0 * factorial(i) * factorial(j) / factorial(i + j + 2)).abs()
            };
            assert!(
                (0..=order).all(|i| (0..=order - i).all(|j| error(i, j) < 1e-15)),
                "{order}"
            );
            assert!(order > 9 || error(order + 3, 0) > 1e-9, "{order}");

            let along: f64 = on_interval(order as usize)
                .unwrap()
                .iter()
                .map(|(t, w)| w * t.powi(order))
                .sum();
            assert!(
                (along - 1.0 / f64::from(order + 1)).abs() < 1e-15,
                "{order}"
            );
        }
        assert!(Rule::of_order(HIGHEST_ORDER + 1).is_err());
    }

    #[test]
    fn lobatto_points_are_the_known_ones() {
        let inner = (1.0 + (3.0_f64 / 7.0).sqrt()) / 2.0;
        let expected = [0.0, 1.0 - inner, 0.5, inner, 1.0];
        assert!(
            lobatto(4)
                .iter()
                .zip(expected)
                .all(|(ours, known)| (ours - known).abs() < 1e-15)
        );
    }

    #[test]
    fn gauss_legendre_integrates_its_highest_even_power() {
        for count in [1, 4, 33, 400] {
            let power = 2 * count as i32 - 2;
            let sum: f64 = gauss_legendre(count)
                .iter()
                .map(|(t, weight)| weight * t.powi(power))
                .sum();
            assert!(
                (sum * f64::from(power + 1) - 1.0).abs() < 1e-11,
                "{count} points"
            );
        }
    }
}
