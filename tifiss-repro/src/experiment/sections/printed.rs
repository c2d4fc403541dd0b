//! Values as a publication prints them.

use std::collections::BTreeSet;

use tifiss_core::random::MultiIndex;

use crate::table::number;
use crate::text::scientific;

/// A number with the digits that were printed.
#[derive(Clone, Debug)]
pub(crate) struct Printed {
    pub text: String,
    pub value: f64,
    decimals: usize,
    exponent: Option<i32>,
}

impl Printed {
    pub fn new(text: &str) -> Option<Self> {
        let (digits, exponent) = match text.split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, Some(exponent.parse().ok()?)),
            None => (text, None),
        };
        let decimals = digits.split_once('.').map_or(0, |parts| parts.1.len());
        (decimals < 30).then_some(Self {
            text: text.into(),
            value: number(text)?,
            decimals,
            exponent,
        })
    }

    /// Whether something in this range rounds to the printed digits.
    pub fn lies_in(&self, [low, high]: [f64; 2]) -> bool {
        let half_unit =
            0.5 * 10_f64.powf(f64::from(self.exponent.unwrap_or(0)) - self.decimals as f64);
        low - half_unit <= self.value && self.value <= high + half_unit
    }

    /// Another number, printed the same way.
    pub fn like(&self, value: f64) -> String {
        if self.exponent.is_some() {
            scientific(value, self.decimals)
        } else {
            format!("{value:.*}", self.decimals)
        }
    }
}

pub(crate) fn parse_indices(text: &str) -> Option<BTreeSet<MultiIndex>> {
    let degrees = |index: &str| {
        index
            .split_whitespace()
            .map(|degree| degree.parse().ok())
            .collect::<Option<Vec<_>>>()
    };
    text.split(';')
        .map(|index| Some(MultiIndex::new(&degrees(index)?)))
        .collect()
}

pub(crate) fn show_indices(indices: &BTreeSet<MultiIndex>) -> String {
    indices
        .iter()
        .map(|index| format!("({index})"))
        .collect::<Vec<_>>()
        .join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn printed_digits_decide_what_agrees() {
        let agrees = |text: &str, value: f64| Printed::new(text).unwrap().lies_in([value; 2]);
        assert!(
            agrees("9.520e-04", 9.5204e-4)
                && !agrees("9.520e-04", 9.5206e-4)
                && agrees("9.52e-4", 9.5206e-4)
        );
        assert!(agrees("77", 77.0) && !agrees("77", 78.0));
        assert!(
            agrees("1.02679192311", 1.026791923114) && !agrees("1.02679192311", 1.026791923116)
        );
    }
}
