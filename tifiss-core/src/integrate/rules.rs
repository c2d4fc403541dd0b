//! Pairs of rules, whose difference shows the error of the coarser one.

use std::sync::OnceLock;

use crate::element::{lagrange_values, lattice};
use crate::quadrature::{Rule, unit_gauss};

/// The highest degree of the polynomials in an integrand.
const HIGHEST: usize = 10;
/// The distances, in barycentric coordinates, at which a side or a corner is probed for a singularity.
const PROBES: [f64; 3] = [1e-30, 1e-4, 2e-4];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Few points, for the first look at every triangle.
    First,
    Smooth,
    /// For a singularity at corner 0.
    Corner,
    /// For a singularity along side 0.
    Edge,
    /// For a part of a side.
    Side,
    /// For a part of a side with a singularity at its first end.
    End,
    /// No rule, but three points each towards the three sides, and then towards the three corners.
    Probes,
}

impl Kind {
    pub fn is_graded(self) -> bool {
        matches!(self, Self::Corner | Self::Edge | Self::End)
    }
}

/// The points of both rules, the finer one's first.
pub(crate) struct Table {
    /// Each barycentric coordinate at every point.
    pub coordinates: [Vec<f64>; 3],
    pub(super) weights: Vec<f64>,
    /// How many points the finer rule has.
    pub(super) fine: usize,
    /// The nodes at which a polynomial of the integrand is given, and the Lagrange function of each at every point.
    pub nodes: Vec<[f64; 3]>,
    pub shapes: Vec<Vec<f64>>,
}

impl Table {
    /// For an integrand whose polynomials have this degree.
    pub(super) fn of(kind: Kind, degree: usize) -> &'static Self {
        static TABLES: [[OnceLock<Table>; 7]; HIGHEST + 1] =
            [const { [const { OnceLock::new() }; 7] }; HIGHEST + 1];
        TABLES[degree][kind as usize].get_or_init(|| Self::new(rules(kind, degree), degree))
    }

    fn new([fine, coarse]: [Rule; 2], degree: usize) -> Self {
        let (points, lattice) = ([&fine.points[..], &coarse.points].concat(), lattice(degree));
        let (mut shapes, mut values) = (vec![Vec::new(); lattice.len()], Vec::new());
        for &point in &points {
            lagrange_values(degree, point, &mut values);
            shapes
                .iter_mut()
                .zip(&values)
                .for_each(|(shape, &value)| shape.push(value));
        }
        Self {
            coordinates: [0, 1, 2].map(|k| points.iter().map(|point| point[k]).collect()),
            fine: fine.weights.len(),
            weights: [fine.weights, coarse.weights].concat(),
            nodes: lattice
                .iter()
                .map(|node| node.map(|count| f64::from(count) / degree as f64))
                .collect(),
            shapes,
        }
    }

    pub fn len(&self) -> usize {
        self.weights.len()
    }

    pub(super) fn point(&self, q: usize) -> [f64; 3] {
        self.coordinates.each_ref().map(|values| values[q])
    }
}

fn rules(kind: Kind, degree: usize) -> [Rule; 2] {
    // The two graded rules stop at different depths, so a tail that matters shows in their difference.
    let graded = [
        graded(12 + 2 * degree, 160.0),
        graded(10 + 2 * degree, 130.0),
    ];
    let collapsed = |k: usize, ends: fn(f64) -> [f64; 2], along: usize| {
        let outwards: Vec<_> = graded[k]
            .iter()
            .map(|&(u, weight)| (ends(u), weight))
            .collect();
        Rule::collapsed(&outwards, &unit_gauss(along))
    };
    let on_side = |rule: Vec<(f64, f64)>| {
        let (points, weights) = rule
            .into_iter()
            .map(|(t, weight)| ([1.0 - t, t, 0.0], weight))
            .unzip();
        Rule { points, weights }
    };
    // An even count keeps points off the median, which a line through the mesh's vertices often follows.
    let even = (degree + 4).next_multiple_of(2);
    match kind {
        Kind::First if degree == 1 => [Rule::seven_points(), Rule::six_points()],
        Kind::First => [degree + 3, degree + 2].map(Rule::conical),
        Kind::Smooth => [even, even - 2].map(Rule::conical),
        Kind::Corner => [(0, degree + 7), (1, degree + 5)]
            .map(|(k, along)| collapsed(k, |u| [u, 1.0 - u], along)),
        Kind::Edge => [(0, degree + 4), (1, degree + 3)]
            .map(|(k, along)| collapsed(k, |u| [1.0 - u, u], along)),
        Kind::Side => [even + 4, even].map(|count| on_side(unit_gauss(count))),
        Kind::End => graded.map(on_side),
        Kind::Probes => {
            let towards = |feature: usize| {
                PROBES.map(|gap| {
                    let mut point = if feature < 3 {
                        [gap, 0.5 - gap / 2.0, 0.5 - gap / 2.0]
                    } else {
                        [1.0 - gap, gap / 2.0, gap / 2.0]
                    };
                    point.rotate_right(feature % 3);
                    point
                })
            };
            let points: Vec<_> = (0..6).flat_map(towards).collect();
            [
                Rule {
                    weights: vec![0.0; points.len()],
                    points,
                },
                Rule {
                    points: Vec::new(),
                    weights: Vec::new(),
                },
            ]
        }
    }
}

/// A rule on (0, 1) for powers u^α of any α above −1: Gauss–Legendre in log(1 − log u), down to u = exp(−`depth`).
fn graded(count: usize, depth: f64) -> Vec<(f64, f64)> {
    let length = libm::log1p(depth);
    let point = |(t, weight): (f64, f64)| {
        let s = libm::expm1(length * t);
        (libm::exp(-s), weight * length * (1.0 + s) * libm::exp(-s))
    };
    unit_gauss(count).into_iter().map(point).collect()
}
