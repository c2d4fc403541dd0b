//! One mesh of a multilevel space, with what its couplings need.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::gradients::{Gradients, Vector};
use super::pieces::Pieces;
use super::terms::{TermSampler, Terms};
use crate::assemble::rule;
use crate::element::Element;
use crate::error::Result;
use crate::geometry;
use crate::lanes::{LANES, Lanes, vectorised};
use crate::mesh::{Leaves, Mesh, Triangle};
use crate::parallel::{self, PIECE};
use crate::problem::{Problem, hooke};
use crate::quadrature::Rule;

#[derive(Clone)]
pub(crate) struct Level {
    pub leaves: Arc<Leaves>,
    pub element: Element,
    gradients: &'static Gradients,
    /// The gradients of λ₁ and λ₂ in each triangle.
    pub frames: Vec<[Vector; 2]>,
    /// For P1, which needs no more of a term, the integrals of a₁, a₂, … over each triangle.
    integrals: Vec<Vec<f64>>,
    /// For elasticity, λ and μ for a unit modulus in each triangle.
    lame: Option<Vec<[f64; 2]>>,
}

impl Level {
    /// Poisson's ratio must be constant in each region.
    pub fn new(
        leaves: Arc<Leaves>,
        element: Element,
        problem: &Problem,
        terms: &Terms,
    ) -> Result<Self> {
        let mesh = &leaves.mesh;
        let frames = parallel::collect(leaves.len(), |t| {
            let corners = mesh.corner_points(Triangle(t as u32));
            [[1.0, 0.0], [0.0, 1.0]].map(|slopes| geometry::gradient(slopes, corners))
        });
        let lame = problem.body().map(|body| {
            parallel::collect(leaves.len(), |t| {
                body.plane.lame(body.poisson.at([0.0; 2], mesh.regions[t]))
            })
        });
        let mut level = Self {
            leaves,
            lame,
            element,
            gradients: Gradients::of(element.basis()),
            frames,
            integrals: Vec::new(),
        };
        level.reach(terms)?;
        Ok(level)
    }

    /// Makes it ready for these first terms.
    pub fn reach(&mut self, terms: &Terms) -> Result<()> {
        let (known, count) = (self.integrals.len(), self.leaves.len());
        if self.element != Element::P1 || known >= terms.fields.len() {
            return Ok(());
        }
        self.integrals
            .resize_with(terms.fields.len(), || vec![0.0; count]);
        let mut pieces: Vec<_> = (0..count.div_ceil(PIECE)).map(|_| Vec::new()).collect();
        for integrals in &mut self.integrals[known..] {
            for (piece, part) in pieces.iter_mut().zip(integrals.chunks_mut(PIECE)) {
                piece.push(part);
            }
        }
        let (mesh, rule) = (&*self.leaves.mesh, rule(self.element, true));
        let fill = |(piece, mut parts): (usize, Vec<&mut [f64]>)| {
            let (mut sampler, range) = (
                TermSampler::new(&rule, terms),
                parallel::piece_range(piece, count),
            );
            vectorised(
                #[inline(always)]
                || {
                    for first in range.clone().step_by(LANES) {
                        sampler.locate(|lane| (mesh, (first + lane).min(count - 1)));
                        for (m, part) in (known + 1..).zip(&mut parts) {
                            let mut sums = [Lanes::ZERO];
                            sampler.integrate(m, &mut sums)?;
                            for (out, sum) in part[first - range.start..].iter_mut().zip(sums[0].0)
                            {
                                *out = sum;
                            }
                        }
                    }
                    Ok(())
                },
            )
        };
        parallel::in_order(pieces.into_par_iter().enumerate().map(fill)).map(drop)
    }

    pub(super) fn integrals(&self, m: usize) -> &[f64] {
        &self.integrals[m - 1]
    }

    /// For P1, each pair of triangles that overlap, with the integral of a_m over the smaller.
    #[inline(always)]
    pub(super) fn integrals_with<'a>(
        &'a self,
        other: &'a Self,
        m: usize,
    ) -> impl Iterator<Item = ([usize; 2], f64)> + 'a {
        let depths = [&self.leaves.mesh.depths[..], &other.leaves.mesh.depths[..]];
        let integrals = [self.integrals(m), other.integrals(m)];
        let pairs = self.leaves.pairs(&other.leaves, self.leaves.roots());
        pairs.map(move |pair @ [t, s]| {
            let smaller = usize::from(depths[1][s] > depths[0][t]);
            (pair, integrals[smaller][pair[smaller]])
        })
    }

    pub fn gradients(&self) -> &'static Gradients {
        self.gradients
    }

    pub fn axes(&self) -> usize {
        1 + usize::from(self.lame.is_some())
    }

    /// The number of its broken polynomials.
    pub fn len(&self) -> usize {
        self.leaves.len() * self.gradients.len()
    }

    /// The roots of each piece of parallel work.
    pub(super) fn runs(&self) -> Vec<Range<usize>> {
        self.leaves.runs(PIECE / 4 / self.gradients.len())
    }

    pub(super) fn pieces<'a>(
        &'a self,
        test_mesh: &'a Mesh,
        test: &Gradients,
        rule: &'a Rule,
        terms: &'a Terms,
        m: usize,
    ) -> Pieces<'a> {
        Pieces {
            meshes: [test_mesh, &self.leaves.mesh],
            degrees: [test.degree, self.gradients.degree],
            rule,
            terms,
            m,
        }
    }

    /// The gradient of each axis, one after the other, of the function that has `value(triangle, k)` for a triangle's
    /// [unknown](crate::element::Unknowns) `k`.
    pub fn gradient(&self, value: impl Fn(usize, usize) -> f64 + Sync) -> Vec<Vector> {
        let (size, axes) = (self.gradients.len(), self.axes());
        let (length, mut gradient) = (PIECE / size, vec![[0.0; 2]; axes * self.len()]);
        for (axis, own) in gradient.chunks_mut(self.len()).enumerate() {
            let pieces = own.par_chunks_mut(length * size).enumerate();
            pieces.for_each(|(piece, out)| {
                for (t, out) in (piece * length..).zip(out.chunks_exact_mut(size)) {
                    self.gradients
                        .expand(&self.frames[t], |i| value(t, axes * i + axis), out);
                }
            });
        }
        gradient
    }

    /// Its flux for a unit coefficient: the gradient itself, or the rows of the stress.
    pub fn unit_flux(&self, value: impl Fn(usize, usize) -> f64 + Sync) -> Vec<Vector> {
        let mut flux = self.gradient(value);
        if let Some(lame) = &self.lame {
            let (by_x, by_y) = flux.split_at_mut(self.len());
            for (k, (u, v)) in by_x.iter_mut().zip(by_y).enumerate() {
                let [xx, xy, yy] = hooke(lame[k / self.gradients.len()], [*u, *v]);
                (*u, *v) = ([xx, xy], [xy, yy]);
            }
        }
        flux
    }

    /// Gives each triangle's unknowns their ∫ q·∇φ, in parts, from the moments of q for each axis.
    #[inline(always)]
    pub fn test(&self, moments: &[Vector], mut give: impl FnMut(usize, usize, f64)) {
        let axes = self.axes();
        for (axis, moments) in moments.chunks(self.len()).enumerate() {
            let by_triangle = moments.chunks_exact(self.gradients.len()).zip(&self.frames);
            for (t, (moments, frame)) in by_triangle.enumerate() {
                self.gradients
                    .test(frame, moments, |i, part| give(t, axes * i + axis, part));
            }
        }
    }
}
