//! Symmetric distributions, and their orthonormal polynomials.

use nalgebra::DMatrix;

use crate::error::{Result, positive};
use crate::quadrature::gauss_legendre;

/// The distribution of every parameter y_m.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Distribution(Kind);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Kind {
    #[default]
    Uniform,
    TruncatedGaussian(f64),
    Gaussian,
}

impl Distribution {
    /// Uniform on [−1, 1]; the polynomials are Legendre's.
    pub fn uniform() -> Self {
        Self::default()
    }

    /// With density proportional to exp(−y²/2σ²) on [−1, 1]; the polynomials are Rys's.
    pub fn truncated_gaussian(sigma: f64) -> Result<Self> {
        Ok(Self(Kind::TruncatedGaussian(positive("sigma", sigma)?)))
    }

    /// Standard normal, for [collocation](super::Collocation) only; the polynomials are Hermite's.
    pub fn gaussian() -> Self {
        Self(Kind::Gaussian)
    }

    /// Whether y lies in [−1, 1].
    pub fn is_bounded(self) -> bool {
        self.0 != Kind::Gaussian
    }

    /// The standard deviation of y.
    pub fn deviation(self) -> f64 {
        self.recurrence(1)[0]
    }

    /// The first `count` numbers b_n = ⟨y p_n p_{n+1}⟩, with which y p_n = b_n p_{n+1} + b_{n−1} p_{n−1}.
    pub fn recurrence(self, count: usize) -> Vec<f64> {
        match self.0 {
            Kind::TruncatedGaussian(sigma) => stieltjes(sigma, count),
            Kind::Gaussian => (1..=count).map(|n| (n as f64).sqrt()).collect(),
            Kind::Uniform => (0..count)
                .map(|n| n as f64)
                .map(|n| (n + 1.0) / ((2.0 * n + 1.0) * (2.0 * n + 3.0)).sqrt())
                .collect(),
        }
    }

    /// The values p₀(y) … p_degree(y).
    pub fn polynomials(self, degree: usize, y: f64) -> Vec<f64> {
        polynomials(&self.recurrence(degree), y)
    }

    /// The Gauss rule with this many nodes, each with its weight.
    pub(crate) fn gauss_rule(self, count: usize) -> Vec<(f64, f64)> {
        let recurrence = self.recurrence(count - 1);
        let jacobi = DMatrix::from_fn(count, count, |i, j| match i.abs_diff(j) {
            1 => recurrence[i.min(j)],
            _ => 0.0,
        });
        // Christoffel's formula keeps the digits of tiny weights, which eigenvectors would lose.
        let weight = |y| 1.0 / (polynomials(&recurrence, y).iter().map(|p| p * p)).sum::<f64>();
        let nodes = jacobi.symmetric_eigenvalues();
        nodes.iter().map(|&y| (y, weight(y))).collect()
    }
}

pub(crate) fn polynomials(recurrence: &[f64], y: f64) -> Vec<f64> {
    let (mut values, mut below) = (vec![1.0], 0.0);
    for (n, &b) in recurrence.iter().enumerate() {
        values.push((y * values[n] - below) / b);
        below = b * values[n];
    }
    values
}

/// The Stieltjes procedure on a Gauss–Legendre rule over the part of [−1, 1] that carries any weight.
fn stieltjes(sigma: f64, count: usize) -> Vec<f64> {
    // Rounding the count up keeps the low coefficients the same to the bit as the degree grows.
    let resolved = count.next_multiple_of(32);
    let reach = (sigma * (12.0 + 2.0 * (resolved as f64).sqrt())).min(1.0);
    let rule = gauss_legendre(96 + 3 * resolved);
    let norm = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>().sqrt();
    // Each polynomial is kept as its values times the square roots of the weights.
    let mut current: Vec<_> = rule
        .iter()
        .map(|(t, weight)| {
            weight.sqrt() * libm::exp(-0.25 * (t * (reach / sigma)) * (t * (reach / sigma)))
        })
        .collect();
    let mut below = vec![0.0; rule.len()];
    let mut b = norm(&current);
    let next = |_| {
        for ((current, below), (t, _)) in current.iter_mut().zip(&mut below).zip(&rule) {
            let value = *current / b;
            (*current, *below) = (t * value - b * *below, value);
        }
        b = norm(&current);
        reach * b
    };
    (0..count).map(next).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polynomials_are_orthonormal() {
        const DEGREE: usize = 40;
        for sigma in [None, Some(1.0), Some(0.3), Some(0.04)] {
            let recurrence = Distribution(sigma.map_or(Kind::Uniform, Kind::TruncatedGaussian))
                .recurrence(DEGREE);
            let density =
                |y: f64| sigma.map_or(1.0, |sigma| (-y * y / (2.0 * sigma * sigma)).exp());
            let rule: Vec<_> = gauss_legendre(701)
                .iter()
                .map(|&(y, w)| (polynomials(&recurrence, y), w * density(y)))
                .collect();
            let mass: f64 = rule.iter().map(|point| point.1).sum();
            for (i, j) in (0..=DEGREE).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let product = rule
                    .iter()
                    .map(|(p, weight)| weight * p[i] * p[j])
                    .sum::<f64>()
                    / mass;
                assert!(
                    (product - f64::from(i == j)).abs() < 1e-11,
                    "sigma {sigma:?}: <p{i}, p{j}> = {product}"
                );
            }
        }
    }
}
