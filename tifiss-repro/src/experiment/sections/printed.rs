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

    /// How many significant digits were printed. Zero has one.
    pub fn digits(&self) -> usize {
        let mantissa = self.text.split(['e', 'E']).next().unwrap_or_default();
        let digits = mantissa.chars().filter(char::is_ascii_digit);
        digits.skip_while(|&digit| digit == '0').count().max(1)
    }

    /// The most of its digits to which everything in this range rounds as it does.
    pub fn certain_digits(&self, [low, high]: [f64; 2]) -> usize {
        let last = f64::from(self.exponent.unwrap_or(0)) - self.decimals as f64;
        let agree = |&count: &usize| {
            let unit = 10_f64.powf(last + (self.digits() - count) as f64);
            let [low, own, high] = [low, self.value, high].map(|value| (value / unit).round());
            low == own && own == high && own.abs() < 1e15
        };
        (1..=self.digits()).rev().find(agree).unwrap_or(0)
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
    fn a_digit_is_certain_if_the_whole_range_rounds_to_it() {
        for (text, range, certain, all) in [
            ("0.2140758", [0.214_075_76, 0.214_075_84], 7, 7),
            ("0.2140758", [0.214_075_76, 0.214_075_86], 6, 7),
            ("-2.50e-3", [-2.53e-3, -2.48e-3], 2, 3),
            ("0.19999", [0.199_98, 0.200_01], 4, 5),
            ("120", [90.0, 160.0], 0, 3),
            ("0.000", [-1e-4, 1e-4], 1, 1),
            ("0.10000000000000000001", [0.1, 0.1], 15, 20),
        ] {
            let printed = Printed::new(text).unwrap();
            assert_eq!(
                (printed.certain_digits(range), printed.digits()),
                (certain, all),
                "{text}"
            );
        }
    }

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
