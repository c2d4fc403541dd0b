//! Formulas as functions of their linear parts, such as `x - 1` in `(x - 1)^0.6`.
//!
//! A formula jumps or blows up where such a part vanishes. Knowing those lines, an integral can be cut along them.
//! Interpolating a part from the corners of a triangle gives it to full precision however close a point is to its
//! line, which the point's rounded coordinates would not.

use crate::geometry::Point;

/// The function a·x + b·y + c.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line(pub [f64; 3]);

impl Line {
    pub const X: Self = Self([1.0, 0.0, 0.0]);
    pub const Y: Self = Self([0.0, 1.0, 0.0]);

    /// The value at a point, and exactly 0 for one that is on the line but for rounding.
    #[inline]
    pub fn at(self, [x, y]: Point) -> f64 {
        let Self([a, b, c]) = self;
        sum_or_zero([a * x, b * y, c], 4.0)
    }
}

/// The sum of three terms, or 0 if they cancel to within some units of rounding.
#[inline]
pub(crate) fn sum_or_zero([a, b, c]: [f64; 3], units: f64) -> f64 {
    let sum = a + b + c;
    if sum.abs() <= units * f64::EPSILON * (a.abs() + b.abs() + c.abs()) {
        0.0
    } else {
        sum
    }
}

type Evaluate = dyn Fn(&[&[f64]], &mut [f64]) + Send + Sync;

/// One or more formulas that share their lines.
pub(crate) struct OnLines {
    pub lines: Vec<Line>,
    /// Takes each line's values at some points, and gives those of each formula in turn.
    pub evaluate: Box<Evaluate>,
}

impl std::fmt::Debug for OnLines {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "a formula in {:?}", self.lines)
    }
}
