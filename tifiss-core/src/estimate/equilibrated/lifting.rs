//! Bounds the energy of an extension of g − g_h from a Dirichlet side into its triangle.
//!
//! The difference is a sum over levels: g's interpolant of a high degree on the side less g_h, those on its halves less
//! that, and so on. Each term vanishes at the ends of its interval. It is extended into a scaled copy of the triangle
//! along the rays from the opposite corner, with the best power of the distance. That takes no derivative of g, and
//! converges for any power singularity.

use super::remainder::Extremes;
use crate::element::legendre;
use crate::error::{Error, Result};
use crate::geometry::{self, show};
use crate::memo::Memo;
use crate::problem::RuledSide;
use crate::quadrature::{lobatto, unit_gauss};
use crate::solution::Solution;

/// An interval is not halved once its term is this share of all so far.
const TOLERANCE: f64 = 1e-4;
/// The most levels, and the most intervals in one.
const LEVELS: usize = 48;
const INTERVALS: usize = 1 << 14;
/// A series that is cut short must have fallen to this share over its second half.
const DECAY: f64 = 0.5;
/// Data that differ by this share of the solution's size are taken to be the same.
const MISFIT: f64 = 1e-8;

pub(super) struct Lifting {
    pub norm: f64,
    /// The means of g − g_h times the Legendre polynomials up to the element's degree.
    pub moments: Vec<f64>,
    /// About the largest size of g − g_h.
    pub height: f64,
}

/// Polynomials on (0, 1) of an even degree, by their values at the Gauss–Lobatto points.
struct Tables {
    nodes: Vec<f64>,
    /// The Lagrange functions of the element at these nodes; and these nodes' own at those of each half.
    of_element: Vec<Vec<f64>>,
    on_halves: [Vec<Vec<f64>>; 2],
    /// For each Gauss point: it, its weight, and the values and derivatives of the Lagrange functions.
    gauss: Vec<(f64, f64, [Vec<f64>; 2])>,
}

/// The values and the derivatives of the Lagrange functions of some nodes.
fn lagrange(nodes: &[f64], t: f64) -> [Vec<f64>; 2] {
    let function = |&own: &f64| {
        nodes
            .iter()
            .filter(|&&other| other != own)
            .fold((1.0, 0.0), |(value, slope), other| {
                (
                    value * (t - other) / (own - other),
                    (slope * (t - other) + value) / (own - other),
                )
            })
    };
    let (values, slopes) = nodes.iter().map(function).unzip();
    [values, slopes]
}

