//! The neighbours' flux through the sides of each triangle, which the local estimator takes the mean of.

use std::collections::HashMap;
use std::ops::Range;

use super::gradients::{Vector, weighted_sum};
use super::level::Level;
use super::neighbour::Neighbour;
use super::terms::Terms;
use crate::element::{Basis, lagrange_values};
use crate::error::{Datum, Result};
use crate::geometry::{self, Point};
use crate::mesh::Triangle;
use crate::quadrature::{blend, on_side};

/// How many stretches have a term sampled at once.
const BATCH: usize = 64;

/// A side of the smaller triangle of a pair that lies on a side of ours.
struct Stretch {
    pair: [usize; 2],
    /// Our side, and the fractions of it at which the stretch begins and ends.
    side: usize,
    fractions: [f64; 2],
    /// The smaller triangle, and its side.
    corners: [Point; 3],
    own_side: usize,
}

/// ∫ q·n ψ for the triangles in some roots.
pub(super) fn outflows(
    level: &Level,
    roots: Range<usize>,
    bubbles: Basis,
    neighbours: &[Neighbour],
    terms: &Terms,
) -> Result<Vec<f64>> {
    let (triangles, per_side) = (level.leaves.within(roots.clone()), bubbles.per_side());
    let (fractions, weights) = bubbles.side_rule();
    let mut outflows = vec![0.0; triangles.len() * 3 * per_side];
    // The weighted values of a side's bubbles at the points of a stretch. Few stretches differ.
    let mut traces: HashMap<[u64; 2], Vec<f64>> = HashMap::new();
    let traces_on = |[from, to]: [f64; 2]| {
        let at = |(&t, &weight): (&f64, &f64)| {
            let jets = bubbles.at(on_side(0, from + t * (to - from))).into_iter();
            jets.take(per_side).map(move |jet| weight * jet.value)
        };
        fractions.iter().zip(&weights).flat_map(at).collect()
    };
    let mut shapes = Vec::new();
    for neighbour in neighbours {
        let other = &neighbour.level;
        let (degree, size) = (other.gradients().degree, other.gradients().len());
        let region = |stretch: &Stretch| level.leaves.mesh.regions[stretch.pair[0]];
        let stretches = stretches(level, other, roots.clone());
        let in_one_region = stretches.chunk_by(|a, b| region(a) == region(b));
        for batch in in_one_region.flat_map(|run| run.chunks(BATCH)) {
            let points: Vec<_> = batch
                .iter()
                .flat_map(|own| own.points(&fractions))
                .collect();
            let datum = Datum::Term(neighbour.m);
            let values =
                terms.fields[neighbour.m - 1].sample_points(datum, &points, region(&batch[0]))?;
            for (stretch, values) in batch.iter().zip(values.chunks(fractions.len())) {
                let [t, s] = stretch.pair;
                let outer = other.leaves.mesh.corner_points(Triangle(s as u32));
                let map = stretch
                    .corners
                    .map(|corner| geometry::barycentric(corner, outer));
                let traces = traces
                    .entry(stretch.fractions.map(f64::to_bits))
                    .or_insert_with(|| traces_on(stretch.fractions));
                let (first, normal) = (3 * (t - triangles.start) + stretch.side, stretch.normal());
                let out = &mut outflows[first * per_side..][..per_side];
                for ((&at, value), traces) in
                    fractions.iter().zip(values).zip(traces.chunks(per_side))
                {
                    lagrange_values(
                        degree,
                        blend(on_side(stretch.own_side, at), &map),
                        &mut shapes,
                    );
                    let [x, y] = weighted_sum(&shapes, &neighbour.along(0)[s * size..]);
                    let flow = neighbour.factor * value * (x * normal[0] + y * normal[1]);
                    out.iter_mut()
                        .zip(traces)
                        .for_each(|(out, trace)| *out += flow * trace);
                }
            }
        }
    }
    Ok(outflows)
}

fn stretches(level: &Level, other: &Level, roots: Range<usize>) -> Vec<Stretch> {
    let (mesh, mut stretches) = (&level.leaves.mesh, Vec::new());
    for pair @ [t, s] in level.leaves.pairs(&other.leaves, roots) {
        let outer = mesh.corner_points(Triangle(t as u32));
        let corners = match other.leaves.mesh.depths[s].saturating_sub(mesh.depths[t]) {
            0 => outer,
            _ => other.leaves.mesh.corner_points(Triangle(s as u32)),
        };
        // These are binary fractions, but for rounding that is far below the smaller triangle's size.
        let generations = other.leaves.mesh.depths[s].saturating_sub(mesh.depths[t]);
        let scale = 2_f64.powi(i32::from(generations.div_ceil(2)));
        let within = corners.map(|corner| {
            geometry::barycentric(corner, outer)
                .map(|lambda| (lambda * scale).round().abs() / scale)
        });
        for (side, own_side) in (0..9).map(|k| (k / 3, k % 3)) {
            let ends = [1, 2].map(|step| within[(own_side + step) % 3]);
            if ends.iter().all(|end| end[side] == 0.0) {
                stretches.push(Stretch {
                    pair,
                    side,
                    fractions: ends.map(|end| end[(side + 2) % 3]),
                    corners,
                    own_side,
                });
            }
        }
    }
    stretches
}

impl Stretch {
    /// Each a hair inside, far enough to clear rounding in the position of an interface.
    fn points(&self, fractions: &[f64]) -> impl Iterator<Item = Point> {
        let [a, b, c] = self.corners;
        let height =
            geometry::turn(a, b, c) / (geometry::distance(a, b) + geometry::distance(a, c));
        let inset = ((a[0].abs() + a[1].abs()) * 1e-11 / height).clamp(1e-10, 1e-2);
        fractions.iter().map(move |&t| {
            let at = on_side(self.own_side, t).map(|lambda| lambda + inset * (1.0 / 3.0 - lambda));
            geometry::from_barycentric(at, self.corners)
        })
    }

    /// Outwards, and as long as the stretch.
    fn normal(&self) -> Vector {
        let [from, to] = [1, 2].map(|step| self.corners[(self.own_side + step) % 3]);
        [to[1] - from[1], from[0] - to[0]]
    }
}
