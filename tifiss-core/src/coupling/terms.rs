//! Samples the terms of a random coefficient on any sixteen triangles.

use bytemuck::{cast_slice, cast_slice_mut};

use super::waves::{Axis, Sampled};
use crate::assemble::{Assembler, rule};
use crate::element::{Element, PerTriangle, Sampling};
use crate::error::{Datum, Result};
use crate::field::Field;
use crate::lanes::{LANES, Lanes, first_bad};
use crate::mesh::{Mesh, Triangle};
use crate::problem::{Problem, Sampler};
use crate::quadrature::Rule;
use crate::random::Random;

/// The terms a₁, a₂, ….
pub(crate) struct Terms {
    pub(super) fields: Vec<Field>,
    /// If they are products of waves, their sizes and the waves along x and y.
    separable: Option<(Vec<f64>, [Axis; 2])>,
}

impl Terms {
    pub fn first(count: usize, random: Option<&Random>) -> Self {
        let separable = random.and_then(|random| random.separable_terms(count));
        Self {
            fields: random.map_or(Vec::new(), |random| random.terms(count)),
            separable: separable.map(|terms| {
                let sizes = terms.iter().map(|term| term.size).collect();
                (sizes, [0, 1].map(|axis| Axis::new(&terms, axis)))
            }),
        }
    }

    /// Refuses a coefficient that is not positive on a mesh with the first `active` terms.
    pub fn check(
        &self,
        active: usize,
        problem: &Problem,
        mesh: &Mesh,
        element: Element,
    ) -> Result<()> {
        let sampling = Sampling::inside(rule(element, true), 1);
        let bound = match &self.separable {
            Some((sizes, _)) => sizes[..active].iter().sum(),
            None => f64::INFINITY,
        };
        let exceeds =
            |margins: &[Lanes], bound| first_bad(cast_slice(margins), |own| own > bound).is_none();
        let faults = PerTriangle::compute(
            mesh,
            element.degree(),
            1,
            || {
                (
                    Sampler::new(&sampling),
                    TermSampler::new(&sampling.rule, self),
                    Vec::new(),
                )
            },
            #[inline(always)]
            |(of_mean, of_terms, margins), batch, out| {
                if problem.is_elastic() {
                    of_mean.young(problem.coefficient(), batch)?;
                } else {
                    of_mean.diffusion(&problem.diffusion, batch)?;
                }
                if exceeds(of_mean.margins(), bound) {
                    return Ok(());
                }
                margins.clear();
                margins.extend(
                    of_mean
                        .margins()
                        .iter()
                        .cycle()
                        .take(sampling.rule.points.len()),
                );
                of_terms.locate(|lane| (mesh, batch.triangles[lane]));
                for m in 1..=active {
                    for (margin, value) in margins.iter_mut().zip(of_terms.sample(m)?) {
                        *margin -= value.abs();
                    }
                }
                out[0] = Lanes::splat(f64::from(!exceeds(margins, 0.0)));
                Ok(())
            },
        )?;
        if (0..mesh.triangle_count())
            .step_by(LANES)
            .all(|t| faults.get(t, 0) == 0.0)
        {
            return Ok(());
        }
        // Assembly says where, and by how much.
        Assembler::new(mesh, element, true)
            .operator(problem, &self.fields[..active], active)
            .map(drop)
    }
}

/// One thread's buffers.
pub(super) struct TermSampler<'a> {
    rule: &'a Rule,
    terms: &'a Terms,
    separable: Option<(&'a [f64], [Sampled<'a>; 2])>,
    pub area: Lanes,
    regions: [u32; LANES],
    coordinates: [Vec<Lanes>; 2],
    values: Vec<Lanes>,
}

impl<'a> TermSampler<'a> {
    pub fn new(rule: &'a Rule, terms: &'a Terms) -> Self {
        let at_points = vec![Lanes::ZERO; rule.points.len()];
        Self {
            rule,
            terms,
            separable: terms.separable.as_ref().map(|(sizes, axes)| {
                (
                    &sizes[..],
                    axes.each_ref()
                        .map(|axis| Sampled::new(axis, at_points.len())),
                )
            }),
            area: Lanes::ZERO,
            regions: [0; LANES],
            coordinates: [at_points.clone(), at_points.clone()],
            values: at_points,
        }
    }

    /// Moves on to the triangles that each lane names.
    #[inline(always)]
    pub fn locate<'m>(&mut self, triangle: impl Fn(usize) -> (&'m Mesh, usize)) {
        let mut corners = [[Lanes::ZERO; 2]; 3];
        for lane in 0..LANES {
            let (mesh, t) = triangle(lane);
            self.regions[lane] = mesh.regions[t];
            for (corner, point) in corners
                .iter_mut()
                .zip(mesh.corner_points(Triangle(t as u32)))
            {
                [corner[0].0[lane], corner[1].0[lane]] = point;
            }
        }
        if let Some((_, waves)) = &mut self.separable {
            waves.iter_mut().for_each(Sampled::forget);
        }
        let [origin, b, c] = corners;
        let s = [b[0] - origin[0], b[1] - origin[1]];
        let t = [c[0] - origin[0], c[1] - origin[1]];
        self.area = (s[0] * t[1] - s[1] * t[0]) * 0.5;
        for (k, coordinates) in self.coordinates.iter_mut().enumerate() {
            for (out, point) in coordinates.iter_mut().zip(&self.rule.points) {
                *out = origin[k] + (s[k] * point[1] + t[k] * point[2]);
            }
        }
    }

    /// The term a_m at each point of the rule.
    #[inline(always)]
    pub fn sample(&mut self, m: usize) -> Result<&[Lanes]> {
        let [x, y] = &self.coordinates;
        if let Some((sizes, [along_x, along_y])) = &mut self.separable {
            let waves = along_x.of_term(m, x).iter().zip(along_y.of_term(m, y));
            for (out, (&x, &y)) in self.values.iter_mut().zip(waves) {
                *out = x * y * sizes[m - 1];
            }
            return Ok(&self.values);
        }
        self.terms.fields[m - 1].sample(
            Datum::Term(m),
            cast_slice(x),
            cast_slice(y),
            &self.regions,
            cast_slice_mut(&mut self.values),
        )?;
        Ok(&self.values)
    }

    /// Sets `out` to the integrals of a_m over the parts of the triangles, which share the rule's points equally.
    #[inline(always)]
    pub fn integrate(&mut self, m: usize, out: &mut [Lanes]) -> Result<()> {
        let (area, weights) = (self.area, &self.rule.weights);
        let run = weights.len() / out.len();
        if let Some((sizes, [along_x, along_y])) = &mut self.separable {
            let [x, y] = &self.coordinates;
            let (x, y) = (along_x.of_term(m, x), along_y.of_term(m, y));
            for (part, out) in out.iter_mut().enumerate() {
                let mut sum = Lanes::ZERO;
                for q in part * run..(part + 1) * run {
                    sum += x[q] * y[q] * weights[q];
                }
                *out = sum * area * sizes[m - 1];
            }
            return Ok(());
        }
        let parts = self.sample(m)?.chunks(run).zip(weights.chunks(run));
        for (out, (values, weights)) in out.iter_mut().zip(parts) {
            let mut sum = Lanes::ZERO;
            for (&value, &weight) in values.iter().zip(weights) {
                sum += value * weight;
            }
            *out = sum * area;
        }
        Ok(())
    }
}
