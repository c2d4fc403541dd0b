//! Meshes a checked polygon by constrained Delaunay refinement, and cuts the mesh open along its slits.

use std::collections::HashMap;

use spade::handles::{FixedUndirectedEdgeHandle, FixedVertexHandle};
use spade::{
    AngleLimit, ConstrainedDelaunayTriangulation, DelaunayTriangulation, Point2,
    RefinementParameters, Triangulation,
};

use super::part::{PolygonPart, Side};
use crate::error::{Error, Result};
use crate::mesh::{Mesh, MeshBuilder, Point, geometry, show};

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;
/// The polygon's side that each constraint edge lies on.
type Owners = HashMap<FixedUndirectedEdgeHandle, Side>;

/// The smallest angle, in degrees. The library spares a triangle whose shortest edge cuts across a corner, since
/// refining those would never end at a sharp one. It does so at blunt corners too.
const SMALLEST_ANGLE: f64 = 28.0;
/// The largest area of a triangle, over the square of the size.
const LARGEST_AREA: f64 = 0.45;
/// How far, in sizes, a vertex must be from every stop of a slit to be half a size from the slit itself.
const CLEARANCE: f64 = 0.7;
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

/// The library takes every constraint for a change between inside and outside, which a slit is not. So with slits it
/// must refine the outside too. Meshes are hashed, so the order in which the two ways are tried must stay.
fn triangulate(sides: &[Side], size: f64) -> Result<Delaunay> {
    let bounds = geometry::bounds(sides.iter().flat_map(|side| side.ends));
    let mesher = Mesher {
        bounds,
        size: size.min(geometry::distance(bounds[0], bounds[1])),
    };
    if sides.iter().all(|side| !side.part.is_slit()) {
        mesher.fill_rings(sides)
    } else if mesher.frame_is_too_large(sides) {
        mesher.fill_around_slits(sides)
    } else {
        mesher
            .fill_frame(sides)
            .or_else(|_| mesher.fill_around_slits(sides))
    }
}

struct Mesher {
    bounds: [Point; 2],
    size: f64,
}

impl Mesher {
    /// Refines inside the rings alone.
    fn fill_rings(&self, rings: &[Side]) -> Result<Delaunay> {
        let wishes = self
            .good_angles()
            .with_max_allowed_area(self.largest_area());
        refine(
            self.constrain(rings)?,
            wishes.exclude_outer_faces(true),
            rings,
        )
    }

    /// Refines inside and outside alike.
    fn fill_frame(&self, sides: &[Side]) -> Result<Delaunay> {
        let wishes = self
            .good_angles()
            .with_max_allowed_area(self.largest_area());
        refine(self.constrain(sides)?, wishes, sides)
    }

    /// Takes the inner vertices of the mesh without slits, and only mends the angles. The outside stays coarse.
    fn fill_around_slits(&self, sides: &[Side]) -> Result<Delaunay> {
        let (slits, rings): (Vec<_>, Vec<_>) = sides.iter().partition(|side| side.part.is_slit());
        let mut slit_stops = DelaunayTriangulation::<Point2<f64>>::new();
        for at in slits.iter().flat_map(|slit| self.stops(slit)) {
            insert(&mut slit_stops, at)?;
        }
        let is_clear = |at: Point| {
            slit_stops.nearest_neighbor(at.into()).is_none_or(|stop| {
                geometry::distance(at, stop.position().into()) > CLEARANCE * self.size
            })
        };
        let mut delaunay = self.constrain(sides)?;
        for vertex in self.fill_rings(&rings)?.vertices() {
            let is_inner = vertex
                .out_edges()
                .all(|edge| !edge.is_constraint_edge() && !edge.is_outer_edge());
            let at = vertex.position().into();
            if is_inner && is_clear(at) {
                insert(&mut delaunay, at)?;
            }
        }
        refine(delaunay, self.good_angles(), sides)
    }

    /// Whether filling the frame is bound to fail. A triangulation has over half as many vertices as triangles.
    fn frame_is_too_large(&self, sides: &[Side]) -> bool {
        let [low, high] = self.frame();
        let fewest_triangles = (high[0] - low[0]) * (high[1] - low[1]) / self.largest_area();
        let stops = sides.iter().flat_map(|side| self.stops(side)).count();
        fewest_triangles / 2.0 > (MOST_VERTICES + stops + 4) as f64
    }

    /// A frame keeps the outline off the convex hull, where rounding would leave slivers.
    fn frame(&self) -> [Point; 2] {
        let [low, high] = self.bounds;
        [
            low.map(|at| at - 2.0 * self.size),
            high.map(|at| at + 2.0 * self.size),
        ]
    }

    /// The points that divide a side evenly, with its ends.
    fn stops(&self, side: &Side) -> impl Iterator<Item = Point> + use<> {
        let [a, b] = side.ends;
        // A slit needs a vertex inside it to open at.
        let fewest = if side.part.is_slit() { 2.0 } else { 1.0 };
        let steps = (geometry::distance(a, b) / self.size - 1e-9)
            .ceil()
            .max(fewest);
        (0..=steps as usize).map(move |step| geometry::along(a, b, step as f64 / steps))
    }

    /// The triangulation of the frame and the sides, with no other vertex.
    fn constrain(&self, sides: &[Side]) -> Result<Delaunay> {
        let mut delaunay = Delaunay::new();
        let [low, high] = self.frame();
        for corner in [low, [low[0], high[1]], [high[0], low[1]], high] {
            insert(&mut delaunay, corner)?;
        }
        for side in sides {
            let mut previous = None;
            for at in self.stops(side) {
                let vertex = insert(&mut delaunay, at)?;
                if let Some(from) = previous.replace(vertex)
                    && delaunay.try_add_constraint(from, vertex).is_empty()
                {
                    return Err(too_fine(at));
                }
            }
        }
        Ok(delaunay)
    }

    fn largest_area(&self) -> f64 {
        LARGEST_AREA * self.size * self.size
    }

    fn good_angles(&self) -> RefinementParameters<f64> {
        RefinementParameters::new()
            .with_angle_limit(AngleLimit::from_deg(SMALLEST_ANGLE))
            .with_min_required_area(1e-12 * self.size * self.size)
            .with_max_additional_vertices(MOST_VERTICES)
    }
}

fn insert(
    into: &mut impl Triangulation<Vertex = Point2<f64>>,
    at: Point,
) -> Result<FixedVertexHandle> {
    into.insert(spade::mitigate_underflow(at.into()))
        .map_err(|_| too_fine(at))
}

fn refine(
    mut delaunay: Delaunay,
    wishes: RefinementParameters<f64>,
    sides: &[Side],
) -> Result<Delaunay> {
    if delaunay.refine(wishes).refinement_complete {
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
