//! Conforming triangulations and their refinement by bisection.
//!
//! A triangle's corners run counter-clockwise. Side `i` lies opposite corner `i`, and side 0 is the
//! reference edge. Triangles are stored in the order of the leaves of a binary tree: a dissection of the
//! coarse mesh, continued by the bisections. Neighbours are therefore close in memory, and the solver gets
//! its elimination order for nothing.

mod build;
mod dissect;

mod locate;
pub(crate) mod overlay;
mod pattern;
mod polygon;
mod refine;
mod shapes;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

pub use build::MeshBuilder;
pub(crate) use overlay::Leaves;
pub use polygon::{Polygon, PolygonPart};
pub use refine::{Bisection, Refinement};
pub use shapes::Shape;

pub use crate::geometry::Point;
use crate::geometry::{self, show};
use crate::{hash, parallel};

macro_rules! index_types {
    ($($name:ident $doc:literal),*) => {$(
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// Its place in any list that has one entry for each of its kind.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
index_types!(Vertex "A vertex of a [`Mesh`].", Edge "An edge of a [`Mesh`].", Triangle "A triangle of a [`Mesh`].");

/// Side `i` of triangle `t` is `3t + i`. A side on the boundary has this for its twin.
pub(crate) const NO_SIDE: u32 = u32::MAX;

/// An edge of the coarse mesh, on its boundary or on an inner curve. Boundary rules are decided on these.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub midpoint: Point,
    pub label: u32,
    /// The connected piece of the domain that it bounds.
    pub piece: u32,
    /// It lies inside the domain, where only a rule that names its label applies.
    pub is_inner: bool,
}

/// A triangle's side on the boundary or on an inner curve, and the coarse segment that it is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BoundarySide {
    pub side: u32,
    pub segment: u32,
}

/// A conforming triangulation. Make one from a [`Shape`], a [`Polygon`] or a [`MeshBuilder`].
#[derive(Clone)]
pub struct Mesh {
    pub(crate) points: Vec<Point>,
    pub(crate) corners: Vec<[u32; 3]>,
    /// For each side, the same edge as a side of the neighbour.
    pub(crate) twins: Vec<[u32; 3]>,
    /// Each triangle's depth in the binary tree.
    pub(crate) depths: Vec<u16>,
    pub(crate) regions: Vec<u32>,
    /// In ascending order.
    pub(crate) boundary: Vec<BoundarySide>,
    /// Both sides of each edge of an inner curve, in ascending order.
    pub(crate) curves: Vec<BoundarySide>,
    pub(crate) segments: Arc<[Segment]>,
    pub(crate) edges: Vec<[u32; 3]>,
    /// For each edge, the lower of its sides.
    pub(crate) first_sides: Vec<u32>,
    boxes: OnceLock<locate::Boxes>,
}

impl Mesh {
    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.points.len()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.first_sides.len()
    }

    /// The number of triangles.
    pub fn triangle_count(&self) -> usize {
        self.corners.len()
    }

    /// Every vertex, in order.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Vertex> + use<> {
        (0..self.vertex_count() as u32).map(Vertex)
    }

    /// Every edge, in order.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge> + use<> {
        (0..self.edge_count() as u32).map(Edge)
    }

    /// Every triangle, in order.
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = Triangle> + use<> {
        (0..self.triangle_count() as u32).map(Triangle)
    }

    /// Where a vertex is.
    pub fn point(&self, vertex: Vertex) -> Point {
        self.points[vertex.index()]
    }

    /// A triangle's corners, counter-clockwise from the one opposite its reference edge.
    pub fn corners(&self, triangle: Triangle) -> [Vertex; 3] {
        self.corners[triangle.index()].map(Vertex)
    }

    /// Where a triangle's corners are.
    #[inline]
    pub fn corner_points(&self, triangle: Triangle) -> [Point; 3] {
        self.corners[triangle.index()].map(|vertex| self.points[vertex as usize])
    }

    /// The edges opposite a triangle's corners. The first is its reference edge.
    pub fn sides(&self, triangle: Triangle) -> [Edge; 3] {
        self.edges[triangle.index()].map(Edge)
    }

    /// An edge's ends, with the first of its [`neighbours`](Self::neighbours) on the left.
    pub fn ends(&self, edge: Edge) -> [Vertex; 2] {
        self.side_ends(self.first_sides[edge.index()]).map(Vertex)
    }

    /// The triangles at an edge. A boundary edge has one.
    pub fn neighbours(&self, edge: Edge) -> (Triangle, Option<Triangle>) {
        let side = self.first_sides[edge.index()];
        (
            Triangle(side / 3),
            self.twin(side).map(|twin| Triangle(twin / 3)),
        )
    }

    /// The label of the region that a triangle lies in; 0 unless the coarse mesh gave one.
    pub fn region(&self, triangle: Triangle) -> u32 {
        self.regions[triangle.index()]
    }

    /// The boundary's edges with their labels, which are 0 unless the coarse mesh gave one.
    pub fn boundary(&self) -> impl ExactSizeIterator<Item = (Edge, u32)> {
        self.boundary.iter().map(|side| self.with_label(side))
    }

    /// The edges of the [curves](MeshBuilder::curve) inside the domain, with their labels.
    pub fn curves(&self) -> impl Iterator<Item = (Edge, u32)> {
        let is_first = |own: &&BoundarySide| self.twin(own.side) > Some(own.side);
        self.curves
            .iter()
            .filter(is_first)
            .map(|side| self.with_label(side))
    }

    fn with_label(&self, own: &BoundarySide) -> (Edge, u32) {
        (
            Edge(self.edge_of(own.side)),
            self.segments[own.segment as usize].label,
        )
    }

    /// A triangle's area.
    pub fn area(&self, triangle: Triangle) -> f64 {
        let [a, b, c] = self.corner_points(triangle);
        geometry::turn(a, b, c) / 2.0
    }

    /// A triangle's centroid.
    pub fn centroid(&self, triangle: Triangle) -> Point {
        geometry::centroid(self.corner_points(triangle))
    }

    /// An edge's midpoint.
    pub fn midpoint(&self, edge: Edge) -> Point {
        let [a, b] = self.ends(edge);
        geometry::midpoint(self.point(a), self.point(b))
    }

    /// The lower left and upper right corners of the bounding box.
    pub fn bounds(&self) -> [Point; 2] {
        geometry::bounds(self.points.iter().copied())
    }

    /// A 64-bit digest of the triangles and their reference edges. It does not depend on numbering.
    pub fn digest(&self) -> u64 {
        let vertices = parallel::collect(self.vertex_count(), |vertex| {
            hash::absorb_point(0, self.points[vertex])
        });
        hash::unordered(self.triangle_count(), |triangle| {
            self.corners[triangle].iter().fold(0, |state, &vertex| {
                hash::absorb(state, vertices[vertex as usize])
            })
        })
    }

    #[inline]
    pub(crate) fn twin(&self, side: u32) -> Option<u32> {
        Some(self.twins.as_flattened()[side as usize]).filter(|&twin| twin != NO_SIDE)
    }

    /// Whether a side is the lower one of its edge, which runs the same way.
    #[inline]
    pub(crate) fn is_first(&self, side: u32) -> bool {
        self.twins.as_flattened()[side as usize] > side
    }

    /// For each triangle, the first triangle of its connected piece.
    pub(crate) fn pieces(&self) -> Vec<u32> {
        build::pieces(&self.twins)
    }

    #[inline]
    pub(crate) fn edge_of(&self, side: u32) -> u32 {
        self.edges.as_flattened()[side as usize]
    }

    #[inline]
    pub(crate) fn side_ends(&self, side: u32) -> [u32; 2] {
        let (corners, i) = (self.corners[side as usize / 3], side as usize % 3);
        [corners[(i + 1) % 3], corners[(i + 2) % 3]]
    }

    pub(crate) fn side_points(&self, side: u32) -> [Point; 2] {
        self.side_ends(side)
            .map(|vertex| self.points[vertex as usize])
    }

    /// Completes a mesh whose `twins` are known: each edge is numbered at the lower of its sides.
    fn with_edges(mut self) -> Self {
        let twins = &self.twins;
        let owns = |t: usize, i: usize| twins[t][i] > (3 * t + i) as u32;
        let owned_before =
            |t: usize, i: usize| (0..3).map(|j| u32::from((j < i) & owns(t, j))).sum::<u32>();
        let offsets = parallel::offsets(twins.len(), |t| owned_before(t, 3));
        self.edges = parallel::collect(twins.len(), |t| {
            std::array::from_fn(|i| {
                let first = (twins[t][i] as usize).min(3 * t + i);
                offsets[first / 3] + owned_before(first / 3, first % 3)
            })
        });
        self.first_sides = vec![0; offsets[twins.len()] as usize];
        parallel::parts(&mut self.first_sides, &offsets)
            .into_par_iter()
            .enumerate()
            .for_each(|(piece, part)| {
                let triangles = parallel::piece_range(piece, twins.len());
                let mut next = 0;
                for side in 3 * triangles.start..3 * triangles.end {
                    // A side that is not the lower one is overwritten, which is faster than a branch.
                    if let Some(slot) = part.get_mut(next) {
                        *slot = side as u32;
                    }
                    next += usize::from(twins.as_flattened()[side] > side as u32);
                }
            });
        self.boundary.sort_unstable();
        self.curves.sort_unstable();
        self
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Mesh of {} triangles and {} vertices",
            self.triangle_count(),
            self.vertex_count()
        )
    }
}
