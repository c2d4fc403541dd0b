//! The cuts of a triangle into four.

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
