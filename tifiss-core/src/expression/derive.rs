//! Symbolic derivatives, for the gradient of an exact solution.

use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, LN_10};

use super::{Binary, Expression, Graph, Name, Node, Unary};

pub(super) fn derivative(expression: &Expression, variable: Name) -> Expression {
    let mut graph = Graph::default();
    for &node in &expression.nodes {
        graph.add(node);
    }
    let zero = graph.number(0.0);
    let mut calculus = Calculus { graph, zero };
    let mut slopes: Vec<usize> = Vec::new();
    for (value, &node) in expression.nodes.iter().enumerate() {
        slopes.push(match node {
            Node::Name(name) if name == variable => calculus.graph.number(1.0),
            Node::Number(_) | Node::Name(_) | Node::Parameter(_) => zero,
            Node::Unary(op, a) => {
                let outer = calculus.unary(op, a, value);
                calculus.times(outer, slopes[a])
            }
            Node::Binary(op @ (Binary::Min | Binary::Max), a, b) => {
                let first = calculus.apply(a, if op == Binary::Min { "<=" } else { ">=" }, b);
                calculus.graph.add(Node::If(first, slopes[a], slopes[b]))
            }
            Node::Binary(op, a, b) => {
                let [by_a, by_b] = calculus.partials(op, a, b, value);
                let (first, second) = (
                    calculus.times(by_a, slopes[a]),
                    calculus.times(by_b, slopes[b]),
                );
                if first == zero {
                    second
                } else if second == zero {
                    first
                } else {
                    calculus.apply(first, "+", second)
                }
            }
            Node::If(condition, a, b) => calculus
                .graph
                .add(Node::If(condition, slopes[a], slopes[b])),
        });
    }
    Expression {
        nodes: calculus.graph.nodes,
        root: slopes[expression.root],
    }
}

struct Calculus {
    graph: Graph,
    zero: usize,
}

impl Calculus {
    fn apply(&mut self, a: usize, op: &str, b: usize) -> usize {
        self.graph.add(Node::Binary(
            Binary::from_word(op).expect("a known operator"),
            a,
            b,
        ))
    }

    fn number_with(&mut self, number: f64, op: &str, b: usize) -> usize {
        let a = self.graph.number(number);
        self.apply(a, op, b)
    }

    fn call(&mut self, op: Unary, a: usize) -> usize {
        self.graph.add(Node::Unary(op, a))
    }

    /// Zero times anything is zero here, so that `x^2` needs no logarithm of a negative x.
    fn times(&mut self, a: usize, b: usize) -> usize {
        if a == self.zero || b == self.zero {
            self.zero
        } else {
            self.apply(a, "*", b)
        }
    }

    /// The derivative of `value` = `op`(`a`) by `a`.
    fn unary(&mut self, op: Unary, a: usize, value: usize) -> usize {
        let (square, value_squared) = (self.apply(a, "*", a), self.apply(value, "*", value));
        let (numerator, how, rest) = match op {
            Unary::Not | Unary::Sign | Unary::Floor | Unary::Ceil | Unary::Round => {
                return self.zero;
            }
            Unary::Negate => return self.graph.number(-1.0),
            Unary::Exp => return value,
            Unary::Sin => return self.call(Unary::Cos, a),
            Unary::Sinh => return self.call(Unary::Cosh, a),
            Unary::Cosh => return self.call(Unary::Sinh, a),
            Unary::Abs => return self.call(Unary::Sign, a),
            Unary::Cos => (-1.0, "*", self.call(Unary::Sin, a)),
            Unary::Tan => (1.0, "+", value_squared),
            Unary::Tanh => (1.0, "-", value_squared),
            Unary::Asin | Unary::Acos => {
                let rest = self.number_with(1.0, "-", square);
                (
                    if op == Unary::Asin { 1.0 } else { -1.0 },
                    "/",
                    self.call(Unary::Sqrt, rest),
                )
            }
            Unary::Atan => (1.0, "/", self.number_with(1.0, "+", square)),
            Unary::Log => (1.0, "/", a),
            Unary::Log10 => (1.0 / LN_10, "/", a),
            Unary::Log2 => (1.0 / LN_2, "/", a),
            Unary::Sqrt => (0.5, "/", value),
            Unary::Cbrt => (1.0 / 3.0, "/", value_squared),
            Unary::Erf => (FRAC_2_SQRT_PI, "/", self.call(Unary::Exp, square)),
        };
        self.number_with(numerator, how, rest)
    }

    /// The derivatives of `value` = `op`(`a`, `b`) by `a` and by `b`.
    fn partials(&mut self, op: Binary, a: usize, b: usize, value: usize) -> [usize; 2] {
        let one = self.graph.number(1.0);
        let mut ratios = |first, second, denominator| {
            let second = self.call(Unary::Negate, second);
            [first, second].map(|numerator| self.apply(numerator, "/", denominator))
        };
        match op {
            Binary::Add => [one, one],
            Binary::Subtract => ratios(one, one, one),
            Binary::Multiply => [b, a],
            Binary::Divide => ratios(one, value, b),
            Binary::Hypot => [a, b].map(|side| self.apply(side, "/", value)),
            Binary::Atan2 => {
                let [aa, bb] = [a, b].map(|side| self.apply(side, "*", side));
                let (square, minus_a) = (self.apply(aa, "+", bb), self.call(Unary::Negate, a));
                [b, minus_a].map(|numerator| self.apply(numerator, "/", square))
            }
            Binary::Power => {
                let lower = self.apply(b, "-", one);
                let (power, logarithm) = (self.apply(a, "^", lower), self.call(Unary::Log, a));
                [self.times(b, power), self.times(value, logarithm)]
            }
            Binary::Mod => {
                let removed = self.apply(value, "-", a);
                [one, self.apply(removed, "/", b)]
            }
            _ => [self.zero; 2],
        }
    }
}
