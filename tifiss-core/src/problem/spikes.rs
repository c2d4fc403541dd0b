//! Quadrature points that fall on a singular line.
//!
//! An integrable load such as |s|^−½ is infinite at such a point, or by rounding some 10⁸, though the point stands
//! for a patch in which the load is moderate. The point then takes the mean of the values on either side.

use bytemuck::{cast_slice, cast_slice_mut};

use super::Field;
use crate::element::Batch;
use crate::lanes::{LANES, Lanes};

/// Only a triangle whose values differ by this factor is looked into.
const UNEVEN: f64 = 8.0;
/// A spike falls to half within this share of the triangle, in both directions.
const NARROW: f64 = 1e-5;
/// Where the values that replace it are taken. One of them may lie outside the domain, and not be finite.
const WIDE: f64 = 0.02;

#[inline(always)]
pub(super) fn is_uneven(values: &[Lanes]) -> bool {
    let (mut least, mut most) = (values[0].abs(), values[0].abs());
    for value in &values[1..] {
        let size = value.abs();
        least = Lanes::from_fn(|lane| {
            if size.0[lane] < least.0[lane] {
                size.0[lane]
            } else {
                least.0[lane]
            }
        });
        most = Lanes::from_fn(|lane| {
            if size.0[lane] > most.0[lane] {
                size.0[lane]
            } else {
                most.0[lane]
            }
        });
    }
    (0..LANES).any(|lane| most.0[lane] > UNEVEN * least.0[lane])
}

/// Replaces the spikes among a field's values at these coordinates.
#[cold]
pub(super) fn level(
    field: &Field,
    batch: &Batch,
    coordinates: &[Vec<Lanes>; 2],
    values: &mut [Lanes],
) {
    // No line through two points of a bisected mesh has this direction.
    let [s, t] = batch.spans;
    let direction = [0, 1].map(|k| s[k] * 0.927 - t[k] * (1.0 / std::f64::consts::E));
    let moved = |by: f64| {
        let [x, y] = [0, 1].map(|k| {
            coordinates[k]
                .iter()
                .map(|&at| at + direction[k] * by)
                .collect::<Vec<_>>()
        });
        let mut values = vec![0.0; x.len() * LANES];
        field.evaluate(cast_slice(&x), cast_slice(&y), &batch.regions, &mut values);
        values
    };
    let values: &mut [f64] = cast_slice_mut(values);
    let mut spikes: Vec<_> = (0..values.len()).collect();
    for by in [NARROW, -NARROW] {
        let beside = moved(by);
        spikes.retain(|&k| {
            beside[k].is_finite()
                && (!values[k].is_finite() || values[k].abs() > 2.0 * beside[k].abs())
        });
        if spikes.is_empty() {
            return;
        }
    }
    let (ahead, behind) = (moved(WIDE), moved(-WIDE));
    for k in spikes {
        values[k] = match [ahead[k], behind[k]] {
            [value, other] | [other, value] if !other.is_finite() => value,
            [ahead, behind] => (ahead + behind) / 2.0,
        };
    }
}
