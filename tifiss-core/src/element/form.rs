//! Integrals over a triangle as tables on the reference triangle.
//!
//! With the metric M_ab = |K| ∇λ_a·A∇λ_b, ∫ A∇φ·∇ψ is a weighted sum of M_ab ∂_aφ ∂_bψ over the quadrature
//! points. Everything but M is tabulated once. For constant data the tables are summed over the points in
//! advance, which gives the closed forms.

use super::{Basis, Jet};
use crate::lanes::Lanes;
use crate::quadrature::Rule;

/// M₁₁, M₁₂ and M₂₂.
pub(crate) type Metric = [Lanes; 3];

/// Where data are sampled.
pub(crate) struct Sampling {
    pub rule: Rule,
    /// All gradients are equal on each run of this many points, so a coefficient is averaged over it first.
    pub run: usize,
    /// The points lie on the sides, and data are wanted from within the triangle.
    pub on_sides: bool,
}

impl Sampling {
    pub fn inside(rule: Rule, run: usize) -> Self {
        Self {
            rule,
            run,
            on_sides: false,
        }
    }

    /// The functions of a basis at each point.
    pub fn tabulate(&self, basis: Basis) -> Vec<Vec<Jet>> {
        self.rule
            .points
            .iter()
            .map(|&point| basis.at(point))
            .collect()
    }
}

/// Some entries of the matrix ∫ A∇φ_j·∇ψ_i.
pub(crate) struct Form {
    /// For each entry, the runs of points that add to it, with the factors of their metric.
    varying: Vec<Vec<(usize, [f64; 3])>>,
    constant: Vec<[f64; 3]>,
}

impl Form {
    /// The entries `(i, j)` for test functions ψ and trial functions φ, both tabulated at each point.
    pub fn new(
        sampling: &Sampling,
        test: &[Vec<Jet>],
        trial: &[Vec<Jet>],
        entries: &[(usize, usize)],
    ) -> Self {
        let mut form = Self {
            varying: Vec::new(),
            constant: Vec::new(),
        };
        for &(i, j) in entries {
            let (mut varying, mut constant) = (Vec::new(), [0.0; 3]);
            for (run, weights) in sampling.rule.weights.chunks(sampling.run).enumerate() {
                let (s, t) = (
                    test[run * sampling.run][i].gradient,
                    trial[run * sampling.run][j].gradient,
                );
                let factors = [s[0] * t[0], s[0] * t[1] + s[1] * t[0], s[1] * t[1]];
                let weight: f64 = weights.iter().sum();
                constant = [0, 1, 2].map(|c| constant[c] + weight * factors[c]);
                if factors != [0.0; 3] {
                    varying.push((run, factors));
                }
            }
            form.varying.push(varying);
            form.constant.push(constant);
        }
        form
    }

    /// The entries below the diagonal row by row, then those on it.
    pub fn lower_entries(size: usize) -> Vec<(usize, usize)> {
        (0..size)
            .flat_map(|i| (0..i).map(move |j| (i, j)))
            .chain((0..size).map(|i| (i, i)))
            .collect()
    }

    pub fn len(&self) -> usize {
        self.constant.len()
    }

    /// Integrates with one metric for the whole triangle, or with a weighted one for each run of points.
    #[inline(always)]
    pub fn integrate(&self, metrics: &[Metric], out: &mut [Lanes]) {
        if let [metric] = metrics {
            for (out, factors) in out.iter_mut().zip(&self.constant) {
                *out = contract(metric, factors);
            }
        } else {
            for (out, runs) in out.iter_mut().zip(&self.varying) {
                let mut sum = Lanes::ZERO;
                for (run, factors) in runs {
                    sum += contract(&metrics[*run], factors);
                }
                *out = sum;
            }
        }
    }
}

#[inline(always)]
fn contract(metric: &Metric, factors: &[f64; 3]) -> Lanes {
    metric[0] * factors[0] + metric[1] * factors[1] + metric[2] * factors[2]
}

/// The means of a datum times each test function, or times one of their derivatives.
pub(crate) struct Functional {
    /// For each function, its weighted value at each point.
    weights: Vec<Vec<f64>>,
    totals: Vec<f64>,
}

impl Functional {
    pub fn new(sampling: &Sampling, test: &[Vec<Jet>], part: impl Fn(&Jet) -> f64) -> Self {
        let of = |i: usize| {
            test.iter()
                .zip(&sampling.rule.weights)
                .map(|(jets, weight)| weight * part(&jets[i]))
                .collect()
        };
        let weights: Vec<Vec<f64>> = (0..test[0].len()).map(of).collect();
        Self {
            totals: weights.iter().map(|weights| weights.iter().sum()).collect(),
            weights,
        }
    }

    /// Adds `scale` times the means. The datum is one constant, or has a value at each point.
    #[inline(always)]
    pub fn add(&self, datum: &[Lanes], scale: Lanes, out: &mut [Lanes]) {
        for (i, out) in out.iter_mut().enumerate() {
            let mut mean = Lanes::ZERO;
            if let [constant] = datum {
                mean = *constant * self.totals[i];
            } else {
                for (&value, &weight) in datum.iter().zip(&self.weights[i]) {
                    mean += value * weight;
                }
            }
            *out += mean * scale;
        }
    }
}
