//! Text to formula, by precedence climbing.

use super::{
    Binary, COMPARISON, Definitions, Expression, Graph, NEGATION, NOT, Name, Node, POWER, Unary,
};
use crate::error::{Error, Result};

const DEEPEST: usize = 64;
const MOST_OPERATIONS: usize = 1000;

/// Other spellings, longest first.
const SYMBOLS: [(&str, &str); 24] = [
    ("**", "^"),
    ("<=", "<="),
    (">=", ">="),
    ("==", "=="),
    ("!=", "!="),
    ("&&", "and"),
    ("||", "or"),
    ("<", "<"),
    (">", ">"),
    ("+", "+"),
    ("-", "-"),
    ("−", "-"),
    ("–", "-"),
    ("*", "*"),
    ("×", "*"),
    ("·", "*"),
    ("/", "/"),
    ("^", "^"),
    ("(", "("),
    (")", ")"),
    (",", ","),
    ("≤", "<="),
    ("≥", ">="),
    ("π", "pi"),
];

/// The tokens that start with a letter.
pub(super) fn words(text: &str) -> Vec<String> {
    let (text, none, mut words) = (
        text.to_ascii_lowercase(),
        Definitions::default(),
        Vec::new(),
    );
    let mut parser = Parser::new(&text, false, &none);
    while !parser.rest.is_empty() {
        if parser.rest.starts_with(|c: char| c.is_ascii_lowercase()) {
            words.push(parser.rest[..parser.peek().1].to_owned());
        }
        parser.advance();
    }
    words
}

pub(super) fn parse(text: &str, knows_m: bool, names: &Definitions) -> Result<Expression> {
    let text = text.to_ascii_lowercase();
    let mut parser = Parser::new(&text, knows_m, names);
    let root = parser.expression(0)?;
    match parser.peek().0 {
        "" => Ok(Expression {
            nodes: parser.graph.nodes,
            root,
        }),
        ")" => Err(parser.fault("this `)` closes nothing; remove it")),
        _ => Err(parser.unexpected("an operator such as `*`")),
    }
}

