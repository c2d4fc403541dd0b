//! The Raviart–Thomas space of a degree p on the reference triangle.
//!
//! A field σ has the components σ̂_a = |K| σ·∇λ_a, for a = 1 and 2. Then |K| div σ = ∂₁σ̂₁ + ∂₂σ̂₂, and with the metric
//! M the integral of σ·A⁻¹σ is the mean of σ̂·M⁻¹σ̂. Polynomials are given by their [orthonormal] coefficients, and a
//! field by those of σ̂₁ and then of σ̂₂. The outflow through a side, for a unit of its parameter, is given by its
//! p + 1 Legendre coefficients.
//!
//! The basis has three parts. The outer functions each have one such coefficient 1 and the others 0, and a constant
//! divergence. The inner ones are curls of bubbles. The last have no outflow, and give the rest of the divergence.

use nalgebra::DMatrix;

use super::jet::Jet;
use super::map::Map;
use super::modes::Mode;
use super::orthonormal::{dimension, legendre, orthonormal};
use crate::memo::Memo;
use crate::quadrature::{Rule, on_side, unit_gauss};

type Matrix = DMatrix<f64>;

pub(crate) struct Fluxes {
    /// How many outer and inner functions there are.
    pub outer: usize,
    pub inner: usize,
    /// From a field of degree p to its divergence, and to its outflows side by side.
    pub divergence: Map,
    pub outflows: Map,
    /// From the shares of the outer functions, and of the inner ones, to their field.
    pub of_outer: Map,
    pub of_inner: Map,
    /// From a field to the means of its products with the outer functions, and with the inner ones.
    pub against_outer: Map,
    pub against_inner: Map,
    /// From a polynomial R to a field without outflow whose divergence is R less its mean.
    pub lifting: Map,
    /// The same for the projection of λ_k R.
    pub corner_liftings: [Map; 3],
    /// From R to the three means of λ_k R.
    pub corner_means: Map,
    /// For the lower triangle of the matrix of all outer and inner functions, row by row, the factors of M⁻¹.
    pub products: Vec<[f64; 3]>,
}

impl Fluxes {
    pub fn of(degree: usize) -> &'static Self {
        static SPACES: Memo<usize, Fluxes> = Memo::new();
        SPACES.get(degree, || Self::new(degree))
    }

    fn new(degree: usize) -> Self {
        let (small, large, width) = (dimension(degree), dimension(degree + 1), degree + 1);
        let calculus = Calculus::new(degree);
        let (divergence, outflows) = (calculus.divergence(), outflows(degree));
        let times = [0, 1, 2].map(|k| {
            calculus.project(small, |q, j| {
                calculus.rule.points[q][k] * calculus.functions[q][j].value
            })
        });

        let mut outer = Matrix::zeros(2 * large, 3 * width);
        for side in 0..3 {
            let from_corner = |a: usize| {
                calculus.project(1, |q, _| {
                    (calculus.rule.points[q][a] - f64::from(a == side)) / 2.0
                })
            };
            let modes: Vec<_> = (2..=width)
                .map(|degree| Mode::Side { side, degree })
                .collect();
            outer
                .columns_mut(side * width, 1)
                .copy_from(&stacked(&from_corner(1), &from_corner(2)));
            outer
                .columns_mut(side * width + 1, degree)
                .copy_from(&calculus.curls(&modes));
        }
        let own = product(&outflows, &outer);
        for (j, mut column) in outer.column_iter_mut().enumerate() {
            column /= own[(j, j)];
        }
        let mut bubbles = Mode::of_degrees(1, width);
        bubbles.retain(|mode| matches!(mode, Mode::Inside { .. }));
        let inner = calculus.curls(&bubbles);

        // The fields (λ₁, λ₂) b have every divergence, once.
        let radial = stacked(&times[1], &times[2]);
        let inverse = product(&divergence, &radial)
            .try_inverse()
            .expect("they are independent");
        let with_outflow = product(&radial, &inverse);
        let mut lifting = &with_outflow - product(&outer, &product(&outflows, &with_outflow));
        lifting.column_mut(0).fill(0.0);

        let of_lower_degree = |matrix: &Matrix| {
            Map::new(&Matrix::from_fn(matrix.nrows(), 2 * small, |i, j| {
                matrix[(i, j / small * large + j % small)]
            }))
        };
        let both = stacked(&outer.transpose(), &inner.transpose());
        let mean = |i: usize, a: usize, j: usize, b: usize| {
            (0..large)
                .map(|k| both[(i, a * large + k)] * both[(j, b * large + k)])
                .sum::<f64>()
        };
        let factors = |i, j| {
            [
                mean(i, 0, j, 0),
                mean(i, 0, j, 1) + mean(i, 1, j, 0),
                mean(i, 1, j, 1),
            ]
        };
        Self {
            outer: outer.ncols(),
            inner: inner.ncols(),
            divergence: of_lower_degree(&divergence),
            outflows: of_lower_degree(&outflows),
            of_outer: Map::new(&outer),
            of_inner: Map::new(&inner),
            against_outer: Map::new(&outer.transpose()),
            against_inner: Map::new(&inner.transpose()),
            corner_liftings: times
                .each_ref()
                .map(|times| Map::new(&product(&lifting, &times.rows(0, small).into()))),
            corner_means: Map::new(&Matrix::from_fn(3, small, |k, j| times[k][(0, j)])),
            lifting: Map::new(&lifting),
            products: (0..both.nrows())
                .flat_map(|i| (0..=i).map(move |j| factors(i, j)))
                .collect(),
        }
    }
}

