//! The flux q that its neighbours add to an index's equation, integrated without matrices.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;

use super::gradients::{Gradients, Vector, add, weighted_sum};
use super::level::Level;
use super::neighbour::Neighbour;
use super::terms::Terms;
use super::{hats, sides};
use crate::assemble::rule;
use crate::element::{Basis, Element, Subdivision};
use crate::error::{Error, Result};
use crate::lanes::vectorised;
use crate::parallel;
use crate::quadrature::Rule;

/// A sum of neighbours, as the test functions of a level and an axis see it.
pub(crate) struct Flux {
    level: Arc<Level>,
    axis: usize,
    neighbours: Vec<Neighbour>,
    terms: Arc<Terms>,
    is_estimated: AtomicBool,
}

impl Flux {
    /// One for each axis.
    pub fn on_axes(level: &Arc<Level>, neighbours: &[Neighbour], terms: &Arc<Terms>) -> Vec<Self> {
        let along = |axis| Self {
            level: level.clone(),
            axis,
            neighbours: neighbours.to_vec(),
            terms: terms.clone(),
            is_estimated: AtomicBool::new(false),
        };
        (0..level.axes()).map(along).collect()
    }

    /// The moments of all those, axis by axis.
    pub fn moments_of(
        level: &Arc<Level>,
        neighbours: &[Neighbour],
        terms: &Arc<Terms>,
    ) -> Result<Vec<Vector>> {
        let axes = Self::on_axes(level, neighbours, terms);
        let mut moments = axes[0].moments()?;
        for axis in &axes[1..] {
            moments.extend(axis.moments()?);
        }
        Ok(moments)
    }

    /// Its moments against the level's broken polynomials.
    fn moments(&self) -> Result<Vec<Vector>> {
        let level = &self.level;
        if level.element != Element::P1 {
            let rule = rule(level.element, true);
            return self.moments_in(level.leaves.roots(), level.gradients(), &rule);
        }
        let mut moments = vec![[0.0; 2]; level.len()];
        if !level.leaves.is_coarse() {
            for own in &self.neighbours {
                let gradient = own.along(self.axis);
                for ([t, s], integral) in level.integrals_with(&own.level, own.m) {
                    add(&mut moments[t], own.factor * integral, gradient[s]);
                }
            }
            return Ok(moments);
        }
        vectorised(
            #[inline(always)]
            || {
                for own in &self.neighbours {
                    let (integrals, gradient) = (own.level.integrals(own.m), own.along(self.axis));
                    for (root, out) in moments.iter_mut().enumerate() {
                        let within = own.level.leaves.within(root..root + 1);
                        let sum = weighted_sum(&integrals[within.clone()], &gradient[within]);
                        add(out, own.factor, sum);
                    }
                }
            },
        );
        Ok(moments)
    }

    /// ∫ q·∇ψ for each triangle and each of its bubbles, by their rule.
    pub fn against(&self, bubbles: Basis, rule: &Rule) -> Result<Vec<f64>> {
        if bubbles == Basis::LinearBubbles(Subdivision::Red) {
            return Err(Error::argument(
                "the subdivision",
                "must be bisec3 on many meshes, since red triangles are not nested with theirs",
            ));
        }
        self.is_estimated.store(true, Ordering::Relaxed);
        let (level, test, size) = (&self.level, Gradients::of(bubbles), bubbles.len());
        self.by_runs(|roots| {
            let frames = &level.frames[level.leaves.within(roots.clone())];
            let moments = match bubbles {
                Basis::LinearBubbles(_) => {
                    hats::moments(level, roots, rule, &self.neighbours, &self.terms)?
                }
                _ => self.moments_in(roots, test, rule)?,
            };
            let mut values = vec![0.0; frames.len() * size];
            let by_triangle = moments.chunks_exact(test.len()).zip(frames);
            for (out, (moments, frame)) in values.chunks_exact_mut(size).zip(by_triangle) {
                test.test(frame, moments, |i, part| out[i] += part);
            }
            Ok(values)
        })
    }

    /// ∫ q·n ψ for each triangle and each bubble of its sides, with the trace from within.
    pub fn through_sides(&self, bubbles: Basis) -> Result<Vec<f64>> {
        self.by_runs(|roots| {
            sides::outflows(&self.level, roots, bubbles, &self.neighbours, &self.terms)
        })
    }

    /// Whether an estimator has taken it into its residual.
    pub fn is_estimated(&self) -> bool {
        self.is_estimated.load(Ordering::Relaxed)
    }

    fn by_runs(
        &self,
        work: impl Fn(Range<usize>) -> Result<Vec<f64>> + Sync + Send,
    ) -> Result<Vec<f64>> {
        Ok(parallel::in_order(self.level.runs().into_par_iter().map(work))?.concat())
    }

    fn moments_in(
        &self,
        roots: Range<usize>,
        test: &Gradients,
        rule: &Rule,
    ) -> Result<Vec<Vector>> {
        let leaves = &self.level.leaves;
        let mut moments = vec![[0.0; 2]; leaves.within(roots.clone()).len() * test.len()];
        for own in &self.neighbours {
            let pairs: Vec<_> = leaves.pairs(&own.level.leaves, roots.clone()).collect();
            own.level
                .pieces(&leaves.mesh, test, rule, &self.terms, own.m)
                .add_moments(&pairs, own.factor, own.along(self.axis), &mut moments)?;
        }
        Ok(moments)
    }
}
