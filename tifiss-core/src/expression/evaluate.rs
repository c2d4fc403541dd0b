//! Evaluates a formula one operation at a time over a block of points.
//!
//! NaN passes through comparisons, `min` and `max`, so that it is found. Only a branch that `if`, `and` or
//! `or` leaves out may be NaN unnoticed.

use std::cell::RefCell;

use super::{Binary, Unary};
use crate::elementary;
use crate::lanes::vectorised;

/// Points in a block: few enough that the intermediate values stay in the first-level cache.
const BLOCK: usize = 256;

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Constant(f64),
    /// One of the arguments: x and y, or else the formula's lines.
    Input(usize),
    /// The result of an earlier step.
    Step(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Copy(Operand),
    Unary(Unary, Operand),
    Binary(Binary, Operand, Operand),
    If(Operand, Operand, Operand),
}

/// An operand's values in a block.
#[derive(Clone, Copy)]
enum Values<'a> {
    Constant(f64),
    Varying(&'a [f64]),
}

impl Step {
    pub fn with_operands(self, mut change: impl FnMut(Operand) -> Operand) -> Self {
        match self {
            Self::Copy(a) => Self::Copy(change(a)),
            Self::Unary(op, a) => Self::Unary(op, change(a)),
            Self::Binary(op, a, b) => Self::Binary(op, change(a), change(b)),
            Self::If(condition, a, b) => Self::If(change(condition), change(a), change(b)),
        }
    }

    /// The result of a step whose operands are constants.
    pub fn fold(self) -> f64 {
        let mut value = [0.0];
        run(&[self], &[], 0, &mut [], &mut value);
        value[0]
    }
}

/// One operation on a single number.
pub(super) fn unary_value(op: Unary, a: f64) -> f64 {
    Step::Unary(op, Operand::Constant(a)).fold()
}

/// One operation on two single numbers.
pub(super) fn binary_value(op: Binary, a: f64, b: f64) -> f64 {
    Step::Binary(op, Operand::Constant(a), Operand::Constant(b)).fold()
}

/// Runs steps on the inputs' values at many points. The last `outputs` of them fill `out`, one after the other.
pub(super) fn evaluate(steps: &[Step], outputs: usize, inputs: &[&[f64]], out: &mut [f64]) {
    thread_local!(static RESULTS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) });
    let count = out.len() / outputs;
    let (others, last) = out.split_at_mut((outputs - 1) * count);
    RESULTS.with_borrow_mut(|results| {
        results.resize(results.len().max(steps.len() * BLOCK + 8), 0.0);
        let aligned = results.as_ptr().align_offset(64).min(8);
        let results = &mut results[aligned..];
        for (first, out) in (0..).step_by(BLOCK).zip(last.chunks_mut(BLOCK)) {
            run(steps, inputs, first, results, out);
            for (step, other) in (steps.len() - outputs..).zip(others.chunks_mut(count)) {
                other[first..][..out.len()].copy_from_slice(&results[step * BLOCK..][..out.len()]);
            }
        }
    });
}

/// Runs the steps on the block of points from `first` on. The last writes to `out`, the others to `results`.
fn run(steps: &[Step], inputs: &[&[f64]], first: usize, results: &mut [f64], out: &mut [f64]) {
    let count = out.len();
    vectorised(
        #[inline(always)]
        || {
            for (place, &step) in steps.iter().enumerate() {
                let (earlier, own) = results.split_at_mut(place * BLOCK);
                let out = if place + 1 == steps.len() {
                    &mut *out
                } else {
                    &mut own[..count]
                };
                let values = |operand| match operand {
                    Operand::Constant(value) => Values::Constant(value),
                    Operand::Input(k) => Values::Varying(&inputs[k][first..][..count]),
                    Operand::Step(step) => Values::Varying(&earlier[step * BLOCK..][..count]),
                };
                match step {
                    Step::Copy(a) => map(values(a), out, |a| a),
                    Step::Unary(op, a) => unary(op, values(a), out),
                    Step::Binary(op, a, b) => binary(op, values(a), values(b), out),
                    Step::If(condition, a, b) => {
                        map(values(condition), out, |condition| condition);
                        let (a, b) = (values(a), values(b));
                        for (k, out) in out.iter_mut().enumerate() {
                            *out = if out.is_nan() {
                                *out
                            } else if *out != 0.0 {
                                a.at(k)
                            } else {
                                b.at(k)
                            };
                        }
                    }
                }
            }
        },
    );
}

impl Values<'_> {
    #[inline(always)]
    fn at(self, k: usize) -> f64 {
        match self {
            Self::Constant(value) => value,
            Self::Varying(values) => values[k],
        }
    }
}

#[inline(always)]
fn map(a: Values, out: &mut [f64], f: impl Fn(f64) -> f64) {
    match a {
        Values::Constant(a) => out.fill(f(a)),
        Values::Varying(a) => {
            for (out, &a) in out.iter_mut().zip(a) {
                *out = f(a);
            }
        }
    }
}

