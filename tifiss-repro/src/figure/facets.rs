//! A field as flat triangles, which are small enough to show its polynomials.

use super::clip::{self, Window};
use super::view::View;
use crate::archive::{Snapshot, WholeField};
use crate::error::Result;

/// No side of a facet of a polynomial is longer than this share of the view.
const LONGEST: f64 = 1.0 / 120.0;
/// How far a side may leave its chord, as a share of the longest side.
const BULGE: f64 = 0.25;

/// The place and the value at barycentric coordinates.
type Sample<'a> = &'a dyn Fn([f64; 3]) -> ([f64; 2], f64);

/// A function that is linear on each of some triangles.
#[derive(Default)]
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
        if snapshot.lattice().is_none() {
            return Ok(Self::of_vertices(snapshot, field.at_vertices.to_vec()));
        }
        let place = |triangle: usize, at| position(snapshot, triangle, at);
        Ok(Self::of_polynomials(snapshot, &field, view, &place))
    }

    /// With each point of a triangle, given in barycentric coordinates, moved to a place.
    pub fn of_polynomials(
        snapshot: &Snapshot,
        field: &WholeField,
        view: &View,
        place: &dyn Fn(usize, [f64; 3]) -> [f64; 2],
    ) -> Self {
        let [x, y] = view.axes(snapshot, 0.0);
        let (longest, mut facets) = (LONGEST * x.length().max(y.length()), Self::default());
        for triangle in 0..snapshot.triangles().len() {
            let sample = |at| (place(triangle, at), field.value_in(triangle, at));
            let corners =
                [0, 1, 2].map(|k| facets.corner([0, 1, 2].map(|own| f64::from(own == k)), &sample));
            facets.add(corners, longest, view.window, &sample);
        }
        facets
    }

    /// The range of the values, without the highest and the lowest that take up this share of the area.
    pub fn bulk(&self, share: f64) -> [f64; 2] {
        let weighted = |corners: &[usize; 3]| {
            let [a, b, c] = corners.map(|k| self.points[k]);
            let area = ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).abs();
            corners.map(|k| (self.values[k], area))
        };
        let mut all: Vec<_> = self.triangles.iter().flat_map(weighted).collect();
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let allowance = share * all.iter().map(|own| own.1).sum::<f64>();
        let end = |values: &mut dyn Iterator<Item = &(f64, f64)>| {
            let mut passed = 0.0;
            let mut within = values.skip_while(|own| {
                passed += own.1;
                passed < allowance
            });
            within.next().map_or(0.0, |own| own.0)
        };
        [end(&mut all.iter()), end(&mut all.iter().rev())]
    }

    /// What a view shows of them.
    pub fn within(self, view: &View, snapshot: &Snapshot) -> Result<Self> {
        let Some(window) = view.window else {
            return Ok(self);
        };
        let mut kept = Self::default();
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

    fn corner(&mut self, at: [f64; 3], sample: Sample) -> Corner {
        let (point, value) = sample(at);
        self.points.push(point);
        self.values.push(value);
        Corner {
            number: self.points.len() - 1,
            at,
        }
    }

    /// Adds a triangle, cut into facets. Whether a side is halved depends on that side alone, so no gaps open.
    fn add(
        &mut self,
        mut corners: [Corner; 3],
        longest: f64,
        window: Option<Window>,
        sample: Sample,
    ) {
        let squares = [0, 1, 2].map(|k| {
            let [from, to] = [1, 2].map(|step| self.points[corners[(k + step) % 3].number]);
            ((to[0] - from[0]) / longest).powi(2) + ((to[1] - from[1]) / longest).powi(2)
        });
        // The sides of a deformed triangle bulge.
        let bulge = BULGE * longest * squares.into_iter().fold(0.0, f64::max).sqrt();
        let widened = window.map(|window| window.map(|[low, high]| [low - bulge, high + bulge]));
        if widened.is_some_and(|window| {
            !clip::may_meet(window, &corners.map(|corner| self.points[corner.number]))
        }) {
            return;
        }
        let too_long = (0..3).filter(|&k| squares[k] > 1.0);
        let Some(apex) = too_long.max_by(|&k, &l| squares[k].total_cmp(&squares[l])) else {
            self.triangles.push(corners.map(|corner| corner.number));
            return;
        };
        corners.rotate_left(apex);
        let [apex, left, right] = corners;
        let middle = self.corner([0, 1, 2].map(|k| left.at[k].midpoint(right.at[k])), sample);
        self.add([apex, left, middle], longest, window, sample);
        self.add([apex, middle, right], longest, window, sample);
    }
}

/// A point of a triangle, from its barycentric coordinates.
pub(super) fn position(snapshot: &Snapshot, triangle: usize, at: [f64; 3]) -> [f64; 2] {
    let [a, b, c] = snapshot.triangles()[triangle].map(|vertex| snapshot.points()[vertex]);
    [0, 1].map(|k| at[0] * a[k] + at[1] * b[k] + at[2] * c[k])
}
