//! Where the keys of a file were written, so that an error can point there.

use std::fmt::Display;

use super::tree::{Node, Place};
use crate::error::Error;

/// Finds the keys that were given by their dotted paths. Items of lists count from 1.
#[derive(Clone, Debug)]
pub(crate) struct Places(Node);

pub(crate) fn join(path: &str, key: impl Display) -> String {
    if path.is_empty() {
        key.to_string()
    } else {
        format!("{path}.{key}")
    }
}

/// The items of the list at a path, each with its own path.
pub(crate) fn with_paths<'a, T>(
    path: &'a str,
    items: &'a [T],
) -> impl Iterator<Item = (String, &'a T)> {
    (1..).map(move |number| join(path, number)).zip(items)
}

impl Places {
    pub(crate) fn new(root: &Node) -> Self {
        Self(root.clone())
    }

    /// Whether the user wrote this key.
    pub fn is_given(&self, path: &str) -> bool {
        path.split('.').try_fold(&self.0, Node::child).is_some()
    }

    /// Where a key stands, or else the nearest section around it.
    pub fn place(&self, path: &str) -> Place {
        let mut node = &self.0;
        for part in path.split('.') {
            let Some(child) = node.child(part) else { break };
            node = child;
        }
        node.place.clone()
    }

    pub fn error(&self, path: &str, message: impl Display) -> Error {
        self.place(path).error(message)
    }
}
