//! Where the keys of an experiment were written, so that an error can point there.

use std::collections::HashMap;
use std::fmt::Display;

use super::yaml::Place;
use crate::error::Error;

/// The place of each key that was given, by its dotted path. Items of lists count from 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct Places(HashMap<String, Place>);

pub(super) fn join(path: &str, key: impl Display) -> String {
    if path.is_empty() {
        key.to_string()
    } else {
        format!("{path}.{key}")
    }
}

/// The items of the list at a path, each with its own path.
pub(super) fn with_paths<'a, T>(
    path: &'a str,
    items: &'a [T],
) -> impl Iterator<Item = (String, &'a T)> {
    (1..).map(move |number| join(path, number)).zip(items)
}

impl Places {
    pub(super) fn insert(&mut self, path: &str, place: &Place) {
        self.0.insert(path.into(), place.clone());
    }

    /// Whether the user wrote this key.
    pub fn is_given(&self, path: &str) -> bool {
        self.0.contains_key(path)
    }

    /// Where a key stands, or else the nearest section around it.
    pub fn place(&self, path: &str) -> Place {
        match (self.0.get(path), path.rsplit_once('.')) {
            (Some(place), _) => place.clone(),
            (None, Some((section, _))) => self.place(section),
            (None, None) if !path.is_empty() => self.place(""),
            (None, None) => Place {
                source: "the experiment".into(),
                position: None,
            },
        }
    }

    pub fn error(&self, path: &str, message: impl Display) -> Error {
        self.place(path).error(message)
    }
}
