//! From a list of triangles to a checked mesh in canonical order.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::geometry::{self, Contact};
use super::{BoundarySide, Mesh, NO_SIDE, Point, Segment, Triangle, dissect, show};
use crate::error::{Error, Result};

/// Coordinates beyond this size would overflow in areas and energies.
const LARGEST_COORDINATE: f64 = 1e30;

/// Makes a coarse [`Mesh`] from points and triangles.
///
/// Triangles may run either way round, and unused points are dropped. The result is the same however the
/// input is numbered. Two points may share a position: that is how a slit is written. If its sides are
/// divided differently, they must be labelled.
///
/// ```
/// use tifiss_core::mesh::MeshBuilder;
///
/// let mut square = MeshBuilder::new(vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
/// square.triangle([0, 1, 2], 0).triangle([0, 3, 2], 0).label([0, 1], 7);
/// assert_eq!(square.build()?.edge_count(), 5);
/// # Ok::<(), tifiss_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MeshBuilder {
    points: Vec<Point>,
    triangles: Vec<([usize; 3], u32)>,
    labels: HashMap<[usize; 2], u32>,
    curves: HashMap<[usize; 2], u32>,
}

impl MeshBuilder {
    /// A builder with these points and no triangles.
    pub fn new(points: Vec<Point>) -> Self {
        Self {
            points,
            triangles: Vec::new(),
            labels: HashMap::new(),
            curves: HashMap::new(),
        }
    }

    /// Adds a triangle, given as three places in the list of points, to a region.
    pub fn triangle(&mut self, corners: [usize; 3], region: u32) -> &mut Self {
        self.triangles.push((corners, region));
        self
    }

    /// Labels the boundary edge between two points. Other edges ignore their label.
    pub fn label(&mut self, ends: [usize; 2], label: u32) -> &mut Self {
        self.labels.insert(sorted(ends), label);
        self
    }

    /// Makes the inner edge between two points part of a curve, on which a rule that
    /// [names its label](crate::Boundary::labelled) holds. Boundary edges ignore this, and 0 is no label.
    pub fn curve(&mut self, ends: [usize; 2], label: u32) -> &mut Self {
        self.curves.insert(sorted(ends), label);
        self
    }

    /// The mesh, or the reason why these triangles are not one.
    pub fn build(&self) -> Result<Mesh> {
        if self.triangles.is_empty() {
            return Err(Error::Mesh(
                "the mesh has no triangles; mesh the surface, not only its boundary".into(),
            ));
        }
        let triangles: Vec<_> = self
            .triangles
            .iter()
            .map(|&(corners, _)| self.orient(corners))
            .collect::<Result<_>>()?;
        let centroids: Vec<_> = triangles
            .iter()
            .map(|t| geometry::centroid(t.map(|v| self.points[v])))
            .collect();
        let order = dissect::order(&centroids, &self.twins(&triangles)?);
        let triangles: Vec<_> = order.iter().map(|&(t, _)| triangles[t]).collect();

        let mut numbers = vec![None; self.points.len()];
        let mut points = Vec::new();
        let mut number = |vertex: usize| {
            *numbers[vertex].get_or_insert_with(|| {
                points.push(self.points[vertex].map(|value| value + 0.0));
                points.len() as u32 - 1
            })
        };
        let corners = triangles
            .iter()
            .map(|triangle| triangle.map(&mut number))
            .collect();

        let twins = self.twins(&triangles)?;
        let pieces = pieces(&twins);
        let mut segments = Vec::new();
        let mut marked_sides = |is_inner: bool, labels: &HashMap<[usize; 2], u32>| {
            let mut sides = Vec::new();
            for (side, &twin) in twins.as_flattened().iter().enumerate() {
                let [a, b] = ends(&triangles, side);
                let label = labels.get(&sorted([a, b])).copied().unwrap_or(0);
                if is_inner != (twin != NO_SIDE) || is_inner && label == 0 {
                    continue;
                }
                sides.push(BoundarySide {
                    side: side as u32,
                    segment: segments.len() as u32,
                });
                segments.push(Segment {
                    midpoint: geometry::midpoint(self.points[a], self.points[b]),
                    label,
                    piece: pieces[side / 3],
                    is_inner,
                });
            }
            sides
        };
        let boundary = marked_sides(false, &self.labels);
        let curves = marked_sides(true, &self.curves);
        let mesh = Mesh {
            points,
            corners,
            twins,
            depths: order.iter().map(|&(_, depth)| depth).collect(),
            regions: order.iter().map(|&(t, _)| self.triangles[t].1).collect(),
            boundary,
            curves,
            segments: segments.into(),
            edges: Vec::new(),
            first_sides: Vec::new(),
            boxes: OnceLock::new(),
        };
        check_boundary(&mesh)?;
        Ok(mesh.with_edges())
    }