/// The number of `y1`, `y2`, ….
fn parameter(token: &str) -> Option<usize> {
    let digits = token
        .strip_prefix('y')
        .filter(|own| !own.starts_with('0'))?;
    digits.parse::<u16>().ok().map(usize::from)
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    knows_m: bool,
    names: &'a Definitions,
    graph: Graph,
    depth: usize,
    operations: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, knows_m: bool, names: &'a Definitions) -> Self {
        Self {
            text,
            rest: text.trim_start(),
            knows_m,
            names,
            graph: Graph::default(),
            depth: 0,
            operations: 0,
        }
    }

    /// The next token in its standard spelling, and its length in the text.
    fn peek(&self) -> (&'a str, usize) {
        let rest = self.rest;
        if let Some((symbol, token)) = SYMBOLS.iter().find(|entry| rest.starts_with(entry.0)) {
            return (token, symbol.len());
        }
        let run = |from: usize, keep: fn(char) -> bool| {
            rest[from..]
                .find(|c| !keep(c))
                .map_or(rest.len(), |end| from + end)
        };
        let length = match rest.chars().next() {
            Some('0'..='9' | '.') => {
                let mantissa = run(0, |c| c.is_ascii_digit() || c == '.');
                match rest.as_bytes()[mantissa..] {
                    [b'e', b'0'..=b'9', ..] | [b'e', b'+' | b'-', b'0'..=b'9', ..] => {
                        run(mantissa + 2, |c| c.is_ascii_digit())
                    }
                    _ => mantissa,
                }
            }
            Some('a'..='z') => run(0, |c| c.is_ascii_alphanumeric() || c == '_'),
            other => other.map_or(0, char::len_utf8),
        };
        (
            if &rest[..length] == "ln" {
                "log"
            } else {
                &rest[..length]
            },
            length,
        )
    }

    fn advance(&mut self) {
        self.rest = self.rest[self.peek().1..].trim_start();
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.peek().0 == token;
        if found {
            self.advance();
        }
        found
    }

    fn fault(&self, message: impl Into<String>) -> Error {
        let column = self.text[..self.text.len() - self.rest.len()]
            .chars()
            .count()
            + 1;
        Error::Expression {
            column,
            message: message.into(),
        }
    }

    fn unexpected(&self, wanted: &str) -> Error {
        self.fault(match self.peek().0 {
            "" => format!("the expression ends where {wanted} should follow; inside [ ] or {{ }}, quote an expression that has commas"),
            "," => "a comma cannot stand here; write decimals with a point, as in 0.5".into(),
            "=" => "`=` is not an operator; write `==` to compare".into(),
            token => format!("found `{}` where {wanted} should be", token.escape_debug()),
        })
    }

    fn add(&mut self, node: Node) -> Result<usize> {
        self.operations += usize::from(!matches!(
            node,
            Node::Number(_) | Node::Name(_) | Node::Parameter(_)
        ));
        if self.operations > MOST_OPERATIONS {
            return Err(self.fault(format!(
                "the expression has over {MOST_OPERATIONS} operations; shorten it"
            )));
        }
        Ok(self.graph.add(node))
    }

    /// An expression whose operators bind at least this tightly.
    fn expression(&mut self, tightest: u8) -> Result<usize> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(self.fault(format!(
                "the expression is nested over {DEEPEST} deep; flatten it"
            )));
        }
        let mut left = self.operand()?;
        let mut compared = false;
        while let Some(op) = Binary::from_word(self.peek().0) {
            let Some(binding) = op.binding().filter(|&binding| binding >= tightest) else {
                break;
            };
            if std::mem::replace(&mut compared, binding == COMPARISON) && compared {
                return Err(self.fault("comparisons cannot be chained; write `a < x and x < b`"));
            }
            self.advance();
            let right = self.expression(if binding == POWER {
                NEGATION
            } else {
                binding + 1
            })?;
            left = self.add(Node::Binary(op, left, right))?;
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Result<usize> {
        while self.eat("+") {}
        for (op, binding) in [(Unary::Negate, NEGATION), (Unary::Not, NOT)] {
            if self.eat(op.word()) {
                let inner = self.expression(binding)?;
                return self.add(Node::Unary(op, inner));
            }
        }
        if self.eat("(") {
            let inner = self.expression(0)?;
            return if self.eat(")") {
                Ok(inner)
            } else {
                Err(self.unexpected("`)`"))
            };
        }
        let token = self.peek().0;
        let node = if token.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            match token.parse::<f64>() {
                Ok(value) if value.is_finite() => Node::Number(value.to_bits()),
                _ => {
                    return Err(self.fault(format!(
                        "`{token}` is not a finite number; write one such as 0.25 or 1e-3"
                    )));
                }
            }
        } else if let Some(name) =
            Name::from_word(token).filter(|&name| name != Name::M || self.knows_m)
        {
            Node::Name(name)
        } else if let Some(number) = parameter(token) {
            Node::Parameter(number)
        } else if let Some(formula) = self.names.0.get(token) {
            return self.insert(token, formula);
        } else if Expression::functions().any(|function| function == token) {
            return self.call(token);
        } else if token.starts_with(|c: char| c.is_ascii_lowercase()) {
            return Err(self.unknown(token));
        } else {
            return Err(self.unexpected("a number, `x`, `y` or a function"));
        };
        self.advance();
        self.add(node)
    }

    /// Puts a formula in the place of its name.
    fn insert(&mut self, name: &str, formula: &Expression) -> Result<usize> {
        if formula.uses_term_number() && !self.knows_m {
            return Err(self.fault(format!(
                "`{name}` depends on `m`, which only a random term has"
            )));
        }
        self.operations += formula.operations();
        if self.operations > MOST_OPERATIONS {
            return Err(self.fault(format!("with `{name}` written out, the expression has over {MOST_OPERATIONS} operations; shorten it")));
        }
        let mut places = Vec::new();
        for &node in &formula.nodes {
            places.push(self.graph.add(match node {
                Node::Number(_) | Node::Name(_) | Node::Parameter(_) => node,
                Node::Unary(op, a) => Node::Unary(op, places[a]),
                Node::Binary(op, a, b) => Node::Binary(op, places[a], places[b]),
                Node::If(condition, a, b) => Node::If(places[condition], places[a], places[b]),
            }));
        }
        self.advance();
        Ok(places[formula.root])
    }

    fn unknown(&self, name: &str) -> Error {
        let defined = self.names.0.keys().map(String::as_str);
        let distances = Expression::functions()
            .map(|word| -> &str { word })
            .chain(defined)
            .map(|function| (strsim::damerau_levenshtein(name, function), function));
        let remedy = match distances
            .min()
            .filter(|nearest| 3 * nearest.0 <= name.len())
        {
            Some((_, function)) => format!("did you mean `{function}`?"),
            None => format!(
                "define it, or use x, y, pi, e or one of {}",
                Expression::functions().collect::<Vec<_>>().join(", ")
            ),
        };
        self.fault(format!("unknown name `{name}`; {remedy}"))
    }

    fn call(&mut self, function: &str) -> Result<usize> {
        let start = self.rest;
        self.advance();
        if !self.eat("(") {
            return Err(self.fault(format!("`{function}` needs its arguments in brackets")));
        }
        let mut arguments = vec![self.expression(0)?];
        while self.eat(",") {
            arguments.push(self.expression(0)?);
        }
        if !self.eat(")") {
            return Err(self.unexpected("`)`"));
        }
        match (
            Unary::from_word(function),
            Binary::from_word(function),
            &arguments[..],
        ) {
            (Some(op), _, &[a]) => self.add(Node::Unary(op, a)),
            (_, Some(op), &[a, b]) => self.add(Node::Binary(op, a, b)),
            (_, Some(op @ (Binary::Min | Binary::Max)), [first, rest @ ..])
                if (2..DEEPEST / 2).contains(&rest.len()) =>
            {
                rest.iter()
                    .try_fold(*first, |a, &b| self.add(Node::Binary(op, a, b)))
            }
            (None, None, &[condition, a, b]) => self.add(Node::If(condition, a, b)),
            (unary, binary, _) => {
                self.rest = start;
                let wanted = unary.map(|_| 1).or(binary.map(|_| 2)).unwrap_or(3);
                let given = arguments.len();
                Err(self.fault(format!(
                    "`{function}` takes {wanted} argument(s), not {given}; write decimals with a point"
                )))
            }
        }
    }
}