impl Tables {
    fn new(degree: usize) -> Self {
        let nodes = lobatto((degree + 4).next_multiple_of(2));
        let at_nodes = |of: &[f64], from: f64, length: f64| {
            nodes
                .iter()
                .map(|t| lagrange(of, from + length * t)[0].clone())
                .collect()
        };
        Self {
            of_element: at_nodes(&lobatto(degree), 0.0, 1.0),
            on_halves: [0.0, 0.5].map(|from| at_nodes(&nodes, from, 0.5)),
            gauss: unit_gauss(nodes.len())
                .into_iter()
                .map(|(t, weight)| (t, weight, lagrange(&nodes, t)))
                .collect(),
            nodes,
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values
        .into_iter()
        .fold(0.0, |most, value| most.max(value.abs()))
}

/// Some values less an interpolant through others, without the rounding of a large constant.
fn less_interpolant(values: &[f64], shapes: &[Vec<f64>], known: &[f64]) -> Vec<f64> {
    let rise = |shapes: &[f64]| {
        shapes
            .iter()
            .zip(known)
            .map(|(shape, own)| shape * (own - known[0]))
            .sum::<f64>()
    };
    values
        .iter()
        .zip(shapes)
        .map(|(value, shapes)| value - known[0] - rise(shapes))
        .collect()
}

fn jump(side: &RuledSide, fraction: f64) -> Error {
    Error::NoBound(format!(
        "{} jumps near {}, or is too rough there, so the solution may have no finite energy; make the Dirichlet data \
         continuous",
        side.name,
        show(side.point(fraction))
    ))
}

/// `None` if g is its interpolant but for rounding. `size` is the solution's largest value.
pub(super) fn lift(
    solution: &Solution,
    side: &RuledSide,
    metric: [f64; 3],
    extremes: Extremes,
    size: f64,
) -> Result<Option<Lifting>> {
    static TABLES: Memo<usize, (Vec<f64>, Tables)> = Memo::new();
    let degree = solution.element().degree();
    let (fractions, tables) = TABLES.get(degree, || (lobatto(degree), Tables::new(degree)));
    let constant = side
        .datum
        .constant_in(&[solution.mesh().region(side.triangle())]);
    let known = constant.map_or_else(
        || side.values(fractions),
        |value| Ok(vec![value; degree + 1]),
    )?;
    for ((node, datum), &t) in solution
        .space
        .nodes()
        .on_side(side.side)
        .zip(&known)
        .zip(fractions)
    {
        if (solution.values.row(node)[0] + solution.offset - datum).abs() > MISFIT * size {
            return Err(jump(side, t));
        }
    }
    if constant.is_some() {
        return Ok(None);
    }

    let [a, b, c] = metric.map(|entry| entry * extremes.diffusion[1]);
    let [across, start, end] = [0, 1, 2].map(|k| [a + 2.0 * b + c, a, c][(side.local() + k) % 3]);
    let mass = extremes.reaction * solution.mesh().area(side.triangle());
    let mut lifting = Lifting {
        norm: 0.0,
        moments: vec![0.0; degree + 1],
        height: 0.0,
    };
    let mut energy = |term: &[f64], from: f64, length: f64| {
        let (mut square, mut along) = (0.0, 0.0);
        for (t, weight, [values, slopes]) in &tables.gauss {
            let value = dot(values, term);
            square += weight * value * value;
            along += weight
                * dot(slopes, term).powi(2)
                * (t * start + (1.0 - t) * end - t * (1.0 - t) * across);
            for (out, function) in lifting.moments.iter_mut().zip(legendre(from + length * t)) {
                *out += length * weight * value * function;
            }
        }
        // With the power n, the mean of the squared extension is `square` over n + 1.
        let mass = mass * length * length;
        let power = ((along + mass * square) / (across * square)).sqrt();
        (power + 1.0) * across * square + along / power + mass * square / (power + 1.0)
    };

    let values = side.values(&tables.nodes)?;
    let [from, to] = [0.0, 1.0].map(|t| side.point(t));
    let grain = f64::EPSILON * largest([from, to].concat()) / geometry::distance(from, to);
    let noise = 32.0
        * (f64::EPSILON * size.max(largest(values.iter().copied()))
            + grain * largest(values.iter().map(|value| value - values[0])));
    let mut intervals = vec![(
        0.0,
        less_interpolant(&values, &tables.of_element, &known),
        values,
    )];
    let (mut length, mut norms, mut total, mut height) = (1.0, Vec::new(), 0.0, 0.0);
    loop {
        let mut squares = Vec::new();
        for (from, term, _) in &intervals {
            let is_seen = largest(term.iter().copied()) > noise;
            squares.push(if is_seen {
                energy(term, *from, length)
            } else {
                0.0
            });
        }
        let (norm, level_height) = (
            squares.iter().sum::<f64>().sqrt(),
            largest(intervals.iter().flat_map(|own| own.1.iter().copied())),
        );
        norms.push(norm);
        (total, height) = (total + norm, height + level_height);
        let worst = (0..squares.len())
            .max_by(|&i, &j| squares[i].total_cmp(&squares[j]))
            .map_or(0.0, |k| intervals[k].0);
        // The whole side is always halved, since its nodes may miss what lies between them.
        let mut squares = squares.into_iter();
        intervals.retain(|_| {
            squares
                .next()
                .is_some_and(|square| length == 1.0 || square.sqrt() > TOLERANCE * total)
        });
        if intervals.is_empty() {
            total += norm;
            break;
        }
        if norms.len() == LEVELS || intervals.len() > INTERVALS || length < 1e3 * grain {
            let steps = norms.len() / 2;
            let fall = norm / largest(norms[..norms.len() - steps].iter().rev().take(3).copied());
            // On a side that is hardly longer than the rounding of its ends, nothing more can be seen.
            if fall > DECAY && level_height > MISFIT * size && steps > 4 {
                return Err(jump(side, worst));
            }
            let ratio = libm::pow(fall.min(DECAY), 1.0 / steps.max(1) as f64);
            total += norm / (1.0 - ratio);
            break;
        }
        length /= 2.0;
        let starts = || intervals.iter().flat_map(|own| [own.0, own.0 + length]);
        let fractions: Vec<_> = starts()
            .flat_map(|from| tables.nodes.iter().map(move |t| from + length * t))
            .collect();
        let values = side.values(&fractions)?;
        let half = |(k, (from, values)): (usize, (f64, &[f64]))| {
            (
                from,
                less_interpolant(values, &tables.on_halves[k % 2], &intervals[k / 2].2),
                values.to_vec(),
            )
        };
        intervals = starts()
            .zip(values.chunks(tables.nodes.len()))
            .enumerate()
            .map(half)
            .collect();
    }
    Ok((total > 0.0).then_some(Lifting {
        norm: total,
        height,
        ..lifting
    }))
}
