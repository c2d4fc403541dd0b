//! Samples an elastic material at the quadrature points of a batch.

use super::{Body, Field, Sampler};
use crate::element::{Batch, Sampling};
use crate::error::{Datum, Result};
use crate::lanes::Lanes;

/// Each slice has one constant, or a value for each point.
#[derive(Clone, Copy)]
pub(crate) struct Material<'a> {
    young: &'a [Lanes],
    /// λ and μ for a unit Young's modulus.
    unit: &'a [[Lanes; 2]],
}

impl Material<'_> {
    /// 1 if it is constant, and otherwise the number of points.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.young.len().max(self.unit.len())
    }

    /// λ and μ at a point.
    #[inline(always)]
    pub fn at(self, q: usize) -> [Lanes; 2] {
        let young = self.young[q.min(self.young.len() - 1)];
        let [lambda, mu] = self.unit[q.min(self.unit.len() - 1)];
        [young * lambda, young * mu]
    }
}

/// One thread's buffers.
pub(crate) struct MaterialSampler<'a> {
    sampler: Sampler<'a>,
    unit: Vec<[Lanes; 2]>,
}

impl<'a> MaterialSampler<'a> {
    pub fn new(sampling: &'a Sampling) -> Self {
        Self {
            sampler: Sampler::new(sampling),
            unit: Vec::new(),
        }
    }

    /// The material with Young's modulus or its mean. Both constants must be in their ranges.
    #[inline(always)]
    pub fn mean(&mut self, young: &Field, body: &Body, batch: &Batch) -> Result<Material<'_>> {
        let plane = body.plane;
        let range = (|ratio| plane.admits(ratio), plane.range());
        self.unit.clear();
        for ratios in self
            .sampler
            .within(&body.poisson, Datum::Poisson, range, batch)?
        {
            self.unit.push([
                Lanes::from_fn(|lane| plane.lame(ratios.0[lane])[0]),
                Lanes::from_fn(|lane| plane.lame(ratios.0[lane])[1]),
            ]);
        }
        Ok(Material {
            young: self.sampler.young(young, batch)?,
            unit: &self.unit,
        })
    }

    /// The material with a random term for its modulus, in the order of [`Sampler::term`].
    #[inline(always)]
    pub fn term(
        &mut self,
        m: usize,
        active: usize,
        term: &Field,
        batch: &Batch,
    ) -> Result<Material<'_>> {
        self.sampler.term(m, active, term, batch)?;
        Ok(Material {
            young: self.sampler.last_values(),
            unit: &self.unit,
        })
    }
}
