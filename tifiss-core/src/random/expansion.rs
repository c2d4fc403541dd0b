//! The terms a_m: the paper's three expansions, and a user's own.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};
use std::fmt;
use std::sync::Arc;

use super::Distribution;
use super::waves::{Separable, Wave};
use crate::error::{Error, Result, positive};
use crate::geometry::Point;
use crate::problem::Field;

/// The first so many terms.
type Terms<T> = Arc<dyn Fn(usize, Distribution) -> Vec<T> + Send + Sync>;

#[derive(Clone)]
enum Source {
    Fields(Terms<Field>),
    Separable(Terms<Separable>),
}

/// The sequence of functions a₁, a₂, … of a random coefficient.
#[derive(Clone)]
pub struct Expansion {
    terms: Source,
    count: Option<usize>,
}

impl Expansion {
    fn of_waves(
        terms: impl Fn(usize, Distribution) -> Vec<Separable> + Send + Sync + 'static,
    ) -> Self {
        Self {
            terms: Source::Separable(Arc::new(terms)),
            count: None,
        }
    }

    /// These terms and no more.
    pub fn list(terms: Vec<Field>) -> Result<Self> {
        if terms.is_empty() {
            return Err(Error::argument("terms", "is empty; give at least one term"));
        }
        Ok(Self {
            count: Some(terms.len()),
            terms: Source::Fields(Arc::new(move |count, _| {
                terms.iter().take(count).cloned().collect()
            })),
        })
    }

    /// The term for each m = 1, 2, ….
    pub fn sequence(term: impl Fn(usize) -> Field + Send + Sync + 'static) -> Self {
        Self {
            terms: Source::Fields(Arc::new(move |count, _| (1..=count).map(&term).collect())),
            count: None,
        }
    }

    /// CE1: the Karhunen–Loève expansion of the separable exponential covariance on a box, with this standard
    /// deviation and these correlation lengths.
    pub fn exponential(
        deviation: f64,
        correlation: [f64; 2],
        [low, high]: [Point; 2],
    ) -> Result<Self> {
        positive("deviation", deviation)?;
        for k in 0..2 {
            positive("correlation", correlation[k])?;
            positive("the box's width", high[k] - low[k])?;
        }
        Ok(Self::of_waves(move |count, distribution| {
            let modes = [0, 1].map(|k| {
                (0..count)
                    .map(|n| exponential_mode(n, correlation[k], low[k], high[k]))
                    .collect()
            });
            largest_products(&modes, count, deviation / distribution.deviation())
        }))
    }

    /// CE2: planar Fourier modes of increasing total order, with sizes `amplitude`·m^−`decay`.
    pub fn fourier(decay: f64, amplitude: f64) -> Result<Self> {
        positive("decay", decay)?;
        positive("amplitude", amplitude)?;
        let term = move |m: usize| {
            let order = ((8 * m + 1).isqrt() - 1) / 2;
            let along_x = m - order * (order + 1) / 2;
            let waves = [along_x, order - along_x].map(|beta| Wave {
                frequency: 2.0 * PI * beta as f64,
                phase: 0.0,
            });
            Separable {
                size: amplitude * libm::pow(m as f64, -decay),
                waves,
            }
        };
        Ok(Self::of_waves(move |count, _| {
            (1..=count).map(term).collect()
        }))
    }

    /// The amplitude 0.9/ζ(`decay`), with which the sizes of all Fourier terms sum to 0.9.
    pub fn fourier_amplitude(decay: f64) -> Result<f64> {
        if !(decay > 1.0 && decay.is_finite()) {
            return Err(Error::argument(
                "decay",
                format!("is {decay}; it must exceed 1, or the terms have no finite sum"),
            ));
        }
        // The Euler–Maclaurin formula for the tail from n on.
        let (s, n) = (decay.min(100.0), 200.0);
        let tail = libm::pow(n, -s)
            * (n / (s - 1.0) + 0.5 + s / (12.0 * n)
                - s * (s + 1.0) * (s + 2.0) / (720.0 * n * n * n));
        Ok(0.9
            / (1..200)
                .rev()
                .fold(tail, |sum, k| sum + libm::pow(f64::from(k), -s)))
    }

    /// CE3: products of cosines with eigenvalues ½·exp(−πk²ℓ²) for the correlation length ℓ, times `scale`.
    pub fn cosine(correlation: f64, scale: f64) -> Result<Self> {
        positive("correlation", correlation)?;
        positive("scale", scale)?;
        Ok(Self::of_waves(move |count, _| {
            let mode = |k: usize| Mode {
                log_eigenvalue: libm::log(0.5) - PI * (k * k) as f64 * correlation * correlation,
                norm: if k == 0 { 1.0 } else { SQRT_2 },
                wave: Wave {
                    frequency: PI * k as f64,
                    phase: 0.0,
                },
            };
            largest_products(
                &[0, 1].map(|_| (0..count).map(mode).collect()),
                count,
                scale,
            )
        }))
    }

    /// The number of terms, if it is finite.
    pub fn term_count(&self) -> Option<usize> {
        self.count
    }

