//! The finite elements.

use super::basis::Basis;
use super::nodal::{HIGHEST, Nodal};
use crate::error::{Error, Result};
use crate::quadrature::lobatto;

/// The finite element: continuous, and a polynomial of some degree on each triangle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Element {
    /// Linear, with a node at each vertex.
    #[default]
    P1,
    /// Quadratic, with a node at each vertex and at each edge's midpoint.
    P2,
    /// Cubic. From this degree on, the nodes of an edge are its Gauss–Lobatto points.
    P3,
    /// Of degree 4.
    P4,
    /// Of degree 5.
    P5,
    /// Of degree 6.
    P6,
    /// Of degree 7.
    P7,
    /// Of degree 8.
    P8,
}

impl Element {
    const ALL: [Self; HIGHEST] = [
        Self::P1,
        Self::P2,
        Self::P3,
        Self::P4,
        Self::P5,
        Self::P6,
        Self::P7,
        Self::P8,
    ];

    /// The element of a degree from 1 to 8.
    pub fn of_degree(degree: usize) -> Result<Self> {
        Self::ALL
            .into_iter()
            .find(|element| element.degree() == degree)
            .ok_or_else(|| {
                Error::argument(
                    "the degree",
                    format!("is {degree}; it must be from 1 to {HIGHEST}"),
                )
            })
    }

    /// The degree of its polynomials.
    pub fn degree(self) -> usize {
        self as usize + 1
    }

    /// Dörfler's θ in space, unless a marking strategy is set.
    pub fn default_theta(self) -> f64 {
        if self.degree() <= 2 { 0.5 } else { 0.8 }
    }

    pub(crate) fn basis(self) -> Basis {
        match self {
            Self::P1 => Basis::Linear,
            Self::P2 => Basis::Quadratic,
            _ => Basis::Nodal(self.degree()),
        }
    }

    /// Where the node of each shape function lies, in barycentric coordinates.
    pub(crate) fn nodes(self) -> &'static [[f64; 3]] {
        &Nodal::of(self.degree()).nodes
    }

    /// How far along a side its nodes lie, the ends included.
    pub(crate) fn side_nodes(self) -> Vec<f64> {
        lobatto(self.degree())
    }
}
