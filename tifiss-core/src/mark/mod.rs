//! MARK: the paper's strategies, and the trait for your own.

mod goal;
mod indicators;

pub use goal::GoalMarking;
pub use indicators::{Indicators, Ties};
pub(crate) use indicators::{Order, Positions};

use crate::error::{Error, Result};

/// Chooses what to refine. A closure `|indicators: &Indicators| …` is one too.
pub trait Marker: Send + Sync {
    /// The marked places in the list of indicators, in any order.
    fn mark(&self, indicators: &Indicators) -> Vec<usize>;

    /// The same where the indicators themselves stand in the place of their squares, as some do in collocation.
    fn mark_unsquared(&self, indicators: &Indicators) -> Vec<usize> {
        self.mark(indicators)
    }
}

impl<F: Fn(&Indicators) -> Vec<usize> + Send + Sync> Marker for F {
    fn mark(&self, indicators: &Indicators) -> Vec<usize> {
        self(indicators)
    }
}

/// Dörfler marking: the fewest indicators whose squares reach θ times the sum of all. θ = 1 takes everything.
#[derive(Clone, Copy, Debug)]
pub struct Doerfler {
    pub(crate) theta: f64,
}

impl Doerfler {
    /// For θ in (0, 1].
    pub fn new(theta: f64) -> Result<Self> {
        if theta > 0.0 && theta <= 1.0 {
            return Ok(Self { theta });
        }
        Err(Error::argument(
            "theta",
            format!("is {theta}; it must be above 0 and at most 1"),
        ))
    }
}

impl Marker for Doerfler {
    fn mark(&self, indicators: &Indicators) -> Vec<usize> {
        indicators.bulk(self.theta)
    }
}

/// Maximum marking: every indicator that reaches θ times the largest.
#[derive(Clone, Copy, Debug)]
pub struct Maximum {
    theta: f64,
}

impl Maximum {
    /// For θ in [0, 1].
    pub fn new(theta: f64) -> Result<Self> {
        if (0.0..=1.0).contains(&theta) {
            return Ok(Self { theta });
        }
        Err(Error::argument(
            "theta",
            format!("is {theta}; it must lie between 0 and 1"),
        ))
    }
}

impl Marker for Maximum {
    fn mark(&self, indicators: &Indicators) -> Vec<usize> {
        indicators.at_least(self.theta * self.theta * indicators.largest_square())
    }

    fn mark_unsquared(&self, indicators: &Indicators) -> Vec<usize> {
        indicators.at_least(self.theta * indicators.largest_square())
    }
}

/// What a marker marks, ascending and each place once.
pub(crate) fn marked_by(marker: &dyn Marker, indicators: &Indicators) -> Result<Vec<usize>> {
    checked(marker.mark(indicators), indicators)
}

/// The same for indicators that are not squared.
pub(crate) fn marked_unsquared(marker: &dyn Marker, indicators: &Indicators) -> Result<Vec<usize>> {
    checked(marker.mark_unsquared(indicators), indicators)
}

fn checked(marked: Vec<usize>, indicators: &Indicators) -> Result<Vec<usize>> {
    let marked = union(marked, []);
    match marked
        .last()
        .filter(|&&last| last >= indicators.squares().len())
    {
        None => Ok(marked),
        Some(last) => {
            let message = format!(
                "marked place {last}, but there are {} indicators",
                indicators.squares().len()
            );
            Err(Error::argument("the marking strategy", message))
        }
    }
}

fn union(mut places: Vec<usize>, more: impl IntoIterator<Item = usize>) -> Vec<usize> {
    places.extend(more);
    places.sort();
    places.dedup();
    places
}
