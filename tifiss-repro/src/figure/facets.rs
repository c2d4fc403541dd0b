//! A field as flat triangles, which are small enough to show its polynomials.

use super::clip::{self, Window};
use super::view::View;
use crate::archive::Snapshot;
use crate::error::Result;

/// No side of a facet of a polynomial is longer than this share of the view.
const LONGEST: f64 = 1.0 / 120.0;

/// A function that is linear on each of some triangles.
pub(super) struct Facets {
    pub points: Vec<[f64; 2]>,
    pub values: Vec<f64>,
    pub triangles: Vec<[usize; 3]>,
}

/// A corner of a facet: its number, and its barycentric coordinates in the snapshot's triangle.
#[derive(Clone, Copy)]
struct Corner {
    number: usize,
    at: [f64; 3],
}

impl Facets {
    /// The snapshot's own triangles, with a value at each vertex.
    pub fn of_vertices(snapshot: &Snapshot, values: Vec<f64>) -> Self {
        Self {
            points: snapshot.points().to_vec(),
            values,
            triangles: snapshot.triangles().to_vec(),
        }
    }

    pub fn of_field(snapshot: &Snapshot, name: &str, view: &View) -> Result<Self> {
        let field = snapshot.whole_field(name)?;
        let mut facets = Self::of_vertices(snapshot, field.at_vertices.to_vec());
        if snapshot.lattice().is_none() {
            return Ok(facets);
        }
        let [x, y] = view.axes(snapshot, 0.0);
        let longest = LONGEST * x.length().max(y.length());
        for (triangle, vertices) in std::mem::take(&mut facets.triangles).iter().enumerate() {
            let corners = [0, 1, 2].map(|k| Corner {
                number: vertices[k],
                at: [0, 1, 2].map(|own| f64::from(own == k)),
            });
            facets.add(corners, longest, view.window, &|at| {
                field.value_in(triangle, at)
            });
        }
        Ok(facets)
    }

    /// What a view shows of them.
    pub fn within(self, view: &View, snapshot: &Snapshot) -> Result<Self> {
        let Some(window) = view.window else {
            return Ok(self);
        };
        let mut kept = Self {
            points: Vec::new(),
            values: Vec::new(),
            triangles: Vec::new(),
        };
        for corners in self.triangles {
            let corners = corners.map(|k| [self.points[k][0], self.points[k][1], self.values[k]]);
            let (first, polygon) = (kept.points.len(), clip::polygon(window, &corners));
            kept.triangles
                .extend((2..polygon.len()).map(|k| [first, first + k - 1, first + k]));
            kept.points.extend(polygon.iter().map(|&[x, y, _]| [x, y]));
            kept.values.extend(polygon.iter().map(|corner| corner[2]));
        }
        if kept.triangles.is_empty() {
            Err(View::empty(snapshot))
        } else {
            Ok(kept)
        }
    }

    /// Adds a triangle, cut into facets. Whether a side is halved depends on that side alone, so no gaps open.
    fn add(
        &mut self,
        mut corners: [Corner; 3],
        longest: f64,
        window: Option<Window>,
        value: &dyn Fn([f64; 3]) -> f64,
    ) {
        if window.is_some_and(|window| {
            !clip::may_meet(window, &corners.map(|corner| self.points[corner.number]))
        }) {
            return;
        }
        let squares = [0, 1, 2].map(|k| {
            let [from, to] = [1, 2].map(|step| self.points[corners[(k + step) % 3].number]);
            ((to[0] - from[0]) / longest).powi(2) + ((to[1] - from[1]) / longest).powi(2)
        });
        let too_long = (0..3).filter(|&k| squares[k] > 1.0);
        let Some(apex) = too_long.max_by(|&k, &l| squares[k].total_cmp(&squares[l])) else {
            self.triangles.push(corners.map(|corner| corner.number));
            return;
        };
        corners.rotate_left(apex);
        let [apex, left, right] = corners;
        let middle = Corner {
            number: self.points.len(),
            at: halfway(left.at, right.at),
        };
        self.points
            .push(halfway(self.points[left.number], self.points[right.number]));
        self.values.push(value(middle.at));
        self.add([apex, left, middle], longest, window, value);
        self.add([apex, middle, right], longest, window, value);
    }
}

fn halfway<const N: usize>(from: [f64; N], to: [f64; N]) -> [f64; N] {
    std::array::from_fn(|k| from[k].midpoint(to[k]))
}
