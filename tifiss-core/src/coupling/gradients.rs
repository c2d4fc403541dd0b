//! From a triangle's functions to the broken polynomials that their gradients are, and back.

use crate::element::{Basis, lattice};
use crate::memo::Memo;
use crate::quadrature::blend;

pub(crate) type Vector = [f64; 2];

/// The gradients of a basis in the Lagrange functions χ of one degree less, on each of its pieces.
pub(crate) struct Gradients {
    /// That of the χ.
    pub degree: usize,
    functions: usize,
    /// For each χ, the derivatives of all functions by λ₁ and λ₂ at its node.
    slopes: Vec<Vector>,
}

impl Gradients {
    pub fn of(basis: Basis) -> &'static Self {
        static TABLES: Memo<Basis, Gradients> = Memo::new();
        TABLES.get(basis, || {
            let (degree, mut slopes) = (basis.degree() - 1, Vec::new());
            for piece in basis.pieces() {
                for node in lattice(degree) {
                    let at = match degree {
                        0 => [1.0 / 3.0; 3],
                        _ => node.map(|count| f64::from(count) / degree as f64),
                    };
                    slopes.extend(basis.at(blend(at, &piece)).iter().map(|jet| jet.gradient));
                }
            }
            Self {
                degree,
                functions: basis.len(),
                slopes,
            }
        })
    }

    /// The number of χ on a triangle.
    pub fn len(&self) -> usize {
        self.slopes.len() / self.functions
    }

    /// The coefficients of a gradient, from the values at the nodes. `frame` has the gradients of λ₁ and λ₂.
    #[inline(always)]
    pub fn expand(&self, frame: &[Vector; 2], value: impl Fn(usize) -> f64, out: &mut [Vector]) {
        let origin = value(0);
        let in_frame = |[s, t]: Vector| {
            [
                s * frame[0][0] + t * frame[1][0],
                s * frame[0][1] + t * frame[1][1],
            ]
        };
        if self.functions == 3 {
            return out[0] = in_frame([value(1) - origin, value(2) - origin]);
        }
        for (out, slopes) in out.iter_mut().zip(self.slopes.chunks_exact(self.functions)) {
            let mut sum = [0.0; 2];
            for (i, &slope) in slopes.iter().enumerate().skip(1) {
                add(&mut sum, value(i) - origin, slope);
            }
            *out = in_frame(sum);
        }
    }

    /// Gives each function ψ its ∫ q·∇ψ, in parts, from the moments of q.
    #[inline(always)]
    pub fn test(&self, frame: &[Vector; 2], moments: &[Vector], mut give: impl FnMut(usize, f64)) {
        let in_frame = |[x, y]: Vector| {
            [
                frame[0][0] * x + frame[0][1] * y,
                frame[1][0] * x + frame[1][1] * y,
            ]
        };
        if let [moment] = *moments {
            let [s, t] = in_frame(moment);
            give(0, -s - t);
            give(1, s);
            return give(2, t);
        }
        for (&moment, slopes) in moments.iter().zip(self.slopes.chunks_exact(self.functions)) {
            let [s, t] = in_frame(moment);
            for (i, slope) in slopes.iter().enumerate() {
                give(i, slope[0] * s + slope[1] * t);
            }
        }
    }
}

#[inline(always)]
pub(super) fn add(sum: &mut Vector, factor: f64, vector: Vector) {
    *sum = [sum[0] + factor * vector[0], sum[1] + factor * vector[1]];
}

#[inline(always)]
pub(super) fn times(factor: f64, [x, y]: Vector) -> Vector {
    [factor * x, factor * y]
}

/// Σ w_k v_k.
#[inline(always)]
pub(super) fn weighted_sum(weights: &[f64], vectors: &[Vector]) -> Vector {
    let (mut sums, vectors) = ([[0.0; 2]; 4], &vectors[..weights.len()]);
    let ((weights, last_weights), (vectors, last_vectors)) =
        (weights.as_chunks::<4>(), vectors.as_chunks::<4>());
    for (weights, vectors) in weights.iter().zip(vectors) {
        (0..4).for_each(|k| add(&mut sums[k], weights[k], vectors[k]));
    }
    let total = |c: usize| (sums[0][c] + sums[1][c]) + (sums[2][c] + sums[3][c]);
    let mut sum = [total(0), total(1)];
    for (&weight, &vector) in last_weights.iter().zip(last_vectors) {
        add(&mut sum, weight, vector);
    }
    sum
}
