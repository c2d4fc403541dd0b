//! Polygons with holes and slits, and the checks that they bound a domain.

mod delaunay;
mod part;
#[cfg(test)]
mod tests;

pub use part::PolygonPart;

use super::build::check_point;
use super::geometry::{self, Contact};
use super::{Mesh, Point, show};
use crate::error::{Error, Result, positive};
use part::Side;

const MOST_TRIANGLES: f64 = 1e6;
const MOST_CORNERS: usize = 10_000;

/// A polygon with holes and slits. Rings may run either way round.
///
/// ```
/// use tifiss_core::mesh::Polygon;
///
/// let cracked = Polygon::new(vec![[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]]).slit(vec![[2.0, 0.5], [1.6, 0.5]]);
/// let mesh = cracked.mesh(0.25)?;
/// assert!((mesh.triangles().map(|t| mesh.area(t)).sum::<f64>() - 2.0).abs() < 1e-12);
/// # Ok::<(), tifiss_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Polygon {
    outline: Vec<Point>,
    holes: Vec<Vec<Point>>,
    slits: Vec<Vec<Point>>,
}

impl Polygon {
    /// The polygon with these corners.
    pub fn new(outline: Vec<Point>) -> Self {
        Self {
            outline,
            holes: Vec::new(),
            slits: Vec::new(),
        }
    }

    /// Cuts out a hole.
    pub fn hole(mut self, corners: Vec<Point>) -> Self {
        self.holes.push(corners);
        self
    }

    /// Cuts along a line through two or more points. It may end on the boundary or on another slit.
    pub fn slit(mut self, points: Vec<Point>) -> Self {
        self.slits.push(points);
        self
    }

    /// A mesh whose edges are about `size` long or shorter.
    ///
    /// No angle is under 28°, except in a triangle whose shortest edge cuts across a corner, from one side to the next,
    /// and at details under a millionth of `size`.
    pub fn mesh(&self, size: f64) -> Result<Mesh> {
        let sides = join(self.sides()?)?;
        self.check_nesting(&sides)?;
        let holes: f64 = self.holes.iter().map(|hole| ring_area(hole)).sum();
        let area = ring_area(&self.outline) - holes;
        let length: f64 = sides
            .iter()
            .map(|side| geometry::distance(side.ends[0], side.ends[1]))
            .sum();
        if 4.0 * area / positive("size", size)?.powi(2) + length / size > MOST_TRIANGLES {
            let message = format!(
                "is {size}, which would give over {MOST_TRIANGLES} coarse triangles; raise it"
            );
            return Err(Error::argument("size", message));
        }
        delaunay::mesh(&sides, size)
    }

    fn sides(&self) -> Result<Vec<Side>> {
        let holes = self
            .holes
            .iter()
            .enumerate()
            .map(|(k, hole)| (hole, PolygonPart::Hole(k)));
        let slits = self
            .slits
            .iter()
            .enumerate()
            .map(|(k, slit)| (slit, PolygonPart::SlitLeft(k)));
        let mut sides = Vec::new();
        for (points, part) in [(&self.outline, PolygonPart::Outer)]
            .into_iter()
            .chain(holes)
            .chain(slits)
        {
            points.iter().try_for_each(|&point| check_point(point))?;
            let count = if part.is_slit() {
                points.len().saturating_sub(1)
            } else {
                points.len()
            };
            let mut own: Vec<_> = ring(points).take(count).filter(|[a, b]| a != b).collect();
            let fewest = if part.is_slit() { 1 } else { 3 };
            if own.len() < fewest {
                return Err(Error::Mesh(format!(
                    "{} needs at least {} different points",
                    part.name(),
                    fewest.max(2)
                )));
            }
            if !part.is_slit() {
                // Neither the direction of a ring nor its first corner may shape the mesh.
                own.iter_mut()
                    .for_each(|ends| ends.sort_by(|&a, &b| geometry::by_position(a, b)));
                own.sort_by(|s, t| {
                    geometry::by_position(s[0], t[0]).then(geometry::by_position(s[1], t[1]))
                });
                if let Some(at) = repeated_corner(&own) {
                    return Err(crossing(part, part, at));
                }
            }
            sides.extend(own.into_iter().map(|ends| Side { ends, part }));
        }
        if sides.len() > MOST_CORNERS {
            return Err(Error::Mesh(format!(
                "the polygon has over {MOST_CORNERS} corners; use a mesh file"
            )));
        }
        Ok(sides)
    }

