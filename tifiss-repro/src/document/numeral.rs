//! Numbers as people type them. One with separators is refused together with what it can mean, and never guessed.

use tifiss_core::{Expression, Field};

use crate::table::number;
use crate::text::exact;

/// A value, or why its spelling is refused.
type Spelt<T> = Result<T, String>;

/// The value of a number or of a formula such as `1/3`, if it has a finite one.
pub(super) fn real(text: &str) -> Spelt<Option<f64>> {
    let expression = formula(text)?.parse::<Expression>().ok();
    let value = expression.and_then(|expression| Field::from(expression).constant());
    Ok(value
        .filter(|value| value.is_finite())
        .map(|value| value + 0.0))
}

/// The value of a whole number from `low` to `high`.
pub(super) fn whole(text: &str, low: u64, high: u64) -> Spelt<Option<u64>> {
    let convert = |value: f64| (value >= 0.0 && value.fract() == 0.0).then_some(value as u64);
    let fits = |value: &u64| (low..=high).contains(value);
    let text = &without_underscores(text);
    if let Some(meant) = reading(text, None).and_then(convert).filter(fits)
        && text.contains(is_separator)
    {
        return Err(format!(
            "`{text}` has a separator between thousands; write {meant}"
        ));
    }
    if advice(text).is_some() {
        return Ok(None);
    }
    Ok(text
        .parse()
        .ok()
        .or(real(text)?.and_then(convert))
        .filter(fits))
}

/// The text of a number or an expression, as the parser of expressions takes it.
pub(super) fn formula(text: &str) -> Spelt<String> {
    let text = without_underscores(text);
    if let Some(advice) = advice(&text) {
        return Err(advice);
    }
    let is_part = |c: char| c.is_ascii_digit() || c == ',';
    for digits in text.split(|c| !is_part(c)) {
        let groups: Vec<_> = digits.split(',').collect();
        if groups.windows(2).any(|pair| is_severed(pair[0], pair[1])) {
            let digits = digits.trim_matches(',');
            return Err(format!(
                "a comma splits `{digits}`; write numbers without commas, and a space after the comma between two"
            ));
        }
    }
    Ok(text)
}

/// Whether the text on the two sides of a comma is plainly one number: nobody writes the `000` of `1,000` by itself.
pub(super) fn is_severed(before: &str, after: &str) -> bool {
    let is_padded = |text: &str| matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
    before.ends_with(|c: char| c.is_ascii_digit()) && !is_padded(before) && is_padded(after)
}

/// What to write for a number with a decimal comma, or with separators between thousands.
pub(super) fn advice(text: &str) -> Option<String> {
    if number(text).is_some() {
        return None;
    }
    let with_point = reading(text, Some('.')).map(exact);
    let with_comma = reading(text, Some(',')).map(exact);
    Some(match (with_point, with_comma) {
        (Some(first), Some(second)) if first != second => format!(
            "the comma in `{text}` can mean two things; write {first} if it parts thousands, or {second} if it is a decimal comma"
        ),
        (None, Some(meant)) if text.contains(',') => {
            format!("`{text}` has a decimal comma; write {meant}")
        }
        (Some(meant), _) | (None, Some(meant)) => {
            format!("`{text}` has a separator between thousands; write {meant}")
        }
        (None, None) => return None,
    })
}

/// YAML 1.1 allows `1_000`, which can mean only one thing.
fn without_underscores(text: &str) -> String {
    let bare = text.replace('_', "");
    let is_grouped =
        text.contains('_') && number(&bare).is_some() && reading(text, Some('.')).is_some();
    if is_grouped { bare } else { text.into() }
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || ",.'’_".contains(c)
}

/// The value of a number with this decimal mark, or of one that has no fraction.
fn reading(text: &str, mark: Option<char>) -> Option<f64> {
    let (sign, text) = text
        .strip_prefix(['-', '−'])
        .map_or(("", text.trim_start_matches('+')), |rest| ("-", rest));
    let (digits, exponent) = match (text.split_once(['e', 'E']), mark) {
        (Some(parts), Some(_)) => parts,
        (Some(_), None) => return None,
        (None, _) => (text, "0"),
    };
    let (integer, fraction) = mark
        .and_then(|mark| digits.split_once(mark))
        .unwrap_or((digits, "0"));
    let has_exponent = digits.len() < text.len();
    let groups: Vec<_> = match integer.chars().find(|&c| is_separator(c)) {
        Some(_) if has_exponent => return None,
        Some(separator) => integer.split(separator).collect(),
        None => vec![integer],
    };
    let is_digits =
        |part: &&str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_grouped = match groups[..] {
        // India parts all but the last three digits in twos.
        [first, ref middle @ .., last] => {
            !first.starts_with('0')
                && first.len() <= 3
                && middle.iter().all(|group| (2..=3).contains(&group.len()))
                && last.len() == 3
        }
        [] | [_] => true,
    };
    if !is_grouped || !groups.iter().chain([&fraction]).all(is_digits) {
        return None;
    }
    number(&format!("{sign}{}.{fraction}e{exponent}", groups.concat()))
}
