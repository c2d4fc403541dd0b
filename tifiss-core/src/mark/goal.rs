//! One marked set from the primal and the dual indicators.

use super::{Indicators, Marker, marked_by, union};
use crate::error::Result;
use crate::parallel;

/// How the primal and the dual indicators give one marked set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GoalMarking {
    /// GO-MARK1: both sets.
    Union,
    /// GO-MARK2: the smaller set, or the primal if they are equally large.
    Smaller,
    /// GO-MARK3: one set, from the squared indicators μ_E²ζ² + ζ_E²μ².
    Combined,
    /// GO-MARK4: the smaller set, and as many of the other problem's largest indicators.
    #[default]
    Balanced,
    /// The primal set alone.
    Primal,
    /// The dual set alone.
    Dual,
}

impl GoalMarking {
    /// `weights` are ζ² for the primal indicators and μ² for the dual ones.
    pub(crate) fn mark(
        self,
        marker: &dyn Marker,
        [primal, dual]: [&Indicators; 2],
        weights: &[f64],
    ) -> Result<Vec<usize>> {
        let mark = |indicators| marked_by(marker, indicators);
        Ok(match self {
            Self::Primal => mark(primal)?,
            Self::Dual => mark(dual)?,
            Self::Union => union(mark(primal)?, mark(dual)?),
            Self::Combined => {
                let square =
                    |k: usize| weights[0] * primal.squares()[k] + weights[1] * dual.squares()[k];
                marked_by(
                    marker,
                    &primal.with_squares(&parallel::collect(primal.squares().len(), square)),
                )?
            }
            Self::Smaller | Self::Balanced => {
                let (first, second) = (mark(primal)?, mark(dual)?);
                // A problem whose indicators are all zero marks nothing, and must not hold the other back.
                let primal_wins =
                    !first.is_empty() && first.len() <= second.len() || second.is_empty();
                let (smaller, other) = if primal_wins {
                    (first, dual)
                } else {
                    (second, primal)
                };
                let more = other.largest(if self == Self::Balanced {
                    smaller.len()
                } else {
                    0
                });
                union(smaller, more)
            }
        })
    }
}
