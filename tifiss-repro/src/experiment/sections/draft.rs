//! A section between normalising and typing, when it still lacks the defaults that depend on other keys.

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::error::{Error, Result};

pub(super) fn set_default(section: &mut Value, key: &str, default: impl Into<Value>) {
    if section.get(key).is_none() {
        section[key] = default.into();
    }
}

/// A key that came after the first release leaves the hash alone where it states its default.
pub(super) fn omit_default(section: &mut Value, key: &str, default: impl Into<Value>) {
    if let Some(map) = section.as_object_mut()
        && map.get(key) == Some(&default.into())
    {
        map.shift_remove(key);
    }
}

/// This fails only if a section's keys and its types disagree.
pub(super) fn typed<T: DeserializeOwned>(value: &Value) -> Result<T> {
    T::deserialize(value).map_err(|error| Error::input("the experiment", error))
}
