//! Elementary functions of many arguments at once, in vector registers and with the same bits everywhere.
//!
//! Each is a Taylor series after range reduction, good to a few units in the last place. Arguments outside
//! the range of the reduction go to `libm`.

use std::f64::consts::{FRAC_1_PI, LOG2_E, SQRT_2};

use crate::lanes::{first_bad, vectorised};

/// Adding this rounds to an integer, which then stands in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
/// π and ln 2 in parts whose products with small integers are exact.
#[allow(clippy::approx_constant, reason = "the first part is short on purpose")]
const PI_PARTS: [f64; 3] = [
    3.141592651605606,
    1.9841871583270443e-09,
    1.034036596358821e-18,
];
#[allow(clippy::approx_constant, reason = "the first part is short on purpose")]
const LN_2_PARTS: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];

/// The numbers 1/n! for n = `first`, `first + step`, …
const fn inverse_factorials<const N: usize>(first: usize, step: usize) -> [f64; N] {
    let (mut out, mut factorial, mut n) = ([1.0; N], 1.0, 1);
    while n < first + step * N {
        factorial *= n as f64;
        if n >= first && (n - first).is_multiple_of(step) {
            out[(n - first) / step] = 1.0 / factorial;
        }
        n += 1;
    }
    out
}

/// A polynomial with an even number of coefficients, as two interleaved Horner schemes.
#[inline(always)]
fn polynomial<const N: usize>(coefficients: [f64; N], t: f64) -> f64 {
    let (mut even, mut odd) = (coefficients[N - 2], coefficients[N - 1]);
    for k in (0..N / 2 - 1).rev() {
        (even, odd) = (
            even * (t * t) + coefficients[2 * k],
            odd * (t * t) + coefficients[2 * k + 1],
        );
    }
    even + t * odd
}

/// sin(x + shift·π).
#[inline(always)]
fn shifted_sine(x: f64, shift: f64) -> f64 {
    let rounded = (x * FRAC_1_PI + shift) + ROUNDER;
    let turns = (rounded - ROUNDER) - shift;
    let r = x - turns * PI_PARTS[0] - turns * PI_PARTS[1] - turns * PI_PARTS[2];
    let sine = r - r * (r * r) * polynomial(const { inverse_factorials::<10>(3, 2) }, -(r * r));
    f64::from_bits(sine.to_bits() ^ (rounded.to_bits() << 63))
}

#[inline(always)]
fn exponential(x: f64) -> f64 {
    let rounded = x * LOG2_E + ROUNDER;
    let r = x - (rounded - ROUNDER) * LN_2_PARTS[0] - (rounded - ROUNDER) * LN_2_PARTS[1];
    let series = 1.0 + (r + r * r * polynomial(const { inverse_factorials::<12>(2, 1) }, r));
    f64::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 52))
}

#[inline(always)]
fn logarithm(x: f64) -> f64 {
    // x = m·2^e with m between 1/√2 and √2, and ln m = 2 artanh((m − 1)/(m + 1)).
    let biased = x
        .to_bits()
        .wrapping_add(1_f64.to_bits() - (SQRT_2 / 2.0).to_bits())
        >> 52;
    let m = f64::from_bits(x.to_bits().wrapping_sub(biased.wrapping_sub(1023) << 52));
    let e = f64::from_bits(ROUNDER.to_bits() | biased) - (ROUNDER + 1023.0);
    let s = (m - 1.0) / (m + 1.0);
    let odd = [
        2.0 / 3.0,
        2.0 / 5.0,
        2.0 / 7.0,
        2.0 / 9.0,
        2.0 / 11.0,
        2.0 / 13.0,
        2.0 / 15.0,
        2.0 / 17.0,
        2.0 / 19.0,
        2.0 / 21.0,
    ];
    e * LN_2_PARTS[0] + (2.0 * s + (s * (s * s) * polynomial(odd, s * s) + e * LN_2_PARTS[1]))
}

#[inline(always)]
fn apply(
    x: &[f64],
    out: &mut [f64],
    fast: impl Fn(f64) -> f64,
    in_range: impl Fn(f64) -> bool,
    slow: impl Fn(f64) -> f64,
) {
    vectorised(
        #[inline(always)]
        || {
            for (out, &x) in out.iter_mut().zip(x) {
                *out = fast(x);
            }
            if first_bad(x, &in_range).is_some() {
                out.iter_mut()
                    .zip(x)
                    .filter(|entry| !in_range(*entry.1))
                    .for_each(|(out, &x)| *out = slow(x));
            }
        },
    );
}

pub(crate) fn sin(x: &[f64], out: &mut [f64]) {
    apply(
        x,
        out,
        #[inline(always)]
        |x| shifted_sine(x, 0.0),
        |x| x.abs() < 1e6,
        libm::sin,
    );
}

pub(crate) fn cos(x: &[f64], out: &mut [f64]) {
    apply(
        x,
        out,
        #[inline(always)]
        |x| shifted_sine(x, 0.5),
        |x| x.abs() < 1e6,
        libm::cos,
    );
}

pub(crate) fn exp(x: &[f64], out: &mut [f64]) {
    apply(x, out, exponential, |x| x.abs() < 700.0, libm::exp);
}

pub(crate) fn ln(x: &[f64], out: &mut [f64]) {
    apply(x, out, logarithm, |x| (x > 1e-300) & (x < 1e300), libm::log);
}

/// The relative error grows with |exponent · ln x|, so large products go to `libm`.
pub(crate) fn power(x: &[f64], exponent: f64, out: &mut [f64]) {
    let largest = libm::exp((16.0 / exponent.abs()).min(600.0));
    let in_range = |x: f64| (x * largest > 1.0) & (x < largest);
    apply(
        x,
        out,
        #[inline(always)]
        |x| exponential(exponent * logarithm(x)),
        in_range,
        |x| libm::pow(x, exponent),
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agree_with_libm() {
        let sweep = (-40_000..40_000).map(|k| f64::from(k) * 0.001_234_5);
        let scales = (-310..309).flat_map(|k| [1.7, -1.3].map(|digit| digit * 10_f64.powi(k)));
        let x: Vec<_> = sweep
            .chain(scales)
            .chain([f64::NAN, f64::INFINITY, 1.0, std::f64::consts::PI])
            .collect();
        type Pair = (fn(&[f64], &mut [f64]), fn(f64) -> f64, f64);
        let pairs: [Pair; 5] = [
            (sin, libm::sin, 3.0),
            (cos, libm::cos, 3.0),
            (exp, libm::exp, 2.0),
            (ln, libm::log, 3.0),
            (|x, out| power(x, -0.4, out), |x| libm::pow(x, -0.4), 24.0),
        ];
        for (function, (fast, plain, units)) in pairs.into_iter().enumerate() {
            let mut out = vec![0.0; x.len()];
            fast(&x, &mut out);
            for (&x, &got) in x.iter().zip(&out) {
                let want = plain(x);
                let close = (got - want).abs() <= units * f64::EPSILON * want.abs();
                assert!(
                    close || got == want || got.is_nan() && want.is_nan(),
                    "function {function} at {x}: {got}, not {want}"
                );
            }
        }
    }
}
