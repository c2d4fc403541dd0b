//! Within brackets and braces a comma ends a value, even one in the middle of a number or of an expression.

use super::numeral::{advice, is_severed};
use super::tree::{Content, Node};
use crate::error::Result;

/// In `{dofs: 100,000}` YAML sees a key `000` without a value. This gives the number back as it was written, so that
/// it is judged like one outside braces.
pub(super) fn rejoin(value: &Node, bare_key: &Node) -> Result<Option<String>> {
    let (Content::Scalar(before), Content::Scalar(after)) = (&value.content, &bare_key.content)
    else {
        return Ok(None);
    };
    if before.matches('(').count() > before.matches(')').count() {
        let message =
            format!("the comma after `{before}` ends the value; put the expression in quotes");
        return Err(bare_key.place.error(message));
    }
    let is_digit = |c: char| c.is_ascii_digit();
    let is_number = before.len() < 100 && before.ends_with(is_digit) && after.starts_with(is_digit);
    Ok(is_number.then(|| format!("{before},{after}")))
}

/// Refuses `[1,000]`, and remarks on `[0,3, 0,5]`, which may be meant as YAML reads it. `is_tight` tells for each item
/// whether only a comma stands between it and the one before.
pub(super) fn judge_list(items: &[Node], is_tight: &[bool]) -> Result<Option<String>> {
    let is_spaced_elsewhere = is_tight.iter().skip(1).any(|tight| !tight);
    let mut note = None;
    for k in (1..items.len()).filter(|&k| is_tight[k]) {
        let (Content::Scalar(before), Content::Scalar(after)) =
            (&items[k - 1].content, &items[k].content)
        else {
            continue;
        };
        let (place, joined) = (&items[k - 1].place, format!("{before},{after}"));
        let remedy = "write numbers without commas, and a space after the comma between two";
        if is_severed(before, after) {
            return Err(place.error(format!(
                "a comma splits `{joined}` into two values; {remedy}"
            )));
        }
        if note.is_none() && is_spaced_elsewhere && advice(&joined).is_some() {
            note = Some(
                place
                    .error(format!("`{joined}` is read as two values; {remedy}"))
                    .to_string(),
            );
        }
    }
    Ok(note)
}
