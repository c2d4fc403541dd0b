//! Conditions such as `theta=0.3`, which pick members of a sweep.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::suggest;
use crate::table::number;

/// The keys that a member was given, each with its value as it was written.
pub(crate) type Values = Vec<(String, String)>;

/// Whether each candidate meets the conditions. Those on one key are alternatives, and do not concern a candidate
/// that lacks the key. The end of a dotted key will do for it.
pub(crate) fn admitted(
    conditions: &[impl AsRef<str>],
    candidates: &[Values],
) -> Result<Vec<bool>, String> {
    let mut wanted = BTreeMap::<_, Vec<_>>::new();
    for condition in conditions.iter().map(AsRef::as_ref) {
        let (key, value) = condition.split_once('=').ok_or(format!(
            "`{condition}` is no condition; write KEY=VALUE, as in theta=0.3"
        ))?;
        let key = full_key(key, candidates)?;
        let mut known = Vec::new();
        for own in candidates.iter().flatten().filter(|own| own.0 == key) {
            known.extend((!known.contains(&&*own.1)).then_some(&*own.1));
        }
        if !known.iter().any(|own| is_same(own, value)) {
            return Err(format!(
                "no member has {key}={}; choose from {}",
                value.trim(),
                known.join(", ")
            ));
        }
        wanted.entry(key).or_default().push(value);
    }
    let meets = |(key, value): &(String, String)| {
        wanted
            .get(&**key)
            .is_none_or(|values| values.iter().any(|own| is_same(own, value)))
    };
    let admitted: Vec<_> = candidates
        .iter()
        .map(|values| values.iter().all(meets))
        .collect();
    if admitted.contains(&true) || conditions.is_empty() {
        Ok(admitted)
    } else {
        Err("no member meets all these conditions; leave one out".into())
    }
}

fn full_key<'a>(key: &str, candidates: &'a [Values]) -> Result<&'a str, String> {
    let key = key.trim().to_lowercase().replace('-', "_");
    let known: BTreeSet<_> = candidates.iter().flatten().map(|own| &*own.0).collect();
    let ending: Vec<_> = known
        .iter()
        .copied()
        .filter(|own| own.ends_with(&format!(".{key}")))
        .collect();
    match (known.get(&*key), &ending[..]) {
        (Some(full), _) | (None, [full]) => Ok(full),
        (None, []) if known.is_empty() => {
            Err("no key varies here, so there is nothing to select from".into())
        }
        (None, []) => Err(format!(
            "`{key}` does not vary here; {}",
            suggest(&key, known)
        )),
        (None, _) => Err(format!(
            "`{key}` may mean {}; write it in full",
            ending.join(" or ")
        )),
    }
}

fn is_same(first: &str, second: &str) -> bool {
    let [first, second] =
        [first, second].map(|text| text.to_lowercase().replace(char::is_whitespace, ""));
    first == second || number(&first).is_some_and(|value| number(&second) == Some(value))
}

/// As `key=value key=value`.
#[cfg(feature = "engine")]
pub(crate) fn spelt<'a>(values: impl IntoIterator<Item = (&'a String, &'a String)>) -> String {
    Vec::from_iter(
        values
            .into_iter()
            .map(|(key, value)| format!("{key}={value}")),
    )
    .join(" ")
}
