//! The section `define`: names for constants and sub-expressions, in any order.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use tifiss_core::Definitions;

use super::keys::Kind;
use super::numeral;
use super::scalar::shorten;
use super::tree::{Content, Member, Node, Place, fold_key};
use crate::error::Result;

const MOST_NAMES: usize = 1000;
/// How many operations the names of one file may stand for, wherever they are used.
const MOST_OPERATIONS: usize = 100_000;

#[derive(Default)]
pub(crate) struct Names {
    definitions: Definitions,
    /// Where each name stands, and those that its own formula uses.
    written: BTreeMap<String, (Place, Vec<String>)>,
    used: RefCell<BTreeSet<String>>,
    operations: Cell<usize>,
}

impl Names {
    pub fn new(section: Option<&Node>) -> Result<Self> {
        let mut names = Self::default();
        let Some(section) = section else {
            return Ok(names);
        };
        if !matches!(section.content, Content::Map(_)) || section.members().len() > MOST_NAMES {
            return Err(section.place.error(format!(
                "define must be a map of at most {MOST_NAMES} names, as in `define: {{alpha: 0.6}}`"
            )));
        }
        let mut waiting = BTreeMap::new();
        for Member { key, place, value } in section
            .members()
            .iter()
            .filter(|member| !member.value.is_removed())
        {
            let Content::Scalar(text) = &value.content else {
                return Err(place.error(format!("define.{key} must be a number or an expression; within braces, quote one that has commas")));
            };
            names
                .written
                .insert(key.to_string(), (place.clone(), Vec::new()));
            waiting.insert(key.to_string(), (text, &value.place));
        }
        for (name, (text, _)) in &waiting {
            let uses = names.used_in(text);
            names.written.get_mut(name).expect("it was just added").1 = uses;
        }
        while !waiting.is_empty() {
            let name = names.next_ready(&waiting)?;
            let (text, place) = waiting.remove(&name).expect("it is waiting");
            names
                .define(&name, text)
                .map_err(|message| place.error(format!("define.{name}: {message}")))?;
        }
        Ok(names)
    }

    /// The names in a text. A key is spelt `centre` however it was written.
    fn used_in(&self, text: &str) -> Vec<String> {
        let words: BTreeSet<_> = Definitions::names_in(text)
            .iter()
            .map(|word| fold_key(word))
            .collect();
        words
            .into_iter()
            .filter(|word| self.written.contains_key(word))
            .collect()
    }

    /// A name that waits for no other, found by following what the first one waits for.
    fn next_ready<T>(&self, waiting: &BTreeMap<String, T>) -> Result<String> {
        let mut path = Vec::from_iter(waiting.keys().next());
        while let Some(needed) = self.written[path[path.len() - 1]]
            .1
            .iter()
            .find(|own| waiting.contains_key(*own))
        {
            if let Some(start) = path.iter().position(|&own| own == needed) {
                let circle = Vec::from_iter(
                    path[start..]
                        .iter()
                        .chain([&needed])
                        .map(|own| own.as_str()),
                )
                .join(" → ");
                return Err(self.written[needed].0.error(format!(
                    "these names are defined in a circle: {}; give one of them a value of its own",
                    shorten(&circle)
                )));
            }
            path.push(needed);
        }
        Ok(path[path.len() - 1].clone())
    }

    fn define(&mut self, name: &str, text: &str) -> std::result::Result<(), String> {
        let text = numeral::formula(text)?;
        for name in [name]
            .into_iter()
            .chain((name == "centre").then_some("center"))
        {
            let operations = self
                .definitions
                .define(name, &text)
                .map_err(|error| error.to_string())?
                .operations();
            self.count(operations)?;
        }
        Ok(())
    }

    fn count(&self, operations: usize) -> std::result::Result<(), String> {
        self.operations.set(self.operations.get() + operations);
        if self.operations.get() > MOST_OPERATIONS {
            return Err(format!(
                "written out, the file's names have over {MOST_OPERATIONS} operations; shorten them, or use them less"
            ));
        }
        Ok(())
    }

    /// A value with its names written out, if it is of a kind that may have any.
    pub fn written_out(&self, text: &str, kind: &Kind) -> std::result::Result<String, String> {
        let parse = match kind {
            Kind::Number(_) | Kind::Whole(..) | Kind::Field => Definitions::parse,
            Kind::Term => Definitions::parse_term,
            _ => return Ok(text.into()),
        };
        if self.written.is_empty() || Definitions::names_in(text).is_empty() {
            return Ok(text.into());
        }
        let formula = parse(&self.definitions, &numeral::formula(text)?)
            .map_err(|error| format!("in `{}`: {error}", shorten(text)))?;
        let used = self.used_in(text);
        self.count(if used.is_empty() {
            0
        } else {
            formula.operations()
        })?;
        self.used.borrow_mut().extend(used);
        Ok(formula.to_string())
    }

    /// How many operations the names have stood for.
    pub fn operations(&self) -> usize {
        self.operations.get()
    }

    /// The names that no value has needed, each with its place.
    pub fn unused(&self) -> Vec<(String, Place)> {
        let (mut pending, mut unused) = (
            Vec::from_iter(self.used.borrow().clone()),
            self.written.clone(),
        );
        while let Some(name) = pending.pop() {
            pending.extend(unused.remove(&name).into_iter().flat_map(|own| own.1));
        }
        unused
            .into_iter()
            .map(|(name, (place, _))| (name, place))
            .collect()
    }
}
