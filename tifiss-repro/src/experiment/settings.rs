//! An experiment's canonical values, with the places they came from.

use serde_json::Value;
use tifiss_core::Datum;

use super::normalise::{Places, join};
use super::yaml::Place;
use crate::error::Error;
use crate::text;

/// Values are addressed by dotted paths. The table of keys has checked their kinds.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub value: Value,
    pub(super) places: Places,
}

impl Settings {
    /// `Null` if there is nothing at this path.
    pub fn get(&self, path: &str) -> &Value {
        path.split('.')
            .fold(&self.value, |value, part| match part.parse::<usize>() {
                Ok(number) => &value[number.wrapping_sub(1)],
                Err(_) => &value[part],
            })
    }

    pub fn set(&mut self, path: &str, new: impl Into<Value>) {
        let slot =
            path.split('.')
                .fold(&mut self.value, |value, part| match part.parse::<usize>() {
                    Ok(number) => &mut value[number - 1],
                    Err(_) => &mut value[part],
                });
        *slot = new.into();
    }

    pub fn set_default(&mut self, path: &str, new: impl Into<Value>) {
        if !self.has(path) {
            self.set(path, new);
        }
    }

    pub fn remove(&mut self, path: &str) {
        let (parent, key) = path
            .rsplit_once('.')
            .map_or((String::new(), path), |(parent, key)| {
                (format!("/{}", parent.replace('.', "/")), key)
            });
        self.value
            .pointer_mut(&parent)
            .and_then(Value::as_object_mut)
            .map(|map| map.shift_remove(key));
    }

    pub fn has(&self, path: &str) -> bool {
        !self.get(path).is_null()
    }

    /// Whether the user wrote this key.
    pub fn is_given(&self, path: &str) -> bool {
        self.places.contains_key(path)
    }

    pub fn word(&self, path: &str) -> &str {
        self.get(path).as_str().unwrap_or_default()
    }

    pub fn number(&self, path: &str) -> Option<f64> {
        self.get(path).as_f64()
    }

    pub fn count(&self, path: &str) -> Option<usize> {
        self.get(path)
            .as_u64()
            .map(|count| count.try_into().unwrap_or(usize::MAX))
    }

    /// The paths of a list's items.
    pub fn items(&self, path: &str) -> Vec<String> {
        (1..=self.get(path).as_array().map_or(0, Vec::len))
            .map(|k| join(path, k))
            .collect()
    }

    pub fn point(&self, path: &str) -> [f64; 2] {
        [0, 1].map(|k| self.get(path)[k].as_f64().unwrap_or_default())
    }

    pub fn points(&self, path: &str) -> Vec<[f64; 2]> {
        self.items(path)
            .iter()
            .map(|item| self.point(item))
            .collect()
    }

    /// Where a key stands, or else the nearest section around it.
    pub fn place(&self, path: &str) -> Place {
        let mut outwards = std::iter::successors(Some(path), |path| {
            (!path.is_empty()).then(|| path.rsplit_once('.').map_or("", |parts| parts.0))
        });
        let unknown = || Place {
            source: "the experiment".into(),
            position: None,
        };
        outwards
            .find_map(|path| self.places.get(path))
            .cloned()
            .unwrap_or_else(unknown)
    }

    pub fn error(&self, path: &str, message: impl std::fmt::Display) -> Error {
        self.place(path).error(message)
    }

    /// An error of the engine, at the key that it is about.
    pub fn locate(&self, error: tifiss_core::Error) -> Error {
        use tifiss_core::Error::*;
        let diffusion = if self.has("random") {
            "random.expansion.mean"
        } else {
            "problem.diffusion"
        };
        let by_region = |key: &str, path: &str| {
            let overridden = self
                .items("problem.regions")
                .iter()
                .any(|region| self.has(&join(region, key)));
            if overridden && !self.is_given(path) {
                "problem.regions".to_owned()
            } else {
                path.to_owned()
            }
        };
        let path = match &error {
            NotFinite {
                datum: Datum::Diffusion,
                ..
            }
            | NotPositive { .. } => by_region("diffusion", diffusion),
            NotFinite {
                datum: Datum::Term(m),
                ..
            } => format!("random.expansion.terms.{m}"),
            NotFinite {
                datum: Datum::Source,
                ..
            } => by_region("source", "problem.source"),
            NotFinite {
                datum: Datum::Flux, ..
            } => by_region("flux", "problem.flux"),
            NotFinite {
                datum: Datum::Dirichlet,
                ..
            } => "problem.dirichlet".into(),
            NotFinite {
                datum: Datum::Rule(rule),
                ..
            }
            | UnusedRule { rule } => format!("problem.boundary.{}", rule + 1),
            NotFinite {
                datum: Datum::Weight,
                ..
            } => "goal.weight".into(),
            NotFinite {
                datum: Datum::GoalFlux,
                ..
            } => "goal.flux".into(),
            NotFinite {
                datum: Datum::Exact,
                ..
            } => "problem.exact".into(),
            RandomNotPositive { .. } => "random.expansion".into(),
            NoDirichlet { .. } => "problem.boundary".into(),
            NoConvergence { .. } => "method.solver_steps".into(),
            Argument {
                name: "mollifier", ..
            } => "goal.mollifier".into(),
            _ => String::new(),
        };
        self.error(&path, error)
    }

    /// As a YAML file, with a line for each key of each section.
    pub fn to_yaml(&self) -> String {
        fn block(value: &Value, indent: &str) -> String {
            let is_nested = |item: &Value| item.is_object() || item.is_array();
            match value {
                Value::Object(map) if !map.is_empty() => map
                    .iter()
                    .map(|(key, value)| {
                        format!("\n{indent}{key}:{}", block(value, &format!("{indent}  ")))
                    })
                    .collect(),
                Value::Array(items)
                    if items.iter().any(is_nested) && text::inline(value).len() > 80 =>
                {
                    items
                        .iter()
                        .map(|item| format!("\n{indent}- {}", text::inline(item)))
                        .collect()
                }
                _ => format!(" {}", text::inline(value)),
            }
        }
        format!("{}\n", block(&self.value, "").trim_start())
    }
}
