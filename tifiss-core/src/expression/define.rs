//! Names for constants and sub-expressions.

use std::collections::BTreeMap;

use super::{Expression, Name, Node, parse};
use crate::error::{Error, Result};

/// Formulas under names, which later formulas may use.
///
/// A name stands for its formula written out, so the limit on a formula's length holds for that.
///
/// ```
/// let mut names = tifiss_core::Definitions::default();
/// names.define("r", "hypot(x, y)")?;
/// assert_eq!(names.parse("r^(2/3)")?.to_string(), "hypot(x, y)^(2/3)");
/// # Ok::<(), tifiss_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Definitions(pub(super) BTreeMap<String, Expression>);

impl Definitions {
    /// Adds a name. Its formula may use the earlier ones, and `m`. Letter case makes no difference.
    pub fn define(&mut self, name: &str, text: &str) -> Result<&Expression> {
        let name = name.to_ascii_lowercase();
        let is_parameter = name
            .strip_prefix('y')
            .is_some_and(|rest| rest.chars().all(|c| c.is_ascii_digit()));
        let is_taken = Name::from_word(&name).is_some()
            || Expression::functions()
                .chain(["ln", "and", "or", "not"])
                .any(|word| word == name);
        let fault = if Self::names_in(&name) != [name.as_str()] {
            "must start with a letter from a to z, and have only such letters, digits and `_`"
        } else if is_taken || is_parameter {
            "has a meaning already; choose another"
        } else if self.0.contains_key(&name) {
            "is defined twice; remove one"
        } else {
            let formula = self.parse_term(text)?;
            return Ok(self.0.entry(name).or_insert(formula));
        };
        Err(Error::argument("the name", format!("`{name}` {fault}")))
    }

    /// Parses a formula in `x`, `y` and these names.
    pub fn parse(&self, text: &str) -> Result<Expression> {
        parse::parse(text, false, self)
    }

    /// The same for a formula that may also use `m`.
    pub fn parse_term(&self, text: &str) -> Result<Expression> {
        parse::parse(text, true, self)
    }

    /// The words of a formula in lower case, functions included.
    pub fn names_in(text: &str) -> Vec<String> {
        parse::words(text)
    }
}

impl Expression {
    /// The number of operations in the formula as it is printed.
    pub fn operations(&self) -> usize {
        let mut counts: Vec<usize> = Vec::new();
        for node in &self.nodes {
            counts.push(match *node {
                Node::Number(_) | Node::Name(_) | Node::Parameter(_) => 0,
                Node::Unary(_, a) => 1 + counts[a],
                Node::Binary(_, a, b) => 1 + counts[a] + counts[b],
                Node::If(condition, a, b) => 1 + counts[condition] + counts[a] + counts[b],
            });
        }
        counts[self.root]
    }
}
