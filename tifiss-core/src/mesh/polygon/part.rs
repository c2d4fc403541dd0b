//! The parts of a polygon's boundary, and their straight pieces.

use crate::mesh::Point;

/// A part of a [`Polygon`](crate::mesh::Polygon)'s boundary. Holes and slits count from 0, in the order given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PolygonPart {
    /// The outline.
    Outer,
    /// The rim of a hole.
    Hole(usize),
    /// The side of a slit that is on the left when going from its first point to its last.
    SlitLeft(usize),
    /// Its other side.
    SlitRight(usize),
}

impl PolygonPart {
    /// The label that this part's edges have in the mesh.
    pub fn label(self) -> u32 {
        (match self {
            Self::Outer => 1,
            Self::Hole(k) => 2 + 3 * k,
            Self::SlitLeft(k) => 3 + 3 * k,
            Self::SlitRight(k) => 4 + 3 * k,
        }) as u32
    }

    pub(super) fn name(self) -> String {
        match self {
            Self::Outer => "the outline".into(),
            Self::Hole(k) => format!("hole {}", k + 1),
            Self::SlitLeft(k) | Self::SlitRight(k) => format!("slit {}", k + 1),
        }
    }

    pub(super) fn is_slit(self) -> bool {
        matches!(self, Self::SlitLeft(_) | Self::SlitRight(_))
    }
}

/// A straight piece of the boundary.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub ends: [Point; 2],
    pub part: PolygonPart,
}
