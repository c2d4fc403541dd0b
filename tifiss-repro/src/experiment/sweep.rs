//! The keys that a sweep varies, and their combinations.

use crate::document::places::join;
use crate::document::tree::{Content, Node};
use crate::error::Result;

const MOST_COMBINATIONS: usize = 10_000;
const MOST_KEYS: usize = 1000;
const LONGEST_KEY: usize = 200;

/// Dotted keys, each with its values.
#[derive(Clone, Debug, Default)]
pub(super) struct Sweep(Vec<(String, Vec<Node>)>);

impl Sweep {
    /// Varies a key by a list of values, or the keys of a map that lie within it.
    pub fn add(&mut self, key: &str, node: &Node) -> Result<()> {
        if self.0.len() == MOST_KEYS || key.len() > LONGEST_KEY {
            return Err(node.place.error(format!(
                "a sweep varies at most {MOST_KEYS} keys, of at most {LONGEST_KEY} characters; vary whole sections"
            )));
        }
        match &node.content {
            Content::Empty if key.is_empty() => Ok(()),
            Content::Removed => Ok(()),
            Content::Map(members) => members
                .iter()
                .try_for_each(|member| self.add(&join(key, &member.key), &member.value)),
            _ if self.keys().any(|varied| overlap(varied, key)) => Err(node
                .place
                .error(format!("the sweep varies `{key}` twice; keep one list"))),
            Content::List(values) if !values.is_empty() && !key.is_empty() => {
                let values = values.iter().cloned().map(Node::null_as_removal);
                self.0.push((key.into(), values.collect()));
                if self.count() > MOST_COMBINATIONS {
                    let message =
                        format!("the sweep has over {MOST_COMBINATIONS} combinations; split it");
                    return Err(node.place.error(message));
                }
                Ok(())
            }
            Content::Empty | Content::Scalar(_) | Content::List(_) => {
                let message = "a sweep gives each key a list of values, as in `sweep: {method.theta: [0.3, 0.5]}`";
                Err(node.place.error(message))
            }
        }
    }

    /// No longer varies a key, nor those within it.
    pub fn fix(&mut self, key: &str) {
        self.0.retain(|(varied, _)| !overlap(varied, key));
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(key, _)| key.as_str())
    }

    /// Each value with its key.
    pub fn values(&self) -> Vec<(String, String)> {
        self.0
            .iter()
            .flat_map(|(key, values)| values.iter().map(|value| (key.clone(), value.text())))
            .collect()
    }

    /// The number of combinations, which is 1 if nothing is varied.
    pub fn count(&self) -> usize {
        self.0
            .iter()
            .fold(1, |count, (_, values)| count.saturating_mul(values.len()))
    }

    /// The keys with their values in one combination. The last key changes fastest.
    pub fn combination(&self, mut index: usize) -> impl Iterator<Item = (&str, &Node)> {
        self.0.iter().rev().map(move |(key, values)| {
            let value = &values[index % values.len()];
            index /= values.len();
            (key.as_str(), value)
        })
    }

    /// The [size](Node::size) of a combination's values, on average.
    pub fn mean_size(&self) -> usize {
        let mean = |values: &[Node]| values.iter().map(Node::size).sum::<usize>() / values.len();
        self.0.iter().map(|(_, values)| mean(values)).sum()
    }
}

/// Whether one dotted key is the other, or lies within it.
fn overlap(first: &str, second: &str) -> bool {
    first.split('.').zip(second.split('.')).all(|(a, b)| a == b)
}
