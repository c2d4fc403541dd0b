//! The element matrices of elasticity, ∫ σ(φ_j):ε(φ_i), as sums of scalar forms.

use super::matrices::below;
use crate::element::{Batch, Form, Jet, Metric, Sampling};
use crate::lanes::Lanes;
use crate::problem::{Material, MaterialSampler};

/// For some scalar functions, each of which gives one along x and then one along y.
pub(crate) struct ElasticForm {
    pub sampling: Sampling,
    form: Form,
    functions: usize,
}

/// One thread's buffers.
pub(crate) struct Buffers {
    /// Those of the blocks xx and yy, and of the symmetric part of xy.
    metrics: [Vec<Metric>; 3],
    skew: Vec<Lanes>,
    /// The entries of these three, and of the skew part of xy.
    parts: [Vec<Lanes>; 4],
}

impl ElasticForm {
    /// For functions that are tabulated at each point.
    pub fn new(sampling: Sampling, functions: &[Vec<Jet>]) -> Self {
        let count = functions[0].len();
        Self {
            form: Form::new(&sampling, functions, functions, &Form::lower_entries(count)),
            functions: count,
            sampling,
        }
    }

    /// The rows of a matrix.
    pub fn size(&self) -> usize {
        2 * self.functions
    }

    pub fn scratch(&self) -> (MaterialSampler<'_>, Buffers) {
        let buffers = Buffers {
            metrics: Default::default(),
            skew: Vec::new(),
            parts: [(); 4].map(|()| vec![Lanes::ZERO; self.form.len()]),
        };
        (MaterialSampler::new(&self.sampling), buffers)
    }

    /// Sets the entries below the diagonal row by row, and then the diagonal if `out` has room for it.
    #[inline(always)]
    pub fn integrate(
        &self,
        material: Material,
        batch: &Batch,
        buffers: &mut Buffers,
        out: &mut [Lanes],
    ) {
        let Buffers {
            metrics,
            skew,
            parts,
        } = buffers;
        metrics.iter_mut().for_each(Vec::clear);
        skew.clear();
        for q in 0..material.len() {
            let ([lambda, mu], zero) = (material.at(q), Lanes::ZERO);
            skew.push(lambda - mu);
            let measure = match material.len() {
                1 => batch.area,
                _ => batch.area * self.sampling.rule.weights[q],
            };
            let (normal, shear) = ((lambda + mu + mu) * measure, mu * measure);
            metrics[0].push(batch.metric([normal, zero, shear]));
            metrics[1].push(batch.metric([shear, zero, normal]));
            metrics[2].push(batch.metric([zero, (lambda + mu) * measure * 0.5, zero]));
        }
        for (metrics, part) in metrics.iter().zip(parts.iter_mut()) {
            self.form.integrate(metrics, part);
        }
        // The area cancels the determinant of the map, but for a factor of 2.
        parts[3].fill(Lanes::ZERO);
        self.form
            .twist()
            .add(skew, Lanes::splat(0.25), &mut parts[3]);

        let [xx, yy, xy, twist] = &*parts;
        let (lower, diagonal) = out.split_at_mut(below(self.size(), 0));
        for i in 0..self.functions {
            for j in 0..i {
                let k = below(i, j);
                lower[below(2 * i, 2 * j)] = xx[k];
                lower[below(2 * i, 2 * j + 1)] = xy[k] + twist[k];
                lower[below(2 * i + 1, 2 * j)] = xy[k] - twist[k];
                lower[below(2 * i + 1, 2 * j + 1)] = yy[k];
            }
            let k = below(self.functions, i);
            lower[below(2 * i + 1, 2 * i)] = xy[k];
            if let Some(diagonal) = diagonal.get_mut(2 * i..2 * i + 2) {
                diagonal.copy_from_slice(&[xx[k], yy[k]]);
            }
        }
    }
}
