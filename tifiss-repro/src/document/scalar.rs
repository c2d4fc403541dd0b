//! The canonical value of a single word, number or expression.

use serde_json::Value;
use tifiss_core::Expression;

use super::keys::{Kind, Word};
use super::numeral;
use crate::error::suggest;
use crate::table::number;

/// The greatest whole number up to which a float holds them all.
const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;

/// `None` if the text is not of this kind, and an error if there is more to say than that.
pub(crate) fn canonical(text: &str, kind: &Kind) -> Result<Option<Value>, String> {
    Ok(match kind {
        Kind::Text => Some(text.into()),
        Kind::Flag => Some((word(text, &[&["true", "yes"], &["false", "no"]])? == 0).into()),
        Kind::WordOrSeed(_) if !text.starts_with(char::is_alphabetic) => {
            match text.parse::<u64>() {
                Ok(seed) => Some(seed.into()),
                Err(_) => numeral::whole(text, 0, EXACT)?.map(Value::from),
            }
        }
        Kind::Word(words) | Kind::WordOrSeed(words) => Some(words[word(text, words)?][0].into()),
        Kind::Number(range) => numeral::real(text)?
            .filter(|&value| range.contains(value))
            .map(Value::from),
        Kind::Whole(low, high) => numeral::whole(text, *low, *high)?.map(Value::from),
        Kind::Field | Kind::FieldOrFree => Some(formula(text, str::parse)?),
        Kind::Term => Some(formula(text, Expression::parse_term)?),
        Kind::Names
        | Kind::Pair(_)
        | Kind::List(..)
        | Kind::Map(_)
        | Kind::Variants(..)
        | Kind::Either(_) => None,
    })
}

fn formula(
    text: &str,
    parse: fn(&str) -> tifiss_core::Result<Expression>,
) -> Result<Value, String> {
    let expression = parse(&numeral::formula(text)?)
        .map_err(|error| format!("in `{}`: {error}", shorten(text)))?;
    let canonical = expression.to_string();
    Ok(number(&canonical).map_or(canonical.into(), |value| (value + 0.0).into()))
}

/// The place of a word among the known ones, whatever its case, dashes and spaces.
pub(crate) fn word(text: &str, known: &[Word]) -> Result<usize, String> {
    let is_ignored = |c: char| c.is_whitespace() || "-_–‐‑−".contains(c);
    let fold = |text: &str| text.to_lowercase().replace(is_ignored, "");
    let is_meant = |spellings: &Word| {
        spellings
            .iter()
            .any(|spelling| fold(spelling) == fold(text))
    };
    known.iter().position(is_meant).ok_or_else(|| {
        let hint = suggest(text, known.iter().map(|word| word[0]));
        format!("`{}` is unknown; {hint}", shorten(text))
    })
}

pub(crate) fn shorten(text: &str) -> String {
    text.char_indices()
        .nth(80)
        .map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}
