//! Numbers as spreadsheets, MATLAB and Fortran write them, with how many digits they give.

/// Spaces and apostrophes, which may only ever part thousands.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
/// What stands for "no number", in lower case.
const NO_NUMBER: [&str; 9] = [
    "nan",
    "-nan",
    "na",
    "n/a",
    "#n/a",
    "null",
    "none",
    "<missing>",
    "-",
];

/// The decimal mark. The other of the two may part thousands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// A number, and what one unit of its last digit is worth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Numeral {
    pub value: f64,
    pub unit: f64,
}

/// Whether a cell says that it has no number.
pub(super) fn is_no_number(cell: &str) -> bool {
    NO_NUMBER.contains(&&*cell.to_lowercase())
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits before the decimal mark, if whatever parts them does so at the thousands.
fn ungrouped(whole: &str, separator: char) -> Option<String> {
    let groups: Vec<_> = whole
        .split(|c| c == separator || GAPS.contains(&c))
        .collect();
    let is_grouped = match &groups[..] {
        [first, middle @ .., last] => {
            // India groups in twos above the thousands.
            let is_full = |group: &&str| matches!(group.len(), 2 | 3);
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && middle.iter().all(is_full)
                && last.len() == 3
        }
        _ => true,
    };
    Some(groups.concat()).filter(|digits| is_grouped && is_digits(digits))
}

impl Numeral {
    pub fn read(cell: &str, mark: Mark) -> Option<Self> {
        let cell = cell.to_lowercase().replace(['−', '–'], "-");
        let (sign, cell) = match cell.strip_prefix('-') {
            Some(rest) => ("-", rest),
            None => ("", cell.strip_prefix('+').unwrap_or(&cell)),
        };
        if ["inf", "infinity"].contains(&cell) {
            let value = format!("{sign}inf").parse().ok()?;
            return Some(Self { value, unit: 0.0 });
        }
        let (cell, shift) = match cell.strip_suffix('%') {
            Some(rest) => (rest.trim_end(), -2),
            None => (cell, 0),
        };
        let (digits, power) = match cell.split_once(['e', 'd']) {
            Some((digits, power)) => (digits, i64::from(power.parse::<i16>().ok()?) + shift),
            None => (cell, shift),
        };
        let (decimal, thousands) = match mark {
            Mark::Point => ('.', ','),
            Mark::Comma => (',', '.'),
        };
        let (whole, decimals) = digits.split_once(decimal).unwrap_or((digits, ""));
        // No program groups the digits before an exponent.
        let is_plain = digits == cell || is_digits(whole);
        let whole = ungrouped(whole, thousands).filter(|_| is_plain && is_digits(decimals))?;
        let last_place = power - decimals.len() as i64;
        Some(Self {
            value: format!("{sign}{whole}{decimals}e{last_place}")
                .parse()
                .ok()?,
            unit: format!("1e{last_place}").parse().ok()?,
        })
        .filter(|numeral: &Self| numeral.unit.is_finite())
    }

    /// Whether the cell is a number with either decimal mark.
    pub fn is_one(cell: &str) -> bool {
        [Mark::Point, Mark::Comma]
            .into_iter()
            .any(|mark| Self::read(cell, mark).is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::Mark::{Comma, Point};
    use super::*;

    #[test]
    fn a_number_comes_with_the_worth_of_its_last_digit() {
        let numbers = [
            ("9.520E-04", Point, 9.52e-4, 1e-7),
            ("0.1234D+02", Point, 12.34, 1e-2),
            ("−,50", Comma, -0.5, 1e-2),
            ("1,234", Point, 1234.0, 1.0),
            ("1,234", Comma, 1.234, 1e-3),
            ("1.234.567,8", Comma, 1234567.8, 0.1),
            ("12,34,567", Point, 1234567.0, 1.0),
            ("12\u{202f}345", Comma, 12345.0, 1.0),
            ("1.64e+006", Point, 1.64e6, 1e4),
            ("67.5 %", Point, 0.675, 1e-3),
        ];
        for (cell, mark, value, unit) in numbers {
            assert_eq!(Numeral::read(cell, mark), Some(Numeral { value, unit }));
        }
        for cell in [
            "", ".", "e5", "0,123", "1,23", "1,234e5", "1.2.3", "0e999", "3 May", "--1",
        ] {
            assert_eq!(Numeral::read(cell, Point), None, "{cell}");
        }
    }
}
