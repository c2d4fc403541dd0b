//! Shape functions, and their integrals over batches of triangles.

mod basis;
mod batch;
mod form;

pub(crate) use basis::{Basis, Jet, lagrange, lattice};
pub(crate) use batch::{Batch, PerTriangle};
pub(crate) use form::{Form, Functional, Metric, Sampling};

use crate::mesh::Mesh;

/// The node behind a triangle's shape function `i`, for either element.
#[inline(always)]
pub(crate) fn node(mesh: &Mesh, triangle: usize, i: usize) -> usize {
    if i < 3 {
        mesh.corners[triangle][i] as usize
    } else {
        mesh.vertex_count() + mesh.edges[triangle][i - 3] as usize
    }
}

/// The finite element.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Element {
    /// Continuous and piecewise linear, with a node at each vertex.
    #[default]
    P1,
    /// Continuous and piecewise quadratic, with a node at each vertex and at each edge's midpoint.
    P2,
}

impl Element {
    pub(crate) fn basis(self) -> Basis {
        match self {
            Self::P1 => Basis::Linear,
            Self::P2 => Basis::Quadratic,
        }
    }

    /// The number of nodes: the vertices, and after them the edges for P2.
    pub(crate) fn node_count(self, mesh: &Mesh) -> usize {
        mesh.vertex_count()
            + if self == Self::P2 {
                mesh.edge_count()
            } else {
                0
            }
    }

    /// How far along a side its nodes lie, the ends included.
    pub(crate) fn side_nodes(self) -> Vec<f64> {
        match self {
            Self::P1 => vec![0.0, 1.0],
            Self::P2 => vec![0.0, 0.5, 1.0],
        }
    }

    /// The nodes on a side, from its start to its end.
    pub(crate) fn nodes_on(self, mesh: &Mesh, side: u32) -> Vec<usize> {
        let [a, b] = mesh.side_ends(side).map(|vertex| vertex as usize);
        if self == Self::P2 {
            vec![a, mesh.vertex_count() + mesh.edge_of(side) as usize, b]
        } else {
            vec![a, b]
        }
    }
}

/// How a triangle is cut into four for the piecewise linear bubbles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subdivision {
    /// By three bisections, as refinement would cut it.
    #[default]
    Bisec3,
    /// By joining the midpoints of its sides.
    Red,
}

/// The corners, then the midpoints of the sides opposite them, in barycentric coordinates.
pub(crate) const NODES: [[f64; 3]; 6] = [
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [0.0, 0.5, 0.5],
    [0.5, 0.0, 0.5],
    [0.5, 0.5, 0.0],
];

pub(crate) const CORNERS: [[f64; 3]; 3] = [NODES[0], NODES[1], NODES[2]];

impl Subdivision {
    /// The four parts, as places in [`NODES`].
    pub(crate) fn nodes(self) -> [[usize; 3]; 4] {
        match self {
            Self::Bisec3 => [[5, 3, 0], [5, 1, 3], [4, 3, 2], [4, 0, 3]],
            Self::Red => [[0, 5, 4], [1, 3, 5], [2, 4, 3], [3, 4, 5]],
        }
    }

    pub(crate) fn parts(self) -> [[[f64; 3]; 3]; 4] {
        self.nodes().map(|part| part.map(|node| NODES[node]))
    }
}