#[inline(always)]
fn zip(a: Values, b: Values, out: &mut [f64], f: impl Fn(f64, f64) -> f64) {
    match (a, b) {
        (a, Values::Constant(b)) => map(a, out, |a| f(a, b)),
        (Values::Constant(a), b) => map(b, out, |b| f(a, b)),
        (Values::Varying(a), Values::Varying(b)) => {
            for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
                *out = f(a, b);
            }
        }
    }
}

#[inline(always)]
fn unary(op: Unary, a: Values, out: &mut [f64]) {
    let plain: fn(f64) -> f64 = match (op, a) {
        (Unary::Negate, _) => return map(a, out, |a| -a),
        (Unary::Abs, _) => return map(a, out, f64::abs),
        (Unary::Sqrt, _) => return map(a, out, f64::sqrt),
        (Unary::Floor, _) => return map(a, out, f64::floor),
        (Unary::Ceil, _) => return map(a, out, f64::ceil),
        (Unary::Sin, Values::Varying(a)) => return elementary::sin(a, out),
        (Unary::Cos, Values::Varying(a)) => return elementary::cos(a, out),
        (Unary::Exp, Values::Varying(a)) => return elementary::exp(a, out),
        (Unary::Log, Values::Varying(a)) => return elementary::ln(a, out),
        (Unary::Sin, _) => libm::sin,
        (Unary::Cos, _) => libm::cos,
        (Unary::Exp, _) => libm::exp,
        (Unary::Log, _) => libm::log,
        (Unary::Not, _) => |a| test(a == 0.0, a, a),
        (Unary::Sign, _) => |a| if a == 0.0 { 0.0 } else { a.signum() },
        (Unary::Round, _) => f64::round,
        (Unary::Tan, _) => libm::tan,
        (Unary::Asin, _) => libm::asin,
        (Unary::Acos, _) => libm::acos,
        (Unary::Atan, _) => libm::atan,
        (Unary::Sinh, _) => libm::sinh,
        (Unary::Cosh, _) => libm::cosh,
        (Unary::Tanh, _) => libm::tanh,
        (Unary::Log10, _) => libm::log10,
        (Unary::Log2, _) => libm::log2,
        (Unary::Cbrt, _) => libm::cbrt,
        (Unary::Erf, _) => libm::erf,
    };
    map(a, out, plain);
}

#[inline(always)]
fn unless_nan(value: f64, a: f64, b: f64) -> f64 {
    if a.is_nan() | b.is_nan() {
        f64::NAN
    } else {
        value
    }
}

#[inline(always)]
fn test(holds: bool, a: f64, b: f64) -> f64 {
    unless_nan(if holds { 1.0 } else { 0.0 }, a, b)
}

#[inline(always)]
fn binary(op: Binary, a: Values, b: Values, out: &mut [f64]) {
    match op {
        Binary::Add => zip(a, b, out, |a, b| a + b),
        Binary::Subtract => zip(a, b, out, |a, b| a - b),
        Binary::Multiply => zip(a, b, out, |a, b| a * b),
        Binary::Divide => zip(a, b, out, |a, b| a / b),
        Binary::Less => zip(a, b, out, |a, b| test(a < b, a, b)),
        Binary::AtMost => zip(a, b, out, |a, b| test(a <= b, a, b)),
        Binary::Greater => zip(a, b, out, |a, b| test(a > b, a, b)),
        Binary::AtLeast => zip(a, b, out, |a, b| test(a >= b, a, b)),
        Binary::Equal => zip(a, b, out, |a, b| test(a == b, a, b)),
        Binary::Unequal => zip(a, b, out, |a, b| test(a != b, a, b)),
        Binary::And => zip(
            a,
            b,
            out,
            |a, b| if a == 0.0 { 0.0 } else { test(b != 0.0, a, b) },
        ),
        Binary::Or => zip(a, b, out, |a, b| {
            if a.abs() > 0.0 {
                1.0
            } else {
                test(b != 0.0, a, b)
            }
        }),
        Binary::Min => zip(a, b, out, |a, b| {
            unless_nan(if a < b { a } else { b }, a, b)
        }),
        Binary::Max => zip(a, b, out, |a, b| {
            unless_nan(if a > b { a } else { b }, a, b)
        }),
        Binary::Mod => zip(a, b, out, |a, b| a - b * (a / b).floor()),
        Binary::Atan2 => zip(a, b, out, libm::atan2),
        Binary::Hypot => zip(a, b, out, libm::hypot),
        Binary::Power => match (a, b) {
            (_, Values::Constant(1.0)) => map(a, out, |a| a),
            (_, Values::Constant(2.0)) => map(a, out, |a| a * a),
            (_, Values::Constant(3.0)) => map(a, out, |a| a * a * a),
            (_, Values::Constant(4.0)) => map(a, out, |a| (a * a) * (a * a)),
            (_, Values::Constant(0.5)) => map(a, out, f64::sqrt),
            (_, Values::Constant(-1.0)) => map(a, out, |a| 1.0 / a),
            (Values::Varying(a), Values::Constant(b)) if b.is_finite() && b.fract() != 0.0 => {
                elementary::power(a, b, out)
            }
            _ => zip(a, b, out, libm::pow),
        },
    }
}
