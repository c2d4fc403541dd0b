//! Finds the places where surfaces were meant to share a curve, and each has its own.

use std::collections::HashMap;

use tifiss_core::mesh::{Mesh, Point, Triangle};

/// Two edges face each other across a seam if the gap is below this share of the shorter one's length.
const NARROW: f64 = 1e-2;

/// A point where the boundaries of two separate pieces coincide. The two sides of a crack belong to one piece.
pub(super) fn between_pieces(mesh: &Mesh) -> Option<Point> {
    let pieces = pieces(mesh);
    let [low, high] = mesh.bounds();
    let grain = 1e-8 * (high[0] - low[0]).max(high[1] - low[1]);
    let mut seen = HashMap::new();
    mesh.boundary().find_map(|(edge, _)| {
        let (at, piece) = (mesh.midpoint(edge), pieces[mesh.neighbours(edge).0.index()]);
        let cell = [0, 1].map(|k| ((at[k] - low[k]) / grain).round() as i64);
        let other = seen.insert(cell, piece)?;
        (other != piece).then_some(at)
    })
}

/// For each triangle, the first of those that it is connected with.
fn pieces(mesh: &Mesh) -> Vec<Option<Triangle>> {
    let mut pieces = vec![None; mesh.triangle_count()];
    for first in mesh.triangles() {
        let mut pending = vec![first];
        while let Some(triangle) = pending.pop() {
            if pieces[triangle.index()].is_none() {
                pieces[triangle.index()] = Some(first);
                for (one, other) in mesh.sides(triangle).map(|edge| mesh.neighbours(edge)) {
                    pending.push(one);
                    pending.extend(other);
                }
            }
        }
    }
    pieces
}

/// A point where two parts of the boundary touch or nearly so, unless groups name them both.
pub(super) fn unnamed(mesh: &Mesh) -> Option<Point> {
    let side = |(edge, label)| Side::new(mesh.ends(edge).map(|end| mesh.point(end)), label != 0);
    let mut sides: Vec<_> = mesh.boundary().map(side).collect();
    sides.sort_by(|s, t| s.span[0].total_cmp(&t.span[0]));
    sides.iter().enumerate().find_map(|(place, side)| {
        let nearby = sides[place + 1..]
            .iter()
            .take_while(|other| other.span[0] <= side.span[1]);
        nearby
            .filter(|other| !(side.is_named && other.is_named))
            .find_map(|other| side.meets(other).or_else(|| other.meets(side)))
    })
}

/// A boundary edge, with the domain on its left.
struct Side {
    midpoint: Point,
    direction: [f64; 2],
    length: f64,
    /// Its shadow on a slanted line. The slant keeps the many edges of a level or upright side apart.
    span: [f64; 2],
    is_named: bool,
}

impl Side {
    fn new([a, b]: [Point; 2], is_named: bool) -> Self {
        let step = [b[0] - a[0], b[1] - a[1]];
        let length = dot(step, step).sqrt();
        let [from, to] = [a, b].map(|end| dot(end, [0.8, 0.6]));
        Self {
            midpoint: [0, 1].map(|k| (a[k] + b[k]) / 2.0),
            direction: step.map(|part| part / length),
            length,
            span: [
                from.min(to) - NARROW * length,
                from.max(to) + NARROW * length,
            ],
            is_named,
        }
    }

    /// The other's midpoint, if that lies on this side or just outside it. Just inside is a thin part of the domain.
    fn meets(&self, other: &Self) -> Option<Point> {
        let offset = [0, 1].map(|k| other.midpoint[k] - self.midpoint[k]);
        let along = dot(offset, self.direction);
        let gap =
            dot(offset, [self.direction[1], -self.direction[0]]) / self.length.min(other.length);
        let is_opposite = dot(self.direction, other.direction) < 0.0;
        let is_beside = along.abs() <= self.length / 2.0;
        (is_opposite && is_beside && (-1e-8..NARROW).contains(&gap)).then_some(other.midpoint)
    }
}

fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}
