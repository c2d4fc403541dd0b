//! Integrals over a triangle as tables on the reference triangle.
//!
//! With the metric M_ab = |K| ∇λ_a·A∇λ_b, ∫ A∇φ·∇ψ is a weighted sum of M_ab ∂_aφ ∂_bψ over the quadrature
//! points. Everything but M is tabulated once. For constant data the tables are summed over the points in
//! advance, which gives the closed forms.

use std::sync::OnceLock;

use super::basis::Basis;
use super::jet::Jet;
use crate::lanes::Lanes;
use crate::quadrature::Rule;

/// M₁₁, M₁₂ and M₂₂.
pub(crate) type Metric = [Lanes; 3];

/// The runs of points that add to an entry, with the factors of their metric.
type Runs = Vec<(usize, [f64; 3])>;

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

/// Some entries of the matrices ∫ A∇φ_j·∇ψ_i and ∫ c φ_j ψ_i.
pub(crate) struct Form {
    entries: Vec<(usize, usize)>,
    /// Each ψ and each φ at every point.
    test: Vec<Vec<Jet>>,
    trial: Vec<Vec<Jet>>,
    weights: Vec<f64>,
    run: usize,
    constant: Vec<[f64; 3]>,
    varying: OnceLock<Vec<Runs>>,
    mass: OnceLock<Functional>,
    twist: OnceLock<Functional>,
}

impl Form {
    /// The entries `(i, j)` for test functions ψ and trial functions φ, both tabulated at each point.
    pub fn new(
        sampling: &Sampling,
        test: &[Vec<Jet>],
        trial: &[Vec<Jet>],
        entries: &[(usize, usize)],
    ) -> Self {
        let by_function = |table: &[Vec<Jet>]| {
            (0..table[0].len())
                .map(|i| table.iter().map(|jets| jets[i]).collect())
                .collect()
        };
        let mut form = Self {
            entries: entries.to_vec(),
            test: by_function(test),
            trial: by_function(trial),
            weights: sampling.rule.weights.clone(),
            run: sampling.run,
            constant: Vec::new(),
            varying: OnceLock::new(),
            mass: OnceLock::new(),
            twist: OnceLock::new(),
        };
        let weights: Vec<f64> = form
            .weights
            .chunks(form.run)
            .map(|run| run.iter().sum())
            .collect();
        let summed = |&entry| {
            form.factors(entry)
                .zip(&weights)
                .fold([0.0; 3], |sum, (factors, weight)| {
                    [0, 1, 2].map(|c| sum[c] + weight * factors[c])
                })
        };
        form.constant = entries.iter().map(summed).collect();
        form
    }

    /// What the metric is multiplied by in each run of points.
    fn factors(&self, (i, j): (usize, usize)) -> impl Iterator<Item = [f64; 3]> {
        self.test[i]
            .iter()
            .zip(&self.trial[j])
            .step_by(self.run)
            .map(|(test, trial)| {
                let (s, t) = (test.gradient, trial.gradient);
                [s[0] * t[0], s[0] * t[1] + s[1] * t[0], s[1] * t[1]]
            })
    }

    fn varying(&self) -> &[Runs] {
        let runs = |&entry| {
            self.factors(entry)
                .enumerate()
                .filter(|run| run.1 != [0.0; 3])
                .collect()
        };
        self.varying
            .get_or_init(|| self.entries.iter().map(runs).collect())
    }

    /// The means of a datum times φ_j ψ_i.
    pub fn mass(&self) -> &Functional {
        let product = |k: usize, q: usize| {
            let (i, j) = self.entries[k];
            self.test[i][q].value * self.trial[j][q].value
        };
        self.mass
            .get_or_init(|| Functional::of(&self.weights, self.len(), product))
    }

    /// The means of a datum times ∂₁ψ_i ∂₂φ_j − ∂₂ψ_i ∂₁φ_j, which the skew part of a coefficient takes.
    pub fn twist(&self) -> &Functional {
        let product = |k: usize, q: usize| {
            let (i, j) = self.entries[k];
            let (s, t) = (self.test[i][q].gradient, self.trial[j][q].gradient);
            s[0] * t[1] - s[1] * t[0]
        };
        self.twist
            .get_or_init(|| Functional::of(&self.weights, self.len(), product))
    }

    /// Where an entry stands, if it is among these.
    pub fn place(&self, entry: (usize, usize)) -> Option<usize> {
        self.entries.iter().position(|&own| own == entry)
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
            for (out, runs) in out.iter_mut().zip(self.varying()) {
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
        Self::of(&sampling.rule.weights, test[0].len(), |i, q| {
            part(&test[q][i])
        })
    }

    fn of(weights: &[f64], count: usize, value: impl Fn(usize, usize) -> f64) -> Self {
        let of = |i: usize| {
            weights
                .iter()
                .enumerate()
                .map(|(q, weight)| weight * value(i, q))
                .collect()
        };
        let weights: Vec<Vec<f64>> = (0..count).map(of).collect();
        Self {
            totals: weights.iter().map(|weights| weights.iter().sum()).collect(),
            weights,
        }
    }

    /// Adds `scale` times the means. The datum is one constant, or has a value at each point.
    #[inline(always)]
    pub fn add(&self, datum: &[Lanes], scale: Lanes, out: &mut [Lanes]) {
        for (i, out) in out[..self.totals.len()].iter_mut().enumerate() {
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
