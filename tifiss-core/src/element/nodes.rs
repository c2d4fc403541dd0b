//! The nodes of a mesh: first the vertices, then those of each edge, then those inside each triangle.

use super::degree::Element;
use crate::mesh::Mesh;

#[derive(Clone, Copy)]
pub(crate) struct Nodes<'a> {
    mesh: &'a Mesh,
    per_edge: usize,
    inside: usize,
}

impl<'a> Nodes<'a> {
    #[inline(always)]
    pub fn new(mesh: &'a Mesh, element: Element) -> Self {
        let per_edge = element.degree() - 1;
        Self {
            mesh,
            per_edge,
            inside: per_edge * per_edge.saturating_sub(1) / 2,
        }
    }

    /// How many a triangle has.
    #[inline(always)]
    pub fn size(self) -> usize {
        3 + 3 * self.per_edge + self.inside
    }

    pub fn count(self) -> usize {
        self.first_inside(self.mesh.triangle_count())
    }

    /// The node behind a triangle's shape function `i`.
    #[inline(always)]
    pub fn of(self, triangle: usize, i: usize) -> usize {
        let Some(k) = i.checked_sub(3) else {
            return self.mesh.corners[triangle][i] as usize;
        };
        if k >= 3 * self.per_edge {
            return self.first_inside(triangle) + k - 3 * self.per_edge;
        }
        let side = usize::from(k >= self.per_edge) + usize::from(k >= 2 * self.per_edge);
        self.along((3 * triangle + side) as u32, k - side * self.per_edge)
    }

    /// The nodes on a side, from its start to its end.
    pub fn on_side(self, side: u32) -> impl Iterator<Item = usize> {
        let [from, to] = self.mesh.side_ends(side).map(|vertex| vertex as usize);
        std::iter::once(from)
            .chain((0..self.per_edge).map(move |k| self.along(side, k)))
            .chain([to])
    }

    /// An edge's nodes run along its first side.
    #[inline(always)]
    fn along(self, side: u32, k: usize) -> usize {
        let is_forward = self.per_edge == 1 || self.mesh.is_first(side);
        self.mesh.vertex_count()
            + self.mesh.edge_of(side) as usize * self.per_edge
            + if is_forward { k } else { self.per_edge - 1 - k }
    }

    #[inline(always)]
    fn first_inside(self, triangle: usize) -> usize {
        self.mesh.vertex_count() + self.mesh.edge_count() * self.per_edge + triangle * self.inside
    }
}

/// The unknowns of a solution with one axis or two: all nodes of the first axis, and then those of the second.
/// Within a triangle the axes take turns, so that those of its inner nodes come last.
#[derive(Clone, Copy)]
pub(crate) struct Unknowns<'a> {
    pub nodes: Nodes<'a>,
    pub axes: usize,
}

impl Unknowns<'_> {
    /// How many a triangle has.
    pub fn size(self) -> usize {
        self.axes * self.nodes.size()
    }

    pub fn count(self) -> usize {
        self.axes * self.nodes.count()
    }

    /// The unknown behind a triangle's function `k`.
    #[inline(always)]
    pub fn of(self, triangle: usize, k: usize) -> usize {
        match self.axes {
            1 => self.nodes.of(triangle, k),
            _ => k % 2 * self.nodes.count() + self.nodes.of(triangle, k / 2),
        }
    }
}
