//! Evaluates a formula at one point, with comparisons that allow for rounding.
//!
//! Each term carries a bound on its error, so `x + y - 0.9 == 0` is judged like `x + y == 0.9`.

use std::f64::consts::{E, PI};

use super::evaluate::{binary_value, unary_value};
use super::{Binary, Expression, Name, Node, Unary};

/// The relative error of one operation, with room to spare.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A margin within this factor of the error is the writer's own allowance for rounding.
const OWN_MARGIN: f64 = 10.0;

#[derive(Clone, Copy)]
struct Term {
    value: f64,
    error: f64,
    /// The smallest constant that was added to it, such as 1e-9 in `1 - 1e-9`.
    margin: f64,
    is_constant: bool,
}

pub(super) fn value(expression: &Expression, [x, y]: [f64; 2], uncertainty: f64) -> f64 {
    let coordinate = |value| Term::new(value, uncertainty, f64::INFINITY, false);
    let mut terms: Vec<Term> = Vec::with_capacity(expression.nodes.len());
    for &node in &expression.nodes {
        terms.push(match node {
            Node::Number(bits) => Term::constant(f64::from_bits(bits)),
            Node::Name(Name::X) => coordinate(x),
            Node::Name(Name::Y) => coordinate(y),
            Node::Name(Name::M) | Node::Parameter(_) => Term::constant(f64::NAN),
            Node::Name(Name::Pi) => Term::constant(PI),
            Node::Name(Name::E) => Term::constant(E),
            Node::Unary(op, a) => unary(op, terms[a]),
            Node::Binary(op, a, b) => binary(op, terms[a], terms[b]),
            Node::If(condition, ..) if terms[condition].value.is_nan() => terms[condition],
            Node::If(condition, a, _) if terms[condition].value != 0.0 => terms[a],
            Node::If(_, _, b) => terms[b],
        });
    }
    terms[expression.root].value
}

impl Term {
    /// The result of an operation, which adds its own rounding to the error of its operands.
    fn new(value: f64, error: f64, margin: f64, is_constant: bool) -> Self {
        let error = error + ROUNDING * value.abs();
        Self {
            value,
            error: if error.is_finite() { error } else { 0.0 },
            margin: if is_constant {
                margin.min(margin_of(value))
            } else {
                margin
            },
            is_constant,
        }
    }

    fn constant(value: f64) -> Self {
        Self::new(value, 0.0, f64::INFINITY, true)
    }

    /// How much this term's error changes a function of it. Of the two directions the smaller counts, as the other
    /// may cross a jump or leave the function's domain.
    fn effect(self, function: impl Fn(f64) -> f64) -> f64 {
        let change = |step: f64| (function(self.value + step) - function(self.value)).abs();
        let effect = change(self.error).min(change(-self.error));
        if effect.is_finite() { effect } else { 0.0 }
    }
}

/// The margin that a number spells out: 1e-9 for both 1e-9 and 0.999999999.
fn margin_of(number: f64) -> f64 {
    let rounded = format!("{number:.3e}").parse().unwrap_or(number);
    let offset = (number - rounded).abs();
    if offset > ROUNDING * number.abs() {
        offset
    } else if number == 0.0 {
        f64::INFINITY
    } else {
        number.abs()
    }
}

fn unary(op: Unary, a: Term) -> Term {
    let apply = |a| unary_value(op, a);
    let (error, margin) = match op {
        Unary::Negate | Unary::Abs => (a.error, a.margin),
        // These jump in both directions from 0.
        Unary::Sign | Unary::Not => (0.0, f64::INFINITY),
        _ => (a.effect(apply), f64::INFINITY),
    };
    Term::new(apply(a.value), error, margin, a.is_constant)
}

fn binary(op: Binary, a: Term, b: Term) -> Term {
    let apply = |a, b| binary_value(op, a, b);
    let is_constant = a.is_constant && b.is_constant;
    let truth = |value| Term::new(value, 0.0, f64::INFINITY, is_constant);
    let number = |margin| {
        let error = a.effect(|a| apply(a, b.value)) + b.effect(|b| apply(a.value, b));
        Term::new(apply(a.value, b.value), error, margin, is_constant)
    };
    let (error, margin) = (a.error + b.error, a.margin.min(b.margin));
    let compare_within = |allowance: f64| {
        let are_equal = (a.value - b.value).abs() <= allowance;
        truth(apply(a.value, if are_equal { a.value } else { b.value }))
    };
    match op {
        Binary::Equal | Binary::Unequal => compare_within(error),
        Binary::Less | Binary::AtMost | Binary::Greater | Binary::AtLeast => {
            compare_within(if margin < OWN_MARGIN * error {
                0.0
            } else {
                error
            })
        }
        Binary::And | Binary::Or => truth(apply(a.value, b.value)),
        Binary::Add | Binary::Subtract | Binary::Min | Binary::Max => number(margin),
        Binary::Multiply if is_constant && a.value * b.value != 0.0 => {
            number((a.margin * b.value.abs()).min(b.margin * a.value.abs()))
        }
        Binary::Multiply
        | Binary::Divide
        | Binary::Power
        | Binary::Atan2
        | Binary::Hypot
        | Binary::Mod => number(f64::INFINITY),
    }
}
