//! Formula to its one standard spelling. Input hashes depend on it, so it must never change.

use std::fmt::{self, Display, Formatter};

use super::{Binary, COMPARISON, Expression, NEGATION, NOT, Node, POWER, Unary};

impl Display for Expression {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Part(&self.nodes, self.root, 0).fmt(f)
    }
}

/// A node, in brackets if it binds less tightly than the third field.
struct Part<'a>(&'a [Node], usize, u8);

impl Display for Part<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let part = |node, tightest| Part(self.0, node, tightest);
        let node = self.0[self.1];
        let binding = match node {
            Node::Unary(Unary::Negate, _) => Some(NEGATION),
            Node::Unary(Unary::Not, _) => Some(NOT),
            Node::Binary(op, ..) => op.binding(),
            _ => None,
        };
        match (node, binding) {
            (_, Some(binding)) if binding < self.2 => write!(f, "({})", part(self.1, 0)),
            (Node::Number(bits), _) => {
                f.write_str(format!("{:?}", f64::from_bits(bits)).trim_end_matches(".0"))
            }
            (Node::Name(name), _) => f.write_str(name.word()),
            (Node::Parameter(number), _) => write!(f, "y{number}"),
            (Node::Unary(Unary::Negate, a), _) => write!(f, "-{}", part(a, NEGATION)),
            (Node::Unary(Unary::Not, a), _) => write!(f, "not {}", part(a, NOT)),
            (Node::Unary(op, a), _) => write!(f, "{}({})", op.word(), part(a, 0)),
            (Node::Binary(op, a, b), None) => {
                write!(f, "{}({}, {})", op.word(), part(a, 0), part(b, 0))
            }
            (Node::Binary(_, a, b), Some(POWER)) => {
                write!(f, "{}^{}", part(a, POWER + 1), part(b, POWER))
            }
            (Node::Binary(op, a, b), Some(binding)) => {
                let gap = if matches!(op, Binary::Multiply | Binary::Divide) {
                    ""
                } else {
                    " "
                };
                let left = part(a, binding + u8::from(binding == COMPARISON));
                write!(f, "{left}{gap}{}{gap}{}", op.word(), part(b, binding + 1))
            }
            (Node::If(condition, a, b), _) => write!(
                f,
                "if({}, {}, {})",
                part(condition, 0),
                part(a, 0),
                part(b, 0)
            ),
        }
    }
}
