//! The bubbles of the next two degrees, and what is new in them.

use nalgebra::{DMatrix, DVector};

use super::jet::Jet;
use super::modes::Mode;
use crate::memo::Memo;
use crate::quadrature::{Rule, lobatto, on_side};

/// The share that a bubble keeps of what the element could make of it. It bounds the estimate under anisotropy.
const KEPT: f64 = 0.2;

/// Two for each side, and then the inner ones.
pub(super) fn modes(degree: usize) -> Vec<Mode> {
    Mode::of_degrees(degree + 1, degree + 2)
}

/// The bubbles at a rule's points, as their energy is measured: by what is new in them.
///
/// Their values and gradients lose most of their projections onto those of the element. The part of the highest degree
/// is made cheaper, so that it stands in an estimate for all higher degrees too.
pub(crate) fn novelty(degree: usize, rule: &Rule) -> Vec<Vec<Jet>> {
    let (bubbles, roots) = (
        modes(degree),
        DVector::from_iterator(
            rule.weights.len(),
            rule.weights.iter().map(|weight| weight.sqrt()),
        ),
    );
    let weighted = |modes: &[Mode], part: fn(Jet) -> f64| {
        DMatrix::from_fn(roots.len(), modes.len(), |q, m| {
            roots[q] * part(modes[m].at(rule.points[q]))
        })
    };
    // The first columns span each lower degree.
    let mut known = Mode::of_degrees(1, 1);
    known.extend((2..=degree + 1).flat_map(|degree| Mode::of_degrees(degree, degree)));
    let mut orthonormal = weighted(&known, |jet| jet.value);
    orthonormal.set_column(0, &roots);
    let orthonormal = orthonormal.qr().q();
    let highest = (degree as f64).sqrt().recip();
    let scaled = |own: usize, part| {
        let whole = weighted(&bubbles, part);
        let up_to = |degree: usize| {
            let basis = orthonormal.columns(0, (degree + 1) * (degree + 2) / 2);
            basis * basis.tr_mul(&whole)
        };
        &whole * highest + up_to(own + 1) * (1.0 - highest) - up_to(own) * (1.0 - KEPT)
    };
    let values = scaled(degree, |jet| jet.value);
    let gradients = [
        scaled(degree - 1, |jet| jet.gradient[0]),
        scaled(degree - 1, |jet| jet.gradient[1]),
    ];
    let jet = |q: usize, m: usize| {
        Jet {
            value: values[(q, m)],
            gradient: [0, 1].map(|k| gradients[k][(q, m)]),
        } * roots[q].recip()
    };
    (0..roots.len())
        .map(|q| (0..bubbles.len()).map(|m| jet(q, m)).collect())
        .collect()
}

/// Fractions of a side. With each come the factors by which a function's value there gives its share of the side's
/// two bubbles, if it is zero at the ends.
pub(crate) fn shares_on_side(degree: usize) -> &'static (Vec<f64>, Vec<[f64; 2]>) {
    static SHARES: Memo<usize, (Vec<f64>, Vec<[f64; 2]>)> = Memo::new();
    SHARES.get(degree, || shares(degree).into_iter().unzip())
}

fn shares(degree: usize) -> Vec<(f64, [f64; 2])> {
    let inner = &lobatto(degree + 2)[1..degree + 2];
    let value = |k: usize, m: usize| {
        Mode::Side {
            side: 0,
            degree: m + 2,
        }
        .at(on_side(0, inner[k]))
        .value
    };
    let inverse = DMatrix::from_fn(inner.len(), inner.len(), value)
        .try_inverse()
        .expect("the nodes determine a polynomial");
    (0..inner.len())
        .map(|k| (inner[k], [inverse[(degree - 1, k)], inverse[(degree, k)]]))
        .collect()
}