    fn check_nesting(&self, sides: &[Side]) -> Result<()> {
        for side in sides.iter().filter(|side| side.part != PolygonPart::Outer) {
            let at = geometry::midpoint(side.ends[0], side.ends[1]);
            let inside = |corners: &[Point]| geometry::winding(at, ring(corners)) != 0;
            let mut others = self
                .holes
                .iter()
                .enumerate()
                .filter(|&(k, _)| side.part != PolygonPart::Hole(k));
            if !inside(&self.outline) || others.any(|(_, hole)| inside(hole)) {
                let name = side.part.name();
                return Err(Error::Mesh(format!(
                    "{name} lies outside the domain at {}; move it inside",
                    show(at)
                )));
            }
        }
        Ok(())
    }
}

fn ring(corners: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    (0..corners.len()).map(|k| [corners[k], corners[(k + 1) % corners.len()]])
}

fn ring_area(corners: &[Point]) -> f64 {
    ring(corners)
        .map(|[a, b]| geometry::turn(corners[0], a, b))
        .sum::<f64>()
        .abs()
        / 2.0
}

/// A corner that a ring passes twice.
fn repeated_corner(sides: &[[Point; 2]]) -> Option<Point> {
    let mut ends = sides.as_flattened().to_vec();
    ends.sort_by(|&a, &b| geometry::by_position(a, b));
    ends.windows(3)
        .find(|run| run[0] == run[2])
        .map(|run| run[0])
}

fn crossing(first: PolygonPart, second: PolygonPart, at: Point) -> Error {
    let other = if first == second {
        "itself".into()
    } else {
        second.name()
    };
    Error::Mesh(format!(
        "{} crosses or touches {other} at {}; check the order of the points",
        first.name(),
        show(at)
    ))
}

/// Splits sides where a slit meets them, and refuses every other contact.
fn join(sides: Vec<Side>) -> Result<Vec<Side>> {
    let segments: Vec<_> = sides.iter().map(|side| side.ends).collect();
    let mut stops: Vec<Vec<Point>> = segments.iter().map(|ends| ends.to_vec()).collect();
    geometry::contacts(&segments, |i, j, contact| match contact {
        Contact::Touch(at)
            if sides[i].part != sides[j].part
                && (sides[i].part.is_slit() || sides[j].part.is_slit()) =>
        {
            stops[if segments[i].contains(&at) { j } else { i }].push(at);
            Ok(())
        }
        Contact::Touch(at) | Contact::Cross(at) => Err(crossing(sides[i].part, sides[j].part, at)),
        Contact::Coincide => Err(crossing(sides[i].part, sides[j].part, segments[i][0])),
    })?;
    let mut joined = Vec::new();
    for (side, mut stops) in sides.into_iter().zip(stops) {
        stops.sort_by(|&a, &b| {
            geometry::projection(a, side.ends).total_cmp(&geometry::projection(b, side.ends))
        });
        stops.dedup();
        joined.extend(stops.windows(2).map(|pair| Side {
            ends: [pair[0], pair[1]],
            ..side
        }));
    }
    let segments: Vec<_> = joined.iter().map(|side| side.ends).collect();
    geometry::contacts(&segments, |i, j, _| {
        Err(crossing(joined[i].part, joined[j].part, segments[i][0]))
    })?;
    Ok(joined)
}
