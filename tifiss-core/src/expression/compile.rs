//! From a formula to the steps that evaluate it.

use super::evaluate::{Operand, Step, evaluate};
use super::{Binary, COMPARISON, Expression, Name, Node, Unary};
use crate::field::Field;
use crate::line::{Line, OnLines};

pub(super) fn field(expression: &Expression, m: f64) -> Field {
    let own = expression.clone();
    Field::parametric(expression.parameters(), move |y| at_parameters(&own, m, y))
}

fn at_parameters(expression: &Expression, m: f64, y: &[f64]) -> Field {
    let (mut steps, results) = steps(&expression.nodes, &[expression.root], m, y);
    let on_lines = on_lines(&steps, &results);
    match results[0] {
        Operand::Constant(value) => return value.into(),
        Operand::Step(last) => steps.truncate(last + 1),
        variable => steps = vec![Step::Copy(variable)],
    }
    Field::formula(move |x, y, out| evaluate(&steps, 1, &[x, y], out), on_lines)
}

/// Several formulas of one graph, with what they share evaluated once.
pub(super) fn jointly(nodes: &[Node], roots: &[usize]) -> OnLines {
    let (steps, results) = steps(nodes, roots, f64::NAN, &[]);
    on_lines(&steps, &results)
}

/// Folds the constants, drops what the roots do not need, and lists the rest as steps.
fn steps(nodes: &[Node], roots: &[usize], m: f64, y: &[f64]) -> (Vec<Step>, Vec<Operand>) {
    let mut needed = vec![false; nodes.len()];
    roots.iter().for_each(|&root| needed[root] = true);
    for place in (0..nodes.len()).rev() {
        match nodes[place] {
            _ if !needed[place] => {}
            Node::Unary(_, a) => needed[a] = true,
            Node::Binary(_, a, b) => (needed[a], needed[b]) = (true, true),
            Node::If(a, b, c) => (needed[a], needed[b], needed[c]) = (true, true, true),
            Node::Number(_) | Node::Name(_) | Node::Parameter(_) => {}
        }
    }
    let (mut steps, mut operands) = (Vec::new(), Vec::<Operand>::new());
    for (&node, needed) in nodes.iter().zip(needed) {
        let mut emit = |step: Step| match step {
            Step::Unary(_, Operand::Constant(_))
            | Step::Binary(_, Operand::Constant(_), Operand::Constant(_)) => {
                Operand::Constant(step.fold())
            }
            Step::If(Operand::Constant(condition), a, b) if !condition.is_nan() => {
                if condition != 0.0 { a } else { b }
            }
            _ => {
                steps.push(step);
                Operand::Step(steps.len() - 1)
            }
        };
        operands.push(match node {
            _ if !needed => Operand::Constant(f64::NAN),
            Node::Number(bits) => Operand::Constant(f64::from_bits(bits)),
            Node::Name(Name::X) => Operand::Input(0),
            Node::Name(Name::Y) => Operand::Input(1),
            Node::Name(Name::M) => Operand::Constant(m),
            Node::Name(Name::Pi) => Operand::Constant(std::f64::consts::PI),
            Node::Name(Name::E) => Operand::Constant(std::f64::consts::E),
            Node::Parameter(number) => Operand::Constant(*y.get(number - 1).unwrap_or(&f64::NAN)),
            Node::Unary(op, a) => emit(Step::Unary(op, operands[a])),
            Node::Binary(op, a, b) => emit(Step::Binary(op, operands[a], operands[b])),
            Node::If(condition, a, b) => {
                emit(Step::If(operands[condition], operands[a], operands[b]))
            }
        });
    }
    (steps, roots.iter().map(|&root| operands[root]).collect())
}

/// What a step's result is, once the linear steps are taken out.
#[derive(Clone, Copy)]
enum Form {
    Linear(Line),
    Other(Operand),
}

/// The same steps, with the formula's largest linear parts for inputs.
fn on_lines(steps: &[Step], results: &[Operand]) -> OnLines {
    let (mut forms, mut lines, mut kept) = (Vec::<Form>::new(), Vec::new(), Vec::new());
    for step in steps
        .iter()
        .copied()
        .chain(results.iter().map(|&result| Step::Copy(result)))
    {
        let form = |operand| match operand {
            Operand::Constant(value) => Form::Linear(Line([0.0, 0.0, value])),
            Operand::Input(k) => Form::Linear([Line::X, Line::Y][k]),
            Operand::Step(step) => forms[step],
        };
        let mut operand = |form| match form {
            Form::Other(operand) => operand,
            Form::Linear(Line([0.0, 0.0, value])) => Operand::Constant(value),
            Form::Linear(line) => Operand::Input(
                lines
                    .iter()
                    .position(|&known| known == line)
                    .unwrap_or_else(|| {
                        lines.push(line);
                        lines.len() - 1
                    }),
            ),
        };
        let combined = |op, a, b| match (form(a), form(b)) {
            (Form::Linear(a), Form::Linear(b)) => combine(op, a, b),
            _ => None,
        };
        let linear = match step {
            Step::Unary(Unary::Negate, a) => combined(Binary::Subtract, Operand::Constant(0.0), a),
            Step::Binary(op, a, b) => combined(op, a, b),
            _ => None,
        };
        if let Some(line) = linear {
            forms.push(Form::Linear(line));
            continue;
        }
        // A comparison of two linear parts turns on their difference.
        let rewritten = if let Step::Binary(op, a, b) = step
            && op.binding() == Some(COMPARISON)
            && let Some(line) = combined(Binary::Subtract, a, b)
        {
            Step::Binary(op, operand(Form::Linear(line)), Operand::Constant(0.0))
        } else {
            step.with_operands(|own| operand(form(own)))
        };
        forms.push(Form::Other(Operand::Step(kept.len())));
        kept.push(rewritten);
    }
    let outputs = results.len();
    OnLines {
        lines,
        evaluate: Box::new(move |inputs, out| evaluate(&kept, outputs, inputs, out)),
    }
}

/// The result of an operation on two linear functions, if it is linear too.
fn combine(op: Binary, Line(a): Line, Line(b): Line) -> Option<Line> {
    let line = match (op, a, b) {
        (Binary::Add, ..) => [0, 1, 2].map(|k| a[k] + b[k]),
        (Binary::Subtract, ..) => [0, 1, 2].map(|k| a[k] - b[k]),
        (Binary::Multiply, [0.0, 0.0, factor], line)
        | (Binary::Multiply, line, [0.0, 0.0, factor]) => line.map(|entry| entry * factor),
        (Binary::Divide, line, [0.0, 0.0, divisor]) => line.map(|entry| entry / divisor),
        _ => return None,
    };
    line.iter()
        .all(|entry| entry.is_finite())
        .then_some(Line(line))
}
