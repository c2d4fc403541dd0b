//! The structured meshes of the paper.

use super::{Mesh, MeshBuilder, Point, Refinement};
use crate::error::{Error, Result};

/// Half the width of the slit's mouth.
const SLIT_OPENING: f64 = 0.005;

/// A domain with a structured mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// (−1, 1)².
    Square,
    /// (0, 1)².
    UnitSquare,
    /// The square without its lower left quarter.
    LShape,
    /// The square with a wedge from (−1, ±0.005) to the origin cut out.
    Slit,
}

impl Shape {
    /// The levels that [`mesh`](Self::mesh) takes. The last has two million triangles.
    pub const LEVELS: std::ops::RangeInclusive<usize> = 2..=10;

    /// The mesh at a level. Level 2 has eight triangles in each quarter; each further level bisects every edge.
    pub fn mesh(self, level: usize) -> Result<Mesh> {
        if !Self::LEVELS.contains(&level) {
            let (low, high) = Self::LEVELS.into_inner();
            return Err(Error::argument(
                "level",
                format!("is {level}; it must lie between {low} and {high}"),
            ));
        }
        Ok((2..level).fold(self.level_two()?, |mesh, _| {
            mesh.refine_uniformly(Refinement::NewestVertex)
        }))
    }

    fn level_two(self) -> Result<Mesh> {
        const RING: [[usize; 2]; 8] = [
            [0, 0],
            [1, 0],
            [2, 0],
            [2, 1],
            [2, 2],
            [1, 2],
            [0, 2],
            [0, 1],
        ];
        // A grid of 5 × 5 points, and after it the two points of the slit's lower side.
        let mut points: Vec<Point> = (0..25)
            .map(|k| [k % 5, k / 5].map(|i| f64::from(i) / 2.0 - 1.0))
            .collect();
        points.extend([[-1.0, -SLIT_OPENING], [-0.5, -SLIT_OPENING / 2.0]]);
        match self {
            Self::Slit => (points[10][1], points[11][1]) = (SLIT_OPENING, SLIT_OPENING / 2.0),
            Self::UnitSquare => points
                .as_flattened_mut()
                .iter_mut()
                .for_each(|value| *value = (*value + 1.0) / 2.0),
            Self::Square | Self::LShape => {}
        }
        let mut builder = MeshBuilder::new(points);
        for cell in [[0, 0], [2, 0], [0, 2], [2, 2]]
            .into_iter()
            .skip(usize::from(self == Self::LShape))
        {
            let vertex = |[i, j]: [usize; 2]| match cell[0] + i + 5 * (cell[1] + j) {
                on_slit @ (10 | 11) if self == Self::Slit && cell == [0, 0] => on_slit + 15,
                other => other,
            };
            for k in 0..8 {
                builder.triangle([[1, 1], RING[k], RING[(k + 1) % 8]].map(vertex), 0);
            }
        }
        builder.build()
    }
}
