//! Meshes a checked polygon by constrained Delaunay refinement, and cuts the mesh open along its slits.

use std::collections::HashMap;

use spade::handles::FixedUndirectedEdgeHandle;
use spade::{
    AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation,
};

use super::polygon::{PolygonPart, Side};
use super::{Mesh, MeshBuilder, Point, geometry, show};
use crate::error::{Error, Result};

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;
/// The polygon's side that each constraint edge lies on.
type Owners = HashMap<FixedUndirectedEdgeHandle, Side>;

/// The smallest angle, in degrees, where the polygon has no smaller one itself.
const SMALLEST_ANGLE: f64 = 28.0;
const MOST_VERTICES: usize = 1_000_000;

pub(super) fn mesh(sides: &[Side], size: f64) -> Result<Mesh> {
    let delaunay = triangulate(sides, size)?;
    let constraints = delaunay
        .undirected_edges()
        .filter(|edge| edge.is_constraint_edge());
    let owners = constraints.filter_map(|edge| {
        let [a, b] = edge.positions().map(Point::from);
        let gap = |side: &Side| geometry::distance_to_segment(geometry::midpoint(a, b), side.ends);
        let nearest = sides
            .iter()
            .map(|side| (gap(side), side))
            .min_by(|s, t| s.0.total_cmp(&t.0));
        nearest.map(|(_, side)| (edge.fix(), *side))
    });
    cut_open(&delaunay, &owners.collect())
}

fn triangulate(sides: &[Side], size: f64) -> Result<Delaunay> {
    let mut delaunay = Delaunay::new();
    let insert = |delaunay: &mut Delaunay, at: Point| {
        delaunay
            .insert(spade::mitigate_underflow(at.into()))
            .map_err(|_| too_fine(at))
    };
    // A frame keeps the outline off the convex hull, where rounding would leave slivers.
    let [low, high] = geometry::bounds(sides.iter().flat_map(|side| side.ends));
    let size = size.min(geometry::distance(low, high));
    for x in [low[0] - 2.0 * size, high[0] + 2.0 * size] {
        for y in [low[1] - 2.0 * size, high[1] + 2.0 * size] {
            insert(&mut delaunay, [x, y])?;
        }
    }
    for side in sides {
        let [a, b] = side.ends;
        // A slit needs a vertex inside it to open at.
        let steps = (geometry::distance(a, b) / size - 1e-9)
            .ceil()
            .max(if side.part.is_slit() { 2.0 } else { 1.0 });
        let mut previous = None;
        for step in 0..=steps as usize {
            let at = geometry::along(a, b, step as f64 / steps);
            let vertex = insert(&mut delaunay, at)?;
            if previous
                .replace(vertex)
                .is_some_and(|from| delaunay.try_add_constraint(from, vertex).is_empty())
            {
                return Err(too_fine(at));
            }
        }
    }
    // The library takes every constraint for a change between inside and outside, which a slit is not.
    let closed_rings_only = sides.iter().all(|side| !side.part.is_slit());
    let parameters = RefinementParameters::new()
        .with_angle_limit(AngleLimit::from_deg(SMALLEST_ANGLE))
        .with_max_allowed_area(0.45 * size * size)
        .with_min_required_area(1e-12 * size * size)
        .with_max_additional_vertices(MOST_VERTICES)
        .exclude_outer_faces(closed_rings_only);
    if delaunay.refine(parameters).refinement_complete {
        Ok(delaunay)
    } else {
        Err(too_fine(sides[0].ends[0]))
    }
}

fn too_fine(at: Point) -> Error {
    Error::Mesh(format!(
        "the polygon has details too fine to mesh near {}; merge points that nearly coincide",
        show(at)
    ))
}

/// For each face, whether it is inside: an odd number of rings lies between it and the frame.
fn inside(delaunay: &Delaunay, owners: &Owners) -> Vec<Option<bool>> {
    let mut inside = vec![None; delaunay.num_all_faces()];
    let mut pending: Vec<_> = delaunay
        .convex_hull()
        .map(|edge| (edge.rev(), false))
        .collect();
    while let Some((edge, was_inside)) = pending.pop() {
        if !edge.is_outer_edge() && inside[edge.face().fix().index()].is_none() {
            let on_ring = owners
                .get(&edge.as_undirected().fix())
                .is_some_and(|side| !side.part.is_slit());
            inside[edge.face().fix().index()] = Some(was_inside != on_ring);
            pending
                .extend([edge.next(), edge.prev()].map(|next| (next.rev(), was_inside != on_ring)));
        }
    }
    inside
}

/// Gives each fan of triangles between two constraints its own copy of the vertex.
fn cut_open(delaunay: &Delaunay, owners: &Owners) -> Result<Mesh> {
    let mut points = Vec::new();
    // The copy of its origin that each directed edge starts at.
    let mut origins = vec![0; delaunay.num_directed_edges()];
    for vertex in delaunay.vertices() {
        let mut spokes: Vec<_> = vertex.out_edges().collect();
        let first = spokes
            .iter()
            .position(|spoke| spoke.is_constraint_edge())
            .unwrap_or(0);
        spokes.rotate_left(first);
        for (k, spoke) in spokes.iter().enumerate() {
            if k == 0 || spoke.is_constraint_edge() {
                points.push(vertex.position().into());
            }
            origins[spoke.fix().index()] = points.len() - 1;
        }
    }
    let inside = inside(delaunay, owners);
    let mut builder = MeshBuilder::new(points);
    for face in delaunay
        .inner_faces()
        .filter(|face| inside[face.fix().index()] == Some(true))
    {
        builder.triangle(
            face.adjacent_edges()
                .map(|edge| origins[edge.fix().index()]),
            0,
        );
        for edge in face.adjacent_edges() {
            let Some(side) = owners.get(&edge.as_undirected().fix()) else {
                continue;
            };
            let [from, to] = edge
                .positions()
                .map(|end| geometry::projection(end.into(), side.ends));
            let part = match side.part {
                PolygonPart::SlitLeft(k) if to < from => PolygonPart::SlitRight(k),
                part => part,
            };
            builder.label(
                [edge, edge.next()].map(|edge| origins[edge.fix().index()]),
                part.label(),
            );
        }
    }
    builder.build()
}
