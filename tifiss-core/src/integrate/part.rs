//! Parts of a triangle or of one of its sides, and how they are cut.

use crate::element::{CORNERS, Subdivision};
use crate::geometry::{self, Point};
use crate::line::{Line, sum_or_zero};
use crate::mesh::{Mesh, Triangle};
use crate::quadrature::{blend, on_side};

/// A triangle is not cut into more parts than this along lines.
const MOST_CUTS: usize = 32;
/// A share of the way to the centroid that clears the rounding of a formula.
const INSET: f64 = 1e-12;

#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub triangle: Triangle,
    /// In the triangle's barycentric coordinates. A part of a side has its second end twice.
    pub corners: [[f64; 3]; 3],
    /// What a mean over it is multiplied by.
    pub measure: f64,
    /// The side that it is a part of, if it has no area.
    pub side: Option<u8>,
}

impl Part {
    pub fn whole(mesh: &Mesh, triangle: Triangle) -> Self {
        Self {
            triangle,
            corners: CORNERS,
            measure: mesh.area(triangle),
            side: None,
        }
    }

    pub fn of_side(triangle: Triangle, side: usize, measure: f64) -> Self {
        Self {
            triangle,
            corners: [0.0, 1.0, 1.0].map(|t| on_side(side, t)),
            measure,
            side: Some(side as u8),
        }
    }

    /// The same side a hair inside its triangle, where a formula that jumps at the side has the triangle's own limit.
    pub fn inset(self) -> Self {
        let corners = self
            .corners
            .map(|corner| corner.map(|lambda| lambda + INSET * (1.0 / 3.0 - lambda)));
        Self { corners, ..self }
    }

    /// The part with these corners in this one's own coordinates, and this share of its measure.
    pub fn within(&self, corners: [[f64; 3]; 3], share: f64) -> Self {
        Self {
            corners: corners.map(|corner| blend(corner, &self.corners)),
            measure: share * self.measure,
            ..*self
        }
    }

    pub fn is_whole(&self) -> bool {
        self.corners == CORNERS
    }

    /// With corner `k` first.
    pub fn turned(mut self, k: usize) -> Self {
        self.corners.rotate_left(k);
        self
    }

    /// Where a point in this part's own coordinates is.
    pub fn position(&self, mesh: &Mesh, point: [f64; 3]) -> Point {
        geometry::from_barycentric(
            blend(point, &self.corners),
            mesh.corner_points(self.triangle),
        )
    }

    /// A line's function at the corners.
    #[inline]
    pub fn levels(&self, mesh: &Mesh, line: Line) -> [f64; 3] {
        let [a, b, c] = mesh
            .corner_points(self.triangle)
            .map(|point| line.at(point));
        self.corners
            .map(|at| sum_or_zero([at[0] * a, at[1] * b, at[2] * c], 64.0))
    }

    /// Four like parts, of which the first is at corner 0. A side gives its halves, each from its outer end.
    pub fn split(&self) -> Vec<Self> {
        match self.side {
            Some(_) => self.divided_side(0.5).into(),
            None => Subdivision::Red
                .parts()
                .map(|corners| self.within(corners, 0.25))
                .into(),
        }
    }

    fn divided_side(&self, t: f64) -> [Self; 2] {
        let cut = [1.0 - t, t, 0.0];
        [
            self.within([CORNERS[0], cut, cut], t),
            self.within([CORNERS[1], cut, cut], 1.0 - t),
        ]
    }

    /// The two parts on either side of the line from corner 0 to a fraction `t` of the opposite side.
    pub fn divided(&self, [rest, t]: [f64; 2]) -> [Self; 2] {
        let cut = [0.0, rest, t];
        [
            self.within([CORNERS[0], CORNERS[1], cut], t),
            self.within([CORNERS[0], cut, CORNERS[2]], rest),
        ]
    }

    /// Two parts that meet where a line crosses this one's outline, if it does.
    fn crossed_by(&self, mesh: &Mesh, line: Line) -> Option<[Self; 2]> {
        let levels = self.levels(mesh, line);
        let ends = |k: usize| (levels[(k + 1) % 3], levels[(k + 2) % 3]);
        let crosses = |&k: &usize| ends(k).0.min(ends(k).1) < 0.0 && ends(k).0.max(ends(k).1) > 0.0;
        // The longer crossed side goes first, whichever way round the corners run.
        let k = (0..3).filter(crosses).max_by(|&i, &j| {
            (ends(i).0 - ends(i).1)
                .abs()
                .total_cmp(&(ends(j).0 - ends(j).1).abs())
        })?;
        let (from, to) = ends(k);
        Some(match self.side {
            Some(_) => self.divided_side(levels[0] / (levels[0] - levels[1])),
            None => self
                .turned(k)
                .divided([to / (to - from), from / (from - to)]),
        })
    }
}

/// Cuts the parts from `first` on until no line crosses one.
pub(super) fn cut(mesh: &Mesh, lines: &[Line], parts: &mut Vec<Part>, first: usize) {
    let most = parts.len() + MOST_CUTS;
    for &line in lines {
        let mut next = first;
        while next < parts.len() && parts.len() < most {
            match parts[next].crossed_by(mesh, line) {
                Some([one, other]) => {
                    parts[next] = one;
                    parts.push(other);
                }
                None => next += 1,
            }
        }
    }
}
