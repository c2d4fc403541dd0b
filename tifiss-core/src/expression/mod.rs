//! Formulas in `x` and `y`, such as `if(x < 0, 1, 2 + sin(pi*y))`.

mod compile;
mod define;
mod derive;
mod evaluate;
mod parse;
mod print;
#[cfg(test)]
mod tests;
mod tolerant;

use std::collections::HashMap;
use std::str::FromStr;

pub use define::Definitions;

use crate::error::{Error, Result};
use crate::field::Field;
use crate::line::OnLines;

/// A parsed formula. It converts into a [`Field`] that is evaluated in batches of points.
///
/// It may use `+ - * / ^`, `pi`, `e`, comparisons, `and`, `or`, `not`, `if(condition, a, b)` and the
/// [functions](Self::functions). `-x^2` is −(x²), and `1/2` is 0.5. Formulas that differ only in spacing,
/// letter case, needless brackets or the spelling of numbers print the same. One that uses `y1`, `y2`, … makes a
/// [parametric](Field::parametric) field.
///
/// ```
/// use tifiss_core::{Expression, Field};
///
/// let source: Expression = "(1-X)**2.0".parse()?;
/// assert_eq!(source.to_string(), "(1 - x)^2");
/// assert_eq!(Field::from(source).at([3.0, 0.0], 0), 4.0);
/// # Ok::<(), tifiss_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expression {
    /// Operands come before their operation.
    nodes: Vec<Node>,
    root: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Node {
    /// The bits of a number.
    Number(u64),
    Name(Name),
    /// y₁, y₂, …, counted from 1.
    Parameter(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    If(usize, usize, usize),
}

/// Defines an enum with the word for each variant.
macro_rules! words {
    ($name:ident: $($variant:ident $word:literal),*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        enum $name { $($variant),* }

        impl $name {
            const ALL: &[Self] = &[$(Self::$variant),*];

            fn word(self) -> &'static str {
                match self { $(Self::$variant => $word),* }
            }

            fn from_word(word: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|variant| variant.word() == word)
            }
        }
    };
}
words!(Name: X "x", Y "y", M "m", Pi "pi", E "e");
words!(Unary: Negate "-", Not "not", Sin "sin", Cos "cos", Tan "tan", Asin "asin", Acos "acos", Atan "atan",
    Sinh "sinh", Cosh "cosh", Tanh "tanh", Exp "exp", Log "log", Log10 "log10", Log2 "log2", Sqrt "sqrt", Cbrt "cbrt",
    Abs "abs", Sign "sign", Floor "floor", Ceil "ceil", Round "round", Erf "erf");
words!(Binary: Or "or", And "and", Less "<", AtMost "<=", Greater ">", AtLeast ">=", Equal "==", Unequal "!=",
    Add "+", Subtract "-", Multiply "*", Divide "/", Power "^",
    Atan2 "atan2", Min "min", Max "max", Hypot "hypot", Mod "mod");

/// How tightly operators bind.
const NOT: u8 = 3;
const COMPARISON: u8 = 4;
const NEGATION: u8 = 7;
const POWER: u8 = 8;

impl Binary {
    /// `None` for those that are written as functions.
    fn binding(self) -> Option<u8> {
        Some(match self {
            Self::Or => 1,
            Self::And => 2,
            Self::Less
            | Self::AtMost
            | Self::Greater
            | Self::AtLeast
            | Self::Equal
            | Self::Unequal => COMPARISON,
            Self::Add | Self::Subtract => 5,
            Self::Multiply | Self::Divide => 6,
            Self::Power => POWER,
            Self::Atan2 | Self::Min | Self::Max | Self::Hypot | Self::Mod => return None,
        })
    }
}

/// Collects nodes, each once.
#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    places: HashMap<Node, usize>,
}

impl Graph {
    fn add(&mut self, node: Node) -> usize {
        *self.places.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    fn number(&mut self, value: f64) -> usize {
        self.add(Node::Number(value.to_bits()))
    }
}

impl Expression {
    /// Parses a formula that may also use `m`, the number of a random term.
    pub fn parse_term(text: &str) -> Result<Self> {
        Definitions::default().parse_term(text)
    }

