//! Finds the triangle at a point, through boxes around runs of consecutive triangles.

use super::{Mesh, Point, Triangle, geometry};
use crate::error::{Error, Result};
use crate::parallel;

const FAN_OUT: usize = 32;
/// A point this close to a triangle, relative to the size of its coordinates, counts as inside.
const SLACK: f64 = 1e-12;

/// Level 0 has a box for each `FAN_OUT` triangles, level 1 one for each `FAN_OUT` of those, and so on.
#[derive(Clone)]
pub(super) struct Boxes(Vec<Vec<[Point; 2]>>);

impl Boxes {
    fn new(mesh: &Mesh) -> Self {
        let mut levels = vec![parallel::collect(
            mesh.triangle_count().div_ceil(FAN_OUT),
            |run| {
                let corners = mesh.corners[run * FAN_OUT..].iter().take(FAN_OUT).flatten();
                geometry::bounds(corners.map(|&vertex| mesh.points[vertex as usize]))
            },
        )];
        while let Some(below) = levels.last().filter(|level| level.len() > 1) {
            levels.push(
                below
                    .chunks(FAN_OUT)
                    .map(|run| geometry::bounds(run.iter().flatten().copied()))
                    .collect(),
            );
        }
        Self(levels)
    }

    /// The triangles whose boxes come within `slack` of the point.
    fn near(&self, at: Point, slack: f64, triangles: usize) -> Vec<usize> {
        let mut found = self.0.iter().rev().fold(vec![0], |candidates, level| {
            let holds = |[low, high]: &[Point; 2]| {
                (0..2).all(|k| low[k] - slack <= at[k] && at[k] <= high[k] + slack)
            };
            let hits = candidates
                .into_iter()
                .filter(|&i: &usize| level.get(i).is_some_and(holds));
            hits.flat_map(|i| i * FAN_OUT..(i + 1) * FAN_OUT).collect()
        });
        found.retain(|&t| t < triangles);
        found
    }
}

impl Mesh {
    /// The triangle that holds a point, and the point's barycentric coordinates in it.
    pub fn locate(&self, at: Point) -> Result<(Triangle, [f64; 3])> {
        let slack = SLACK * (at[0].abs() + at[1].abs());
        // Parallel work must not run within the lock, where a thread could come to wait for itself.
        let boxes = self.boxes.get().unwrap_or_else(|| {
            let made = Boxes::new(self);
            self.boxes.get_or_init(|| made)
        });
        let near = boxes.near(at, slack, self.triangle_count());
        let gap = |triangle: Triangle| {
            let corners = self.corner_points(triangle);
            if geometry::barycentric(at, corners)
                .iter()
                .all(|&weight| weight >= 0.0)
            {
                return 0.0;
            }
            let to_side =
                |i: usize| geometry::distance_to_segment(at, [corners[i], corners[(i + 1) % 3]]);
            to_side(0).min(to_side(1)).min(to_side(2))
        };
        let gaps = near
            .into_iter()
            .map(|t| Triangle(t as u32))
            .map(|triangle| (gap(triangle), triangle));
        match gaps.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((gap, triangle)) if gap <= slack && slack.is_finite() => Ok((
                triangle,
                geometry::barycentric(at, self.corner_points(triangle)),
            )),
            _ => Err(Error::Outside { at }),
        }
    }
}
