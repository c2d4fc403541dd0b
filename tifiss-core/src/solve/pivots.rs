//! What the pivots say of a factor's precision.

/// The matrix is singular to working precision.
#[derive(Debug)]
pub(crate) struct Imprecise;

/// The least and the greatest inverse of an entry on the factor's diagonal.
#[derive(Clone, Copy)]
pub(super) struct PivotRange {
    least: f64,
    greatest: f64,
}

impl Default for PivotRange {
    fn default() -> Self {
        Self {
            least: f64::INFINITY,
            greatest: 0.0,
        }
    }
}

impl PivotRange {
    #[inline(always)]
    pub fn include(&mut self, inverse: f64) {
        *self = self.union(Self {
            least: inverse,
            greatest: inverse,
        });
    }

    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            greatest: self.greatest.max(other.greatest),
        }
    }

    /// The largest pivot over the smallest, or 0 if there is none.
    pub fn ratio(self) -> f64 {
        (self.greatest / self.least).powi(2)
    }
}
