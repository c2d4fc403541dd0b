//! The displacements of two more degrees: the element's functions together with their enrichment.

use crate::assemble::{ElasticForm, below};
use crate::element::{Basis, Element, Nodes, PerTriangle, Sampling};
use crate::error::Result;
use crate::estimate::bubbles::OUTER;
use crate::lanes::Lanes;
use crate::memo::Memo;
use crate::problem::{Body, Field};
use crate::quadrature::Rule;
use crate::space::Space;

/// A triangle has the nodes of its rim, the bubbles of its sides, and then the inner ones of both kinds, each along x
/// and along y. The mesh has the element's unknowns, then those of the edges' bubbles, and then the inner bubbles'.
pub(super) struct Richer<'a> {
    space: &'a Space,
    nodes: Nodes<'a>,
    pub bubbles: Basis,
    /// How many nodes a triangle has on its sides.
    rim: usize,
}

impl<'a> Richer<'a> {
    pub fn new(space: &'a Space) -> Self {
        let degree = space.element.degree();
        Self {
            space,
            nodes: space.nodes(),
            bubbles: Basis::Enrichment(degree),
            rim: 3 * degree,
        }
    }

    /// A triangle's unknowns.
    pub fn size(&self) -> usize {
        2 * (self.nodes.size() + self.bubbles.len())
    }

    pub fn count(&self) -> usize {
        2 * self.first_inside(self.space.mesh.triangle_count())
    }

    /// Where a bubble stands among a triangle's scalar functions.
    pub fn place(&self, bubble: usize) -> usize {
        bubble
            + if bubble < OUTER {
                self.rim
            } else {
                self.nodes.size()
            }
    }

    /// The unknown behind a triangle's function `k`.
    pub fn of(&self, triangle: usize, k: usize) -> usize {
        let (i, axis, count) = (k / 2, k % 2, self.nodes.count());
        if i < self.rim {
            axis * count + self.nodes.of(triangle, i)
        } else if i < self.rim + OUTER {
            let (side, bubble) = ((i - self.rim) / 2, (i - self.rim) % 2);
            let edge = self.space.mesh.edges[triangle][side] as usize;
            2 * (count + 2 * edge + bubble) + axis
        } else if i < self.nodes.size() + OUTER {
            axis * count + self.nodes.of(triangle, i - OUTER)
        } else {
            2 * (self.first_inside(triangle) + i - self.nodes.size() - OUTER) + axis
        }
    }

    /// A side that runs against its edge changes the sign of the bubble whose degree is odd.
    #[inline(always)]
    pub fn sign(&self, triangle: usize, bubble: usize) -> f64 {
        let is_odd = bubble < OUTER && bubble % 2 == self.bubbles.degree() % 2;
        if is_odd && !self.space.mesh.is_first((3 * triangle + bubble / 2) as u32) {
            -1.0
        } else {
            1.0
        }
    }

    fn first_inside(&self, triangle: usize) -> usize {
        self.nodes.count()
            + 2 * self.space.mesh.edge_count()
            + triangle * (self.bubbles.len() - OUTER)
    }

    /// The element matrices with their diagonals, for functions with the signs of their edges.
    pub fn matrices(&self, young: &Field, body: &Body) -> Result<PerTriangle> {
        let (form, size) = (self.form(), self.size());
        PerTriangle::compute(
            &self.space.mesh,
            2 * self.bubbles.degree(),
            below(size + 1, 0),
            || form.scratch(),
            #[inline(always)]
            |(sampler, buffers), batch, out| {
                form.integrate(sampler.mean(young, body, batch)?, batch, buffers, out);
                for bubble in (self.bubbles.degree() % 2..OUTER).step_by(2) {
                    let sign = Lanes::from_fn(|lane| self.sign(batch.triangles[lane], bubble));
                    for i in [0, 1].map(|axis| 2 * self.place(bubble) + axis) {
                        for j in (0..size).filter(|&j| j != i) {
                            let entry = &mut out[below(i.max(j), i.min(j))];
                            *entry = *entry * sign;
                        }
                    }
                }
                Ok(())
            },
        )
    }

    fn form(&self) -> &'static ElasticForm {
        static FORMS: Memo<Element, ElasticForm> = Memo::new();
        FORMS.get(self.space.element, || {
            let sampling = Sampling::inside(Rule::conical(self.bubbles.degree() + 1), 1);
            let (shapes, bubbles) = (
                sampling.tabulate(self.space.element.basis()),
                sampling.tabulate(self.bubbles),
            );
            let joined = shapes.iter().zip(&bubbles).map(|(shapes, bubbles)| {
                let ((rim, inner), (outer, inside)) =
                    (shapes.split_at(self.rim), bubbles.split_at(OUTER));
                [rim, outer, inner, inside].concat()
            });
            ElasticForm::new(sampling, &joined.collect::<Vec<_>>())
        })
    }
}