/// The orthonormal polynomials up to degree p + 1, at the points of a rule that is exact for their products.
struct Calculus {
    degree: usize,
    rule: Rule,
    functions: Vec<Vec<Jet>>,
}

impl Calculus {
    fn new(degree: usize) -> Self {
        let rule = Rule::conical(degree + 2);
        let functions = rule
            .points
            .iter()
            .map(|&at| orthonormal(degree + 1, at))
            .collect();
        Self {
            degree,
            rule,
            functions,
        }
    }

    /// The coefficients of `count` functions, from the value of each at each point.
    fn project(&self, count: usize, value: impl Fn(usize, usize) -> f64) -> Matrix {
        let weighted = Matrix::from_fn(self.functions[0].len(), self.functions.len(), |i, q| {
            self.rule.weights[q] * self.functions[q][i].value
        });
        product(
            &weighted,
            &Matrix::from_fn(self.functions.len(), count, value),
        )
    }

    fn divergence(&self) -> Matrix {
        let large = dimension(self.degree + 1);
        self.project(2 * large, |q, j| {
            self.functions[q][j % large].gradient[j / large]
        })
        .rows(0, dimension(self.degree))
        .into()
    }

    fn curls(&self, modes: &[Mode]) -> Matrix {
        let slopes = |a: usize| {
            self.project(modes.len(), |q, j| {
                modes[j].at(self.rule.points[q]).gradient[a]
            })
        };
        stacked(&slopes(1), &-slopes(0))
    }
}

fn outflows(degree: usize) -> Matrix {
    let (large, width) = (dimension(degree + 1), degree + 1);
    let mut outflows = Matrix::zeros(3 * width, 2 * large);
    for (side, normal) in [[2.0, 2.0], [-2.0, 0.0], [0.0, -2.0]]
        .into_iter()
        .enumerate()
    {
        for (t, weight) in unit_gauss(degree + 2) {
            let functions = orthonormal(degree + 1, on_side(side, t));
            for (m, along) in legendre(t).take(width).enumerate() {
                for j in 0..2 * large {
                    outflows[(side * width + m, j)] += (2 * m + 1) as f64
                        * weight
                        * along
                        * normal[j / large]
                        * functions[j % large].value;
                }
            }
        }
    }
    outflows
}

/// nalgebra's own product has bits that depend on the processor.
fn product(left: &Matrix, right: &Matrix) -> Matrix {
    let mut out = Matrix::zeros(left.nrows(), right.ncols());
    for (j, mut column) in out.column_iter_mut().enumerate() {
        for k in 0..left.ncols() {
            column.axpy(right[(k, j)], &left.column(k), 1.0);
        }
    }
    out
}

fn stacked(upper: &Matrix, lower: &Matrix) -> Matrix {
    let rows = upper.nrows();
    Matrix::from_fn(rows + lower.nrows(), upper.ncols(), |i, j| {
        if i < rows {
            upper[(i, j)]
        } else {
            lower[(i - rows, j)]
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::Lanes;

    /// The bound rests on this: a field has the outflows and the divergence that it was made from.
    #[test]
    fn a_field_has_its_outflows_and_its_divergence() {
        for degree in 1..=8 {
            let (space, large) = (Fluxes::of(degree), dimension(degree + 1));
            let numbers = |count: usize, seed: f64| -> Vec<f64> {
                (1..=count).map(|k| (seed * (k * k) as f64).sin()).collect()
            };
            let shares = [
                (space.outer, 1.0),
                (space.inner, 2.0),
                (dimension(degree), 3.0),
            ]
            .map(|(count, seed)| numbers(count, seed));
            let mut field = vec![Lanes::ZERO; 2 * large];
            for (map, shares) in [&space.of_outer, &space.of_inner, &space.lifting]
                .iter()
                .zip(&shares)
            {
                map.add(
                    &Vec::from_iter(shares.iter().map(|&own| Lanes::splat(own))),
                    &mut field,
                );
            }
            let at = |point| {
                [0, 1].map(|a| {
                    let terms = orthonormal(degree + 1, point)
                        .into_iter()
                        .zip(&field[a * large..]);
                    terms.fold(Jet::default(), |sum, (jet, share)| sum + jet * share.0[0])
                })
            };
            for (side, outflow) in shares[0].chunks(degree + 1).enumerate() {
                let [s, t] = at(on_side(side, 0.3)).map(|jet| jet.value);
                let wanted: f64 = legendre(0.3).zip(outflow).map(|(a, b)| a * b).sum();
                assert!(
                    (-2.0 * [-s - t, s, t][side] - wanted).abs() < 1e-11,
                    "degree {degree}"
                );
            }
            let point = [0.2, 0.7, 0.1];
            let ([s, t], functions) = (at(point), orthonormal(degree, point));
            let wanted = shares[0].iter().step_by(degree + 1).sum::<f64>()
                + (1..functions.len())
                    .map(|j| shares[2][j] * functions[j].value)
                    .sum::<f64>();
            assert!(
                (s.gradient[0] + t.gradient[1] - wanted).abs() < 1e-10,
                "degree {degree}"
            );
        }
    }
}
