//! Element matrices and loads.

use crate::element::{Element, Form, PerTriangle, Sampling};
use crate::error::Result;
use crate::mesh::Mesh;
use crate::problem::{Diffusion, Field, Load, LoadTables, Sampler};
use crate::quadrature::Rule;

/// A symmetric matrix for each triangle and term, in the order of [`Form::lower_entries`].
pub(crate) struct Matrices<'a> {
    pub values: &'a PerTriangle,
    /// 3 or 6.
    pub size: usize,
    /// Rows sum to zero, so the diagonal is not stored. That holds for shape functions, but not for bubbles.
    pub rows_sum_to_zero: bool,
}

impl Matrices<'_> {
    /// Calls `visit` with each entry (i, j) of the first term that has j < i.
    #[inline(always)]
    pub fn for_each_pair(&self, triangle: usize, visit: impl FnMut(usize, usize, f64)) {
        if self.size == 3 {
            self.pairs_of::<3>(triangle, visit)
        } else {
            self.pairs_of::<6>(triangle, visit)
        }
    }

    #[inline(always)]
    fn pairs_of<const N: usize>(&self, triangle: usize, mut visit: impl FnMut(usize, usize, f64)) {
        for i in 1..N {
            for j in 0..i {
                visit(i, j, self.values.get(triangle, i * (i - 1) / 2 + j));
            }
        }
    }

    /// Calls `visit` with each entry (i, j) of the first term that has j ≤ i.
    #[inline(always)]
    pub fn for_each(&self, triangle: usize, mut visit: impl FnMut(usize, usize, f64)) {
        let (mut diagonal, first) = ([0.0; 6], self.size * (self.size - 1) / 2);
        self.for_each_pair(
            triangle,
            #[inline(always)]
            |i, j, value| {
                diagonal[i] -= value;
                diagonal[j] -= value;
                visit(i, j, value);
            },
        );
        for (i, &sum) in diagonal[..self.size].iter().enumerate() {
            visit(
                i,
                i,
                if self.rows_sum_to_zero {
                    sum
                } else {
                    self.values.get(triangle, first + i)
                },
            );
        }
    }

    /// The entry (i, j), with i ≠ j, of a term's matrix whose rows sum to zero.
    #[inline(always)]
    pub fn off_diagonal(&self, triangle: usize, term: usize, i: usize, j: usize) -> f64 {
        let (i, j) = (i.max(j), i.min(j));
        self.values.get(
            triangle,
            term * (self.size * (self.size - 1) / 2) + i * (i - 1) / 2 + j,
        )
    }
}

/// Integrates over the triangles of a mesh with the rule that the method prescribes.
pub(crate) struct Assembler<'a> {
    mesh: &'a Mesh,
    element: Element,
    sampling: Sampling,
}

impl<'a> Assembler<'a> {
    pub fn new(mesh: &'a Mesh, element: Element, is_random: bool) -> Self {
        let rule = if element == Element::P1 && !is_random {
            Rule::nineteen_points()
        } else {
            Rule::seven_points()
        };
        let run = if element == Element::P1 {
            rule.points.len()
        } else {
            1
        };
        Self {
            mesh,
            element,
            sampling: Sampling::inside(rule, run),
        }
    }

    /// The off-diagonal entries of ∫ A∇φ_j·∇φ_i, for the mean and then for each term.
    /// The coefficient must be positive with its first `active` terms.
    pub fn stiffness(
        &self,
        mean: &Diffusion,
        terms: &[Field],
        active: usize,
    ) -> Result<PerTriangle> {
        let size = self.element.basis().len();
        let shapes = self.sampling.tabulate(self.element.basis());
        let form = Form::new(
            &self.sampling,
            &shapes,
            &shapes,
            &Form::lower_entries(size)[..size * (size - 1) / 2],
        );
        PerTriangle::compute(
            self.mesh,
            form.len() * (1 + terms.len()),
            || Sampler::new(&self.sampling),
            #[inline(always)]
            |sampler, batch, out| {
                form.integrate(sampler.diffusion(mean, batch)?, out);
                for (m, term) in (1..).zip(terms) {
                    form.integrate(
                        sampler.term(m, active, term, batch)?,
                        &mut out[m * form.len()..],
                    );
                }
                Ok(())
            },
        )
    }

    /// ∫ f φ_i − ∫ q·∇φ_i.
    pub fn load(&self, load: &Load) -> Result<PerTriangle> {
        let tables = LoadTables::new(
            &self.sampling,
            &self.sampling.tabulate(self.element.basis()),
        );
        PerTriangle::compute(
            self.mesh,
            self.element.basis().len(),
            || Sampler::new(&self.sampling),
            #[inline(always)]
            |sampler, batch, out| sampler.add_load(load, &tables, batch, out),
        )
    }
}