    pub(super) fn terms(&self, count: usize, distribution: Distribution) -> Vec<Field> {
        match &self.terms {
            Source::Fields(terms) => terms(count, distribution),
            Source::Separable(terms) => terms(count, distribution)
                .into_iter()
                .map(Field::from)
                .collect(),
        }
    }

    pub(super) fn separable(
        &self,
        count: usize,
        distribution: Distribution,
    ) -> Option<Vec<Separable>> {
        match &self.terms {
            Source::Fields(_) => None,
            Source::Separable(terms) => Some(terms(count, distribution)),
        }
    }
}

impl fmt::Debug for Expansion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Expansion")
            .field("count", &self.count)
            .finish_non_exhaustive()
    }
}

/// An eigenpair in one dimension, whose function is `norm` times the wave.
struct Mode {
    log_eigenvalue: f64,
    norm: f64,
    wave: Wave,
}

/// Mode `n` of the kernel exp(−|s − t|/length) on an interval: even for even n, odd otherwise.
fn exponential_mode(n: usize, length: f64, low: f64, high: f64) -> Mode {
    let (centre, half) = ((low + high) / 2.0, (high - low) / 2.0);
    let c = half / length;
    // On (−1, 1), both c = ω tan ω and ω = −c tan ω read ω = nπ/2 + atan(c/ω).
    let start = n as f64 * FRAC_PI_2;
    let (omega, _) = (0..200).fold((start, start + FRAC_PI_2), |(below, above), _| {
        let omega = (below + above) / 2.0;
        if omega < start + libm::atan(c / omega) {
            (omega, above)
        } else {
            (below, omega)
        }
    });
    let is_odd = n % 2 == 1;
    let overlap = libm::sin(2.0 * omega) / (2.0 * omega);
    Mode {
        log_eigenvalue: libm::log(half * 2.0 * c / (omega * omega + c * c)),
        norm: 1.0 / (half * (1.0 + if is_odd { -overlap } else { overlap })).sqrt(),
        wave: Wave {
            frequency: omega / half,
            phase: -omega * centre / half - if is_odd { FRAC_PI_2 } else { 0.0 },
        },
    }
}

/// The `count` products with the largest eigenvalues. Of two equal ones, the lower y mode comes first.
fn largest_products(
    [along_x, along_y]: &[Vec<Mode>; 2],
    count: usize,
    scale: f64,
) -> Vec<Separable> {
    let log_eigenvalue =
        |&(i, j): &(usize, usize)| along_x[i].log_eigenvalue + along_y[j].log_eigenvalue;
    let mut pairs: Vec<_> = (0..count)
        .flat_map(|j| (0..count / (j + 1)).map(move |i| (i, j)))
        .collect();
    pairs.sort_by(|a, b| log_eigenvalue(b).total_cmp(&log_eigenvalue(a)));
    for equal in pairs.chunk_by_mut(|a, b| {
        log_eigenvalue(a) - log_eigenvalue(b) <= 1e-13 * log_eigenvalue(a).abs()
    }) {
        equal.sort_by_key(|&(i, j)| (j, i));
    }
    let term = |pair: &(usize, usize)| {
        let (x, y) = (&along_x[pair.0], &along_y[pair.1]);
        Separable {
            size: scale * libm::exp(log_eigenvalue(pair) / 2.0) * x.norm * y.norm,
            waves: [x.wave, y.wave],
        }
    };
    pairs.iter().take(count).map(term).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quadrature::gauss_legendre;

    fn integral(from: f64, to: f64, f: impl Fn(f64) -> f64) -> f64 {
        gauss_legendre(60)
            .iter()
            .map(|(t, weight)| weight * (to - from) * f(from + (to - from) * (t + 1.0) / 2.0))
            .sum()
    }

    #[test]
    fn exponential_modes_solve_their_integral_equation_and_have_unit_norm() {
        for (length, low, high) in [(2.0, -1.0, 1.0), (0.3, 1.0, 4.0)] {
            for n in 0..9 {
                let mode = exponential_mode(n, length, low, high);
                let phi = |t: f64| mode.norm * (mode.wave.frequency * t + mode.wave.phase).cos();
                assert!((integral(low, high, |t| phi(t) * phi(t)) - 1.0).abs() < 1e-12);
                for s in [low, 0.3 * low + 0.7 * high] {
                    let integrand = |t: f64| (-(s - t).abs() / length).exp() * phi(t);
                    let image = integral(low, s, integrand) + integral(s, high, integrand);
                    assert!(
                        (image - mode.log_eigenvalue.exp() * phi(s)).abs() < 1e-12,
                        "mode {n} at {s}"
                    );
                }
            }
        }
    }

    #[test]
    fn the_default_fourier_amplitude_uses_zeta() {
        assert!(
            (Expansion::fourier_amplitude(2.0).unwrap() - 0.9 * 6.0 / PI.powi(2)).abs() < 1e-14
        );
        assert!(
            (Expansion::fourier_amplitude(4.0).unwrap() - 0.9 * 90.0 / PI.powi(4)).abs() < 1e-14
        );
    }
}
