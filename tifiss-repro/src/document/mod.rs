//! YAML files as people write them, read by a table of keys. Experiments and papers are both such files.

mod commas;
pub(crate) mod keys;
pub(crate) mod names;
pub(crate) mod normalise;
pub(crate) mod numeral;
pub(crate) mod places;
pub(crate) mod scalar;
pub(crate) mod schema;
mod spaces;
pub(crate) mod tree;
pub(crate) mod yaml;

use serde::{Deserialize, Deserializer};

/// The most megabytes of a file.
pub(crate) const LARGEST_MB: u64 = 4;

/// Reads what [`keys::one_or_more`] declares.
pub(crate) fn one_or_more<'de, D: Deserializer<'de>>(reader: D) -> Result<Vec<String>, D::Error> {
    Ok(match serde_json::Value::deserialize(reader)? {
        serde_json::Value::String(one) => vec![one],
        more => Vec::deserialize(more).map_err(serde::de::Error::custom)?,
    })
}