    /// The corners counter-clockwise, with the longest side first.
    fn orient(&self, mut corners: [usize; 3]) -> Result<[usize; 3]> {
        for vertex in corners {
            match self.points.get(vertex) {
                None => {
                    return Err(Error::Mesh(format!(
                        "a triangle uses point {vertex}, which does not exist"
                    )));
                }
                Some(&point) => check_point(point)?,
            }
        }
        let [a, b, c] = corners.map(|vertex| self.points[vertex]);
        let longest = geometry::distance(a, b)
            .max(geometry::distance(b, c))
            .max(geometry::distance(c, a));
        let turn = geometry::turn(a, b, c);
        if turn.abs() <= (1e-12 * longest * longest).max(1e-200) {
            return Err(Error::Mesh(format!(
                "the triangle {}, {}, {} is degenerate: it has no area; mesh the domain again",
                show(a),
                show(b),
                show(c)
            )));
        }
        if turn < 0.0 {
            corners.swap(1, 2);
        }
        let first = geometry::opposite_longest(corners.map(|vertex| self.points[vertex]));
        corners.rotate_left(first);
        Ok(corners)
    }

    fn twins(&self, triangles: &[[usize; 3]]) -> Result<Vec<[u32; 3]>> {
        let mut sides: Vec<_> = (0..3 * triangles.len())
            .map(|side| (sorted(ends(triangles, side)), side))
            .collect();
        sides.sort_unstable();
        let mut twins = vec![[NO_SIDE; 3]; triangles.len()];
        for shared in sides.chunk_by(|a, b| a.0 == b.0) {
            match *shared {
                [_] => {}
                [(_, s), (_, t)] if ends(triangles, s) != ends(triangles, t) => {
                    twins.as_flattened_mut()[s] = t as u32;
                    twins.as_flattened_mut()[t] = s as u32;
                }
                _ => {
                    let [a, b] = shared[0].0.map(|vertex| self.points[vertex]);
                    return Err(overlap(geometry::midpoint(a, b)));
                }
            }
        }
        Ok(twins)
    }
}

pub(super) fn check_point(point: Point) -> Result<()> {
    if point.iter().all(|value| value.abs() <= LARGEST_COORDINATE) {
        return Ok(());
    }
    Err(Error::Mesh(format!(
        "the point {} is not finite, or beyond {LARGEST_COORDINATE:e}; correct it",
        show(point)
    )))
}

fn sorted([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

fn ends(triangles: &[[usize; 3]], side: usize) -> [usize; 2] {
    [1, 2].map(|step| triangles[side / 3][(side + step) % 3])
}

fn overlap(at: Point) -> Error {
    Error::Mesh(format!(
        "the mesh is not conforming: triangles overlap near {}; mesh the domain again",
        show(at)
    ))
}

/// For each triangle, the first triangle of its connected piece.
pub(super) fn pieces(twins: &[[u32; 3]]) -> Vec<u32> {
    let mut pieces = vec![u32::MAX; twins.len()];
    for first in 0..twins.len() {
        let mut pending = vec![first];
        while let Some(t) = pending.pop() {
            if pieces[t] == u32::MAX {
                pieces[t] = first as u32;
                pending.extend(
                    twins[t]
                        .iter()
                        .filter(|&&twin| twin != NO_SIDE)
                        .map(|&twin| twin as usize / 3),
                );
            }
        }
    }
    pieces
}

/// Hanging nodes and overlaps all show on what seems to be the boundary.
fn check_boundary(mesh: &Mesh) -> Result<()> {
    let sides: Vec<_> = mesh
        .boundary
        .iter()
        .map(|b| mesh.side_points(b.side))
        .collect();
    // The sides of a slit may be divided differently. Their labels tell them from an edge with a hanging node.
    let is_slit = |[s, t]: [Segment; 2]| s.label != 0 && t.label != 0 && s.piece == t.piece;
    geometry::contacts(&sides, |i, j, contact| match contact {
        Contact::Coincide => Ok(()),
        Contact::Touch(_) if is_slit([i, j].map(|k| mesh.segments[k])) => Ok(()),
        Contact::Cross(at) => Err(overlap(at)),
        Contact::Touch(at) => Err(Error::Mesh(format!(
            "the mesh is not conforming: the node at {} hangs on another triangle's edge; \
             let neighbouring surfaces share their curves, and mesh again",
            show(at)
        ))),
    })?;
    let mut pieces: Vec<_> = mesh.segments.iter().map(|segment| segment.piece).collect();
    pieces.sort_unstable();
    pieces.dedup();
    let mut inner_points = pieces
        .into_iter()
        .map(|first| mesh.centroid(Triangle(first)));
    inner_points
        .find(|&at| geometry::winding(at, sides.iter().copied()) != 1)
        .map_or(Ok(()), |at| Err(overlap(at)))
}