    /// The names of the functions that a formula may call. `log` is the natural logarithm, as is `ln`.
    pub fn functions() -> impl Iterator<Item = &'static str> {
        let binary = Binary::ALL
            .iter()
            .filter(|op| op.binding().is_none())
            .map(|op| op.word());
        Unary::ALL[2..]
            .iter()
            .map(|op| op.word())
            .chain(binary)
            .chain(["if"])
    }

    /// Whether the formula uses `m`.
    pub fn uses_term_number(&self) -> bool {
        self.nodes.contains(&Node::Name(Name::M))
    }

    /// The highest of the parameters `y1`, `y2`, … that the formula uses, or 0.
    pub fn parameters(&self) -> usize {
        let number = |node: &Node| match *node {
            Node::Parameter(number) => number,
            _ => 0,
        };
        self.nodes.iter().map(number).max().unwrap_or(0)
    }

    /// Whether it may have a kink or a jump in the parameters, as `abs(y1)` and `x < y1` do.
    pub fn is_rough_in_parameters(&self) -> bool {
        let mut is_random = Vec::with_capacity(self.nodes.len());
        self.nodes.iter().any(|node| {
            let (own, is_rough) = match *node {
                Node::Number(_) | Node::Name(_) => (false, false),
                Node::Parameter(_) => (true, false),
                Node::Unary(op, a) => {
                    use Unary::{Abs, Ceil, Floor, Not, Round, Sign};
                    (
                        is_random[a],
                        matches!(op, Not | Abs | Sign | Floor | Ceil | Round),
                    )
                }
                Node::Binary(op, a, b) => {
                    let is_logical = op.binding().is_some_and(|binding| binding <= COMPARISON);
                    (
                        is_random[a] || is_random[b],
                        is_logical || matches!(op, Binary::Min | Binary::Max | Binary::Mod),
                    )
                }
                Node::If(condition, a, b) => (
                    is_random[condition] || is_random[a] || is_random[b],
                    is_random[condition],
                ),
            };
            is_random.push(own);
            own && is_rough
        })
    }

    /// The formula for this value of `m`.
    pub fn term(&self, m: usize) -> Field {
        compile::field(self, m as f64)
    }

    /// The formula as a test of points whose coordinates may be off by `uncertainty`.
    ///
    /// Two terms count as equal, in `<` and `>` too, if that uncertainty or rounding can explain their difference.
    /// An inequality that has as fine a margin of its own, such as `abs(y) < 1e-12`, is taken as written.
    ///
    /// ```
    /// use tifiss_core::Expression;
    ///
    /// let on_line: Expression = "x + y == 0.3".parse()?;
    /// assert_eq!(on_line.tolerant(1e-10).at([0.1, 0.2], 0), 1.0);
    /// # Ok::<(), tifiss_core::Error>(())
    /// ```
    pub fn tolerant(&self, uncertainty: f64) -> Field {
        let expression = self.clone();
        Field::from(move |x, y| tolerant::value(&expression, [x, y], uncertainty))
    }

    /// The derivatives by x and by y, wherever the formula is smooth.
    pub fn gradient(&self) -> [Field; 2] {
        [Name::X, Name::Y].map(|variable| derive::derivative(self, variable).into())
    }

    /// Both derivatives at once.
    pub(crate) fn joint_gradient(&self) -> OnLines {
        let by_x = derive::derivative(self, Name::X);
        let root_by_x = by_x.root;
        let by_y = derive::derivative(
            &Self {
                root: self.root,
                ..by_x
            },
            Name::Y,
        );
        compile::jointly(&by_y.nodes, &[root_by_x, by_y.root])
    }
}

impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Definitions::default().parse(text)
    }
}

impl From<Expression> for Field {
    fn from(expression: Expression) -> Self {
        compile::field(&expression, f64::NAN)
    }
}
