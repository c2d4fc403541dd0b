//! Element matrices and loads.

mod elastic;
mod matrices;

pub(crate) use elastic::ElasticForm;
pub(crate) use matrices::{Diagonal, Matrices, below};

use crate::element::{Element, Form, PerTriangle, Sampling};
use crate::error::Result;
use crate::memo::Memo;
use crate::mesh::Mesh;
use crate::problem::{Body, Conditions, Field, Load, LoadTables, Problem, Product, Sampler};
use crate::quadrature::Rule;

/// The element matrices of B.
pub(crate) struct Operator {
    values: PerTriangle,
    row_sums: Option<PerTriangle>,
    size: usize,
    axes: usize,
}

impl Operator {
    pub fn matrices(&self) -> Matrices<'_> {
        Matrices {
            values: &self.values,
            size: self.size,
            axes: self.axes,
            diagonal: Diagonal::RowSums(self.row_sums.as_ref()),
        }
    }
}

/// The rule that the method prescribes.
pub(crate) fn rule(element: Element, is_random: bool) -> Rule {
    match element {
        Element::P1 if !is_random => Rule::nineteen_points(),
        Element::P1 | Element::P2 => Rule::seven_points(),
        _ => Rule::conical(element.degree() + 2),
    }
}

/// An element's integrals on the reference triangle.
struct Tables {
    sampling: Sampling,
    form: Form,
    load: LoadTables,
}

impl Tables {
    fn new(element: Element, is_random: bool) -> Self {
        let rule = rule(element, is_random);
        let run = if element == Element::P1 {
            rule.points.len()
        } else {
            1
        };
        let (sampling, size) = (Sampling::inside(rule, run), element.basis().len());
        let shapes = sampling.tabulate(element.basis());
        Self {
            form: Form::new(
                &sampling,
                &shapes,
                &shapes,
                &Form::lower_entries(size)[..below(size, 0)],
            ),
            load: LoadTables::new(&sampling, &shapes),
            sampling,
        }
    }
}

/// Integrates over the triangles of a mesh.
pub(crate) struct Assembler<'a> {
    mesh: &'a Mesh,
    element: Element,
    tables: &'static Tables,
}

impl<'a> Assembler<'a> {
    pub fn new(mesh: &'a Mesh, element: Element, is_random: bool) -> Self {
        static TABLES: Memo<(Element, bool), Tables> = Memo::new();
        Self {
            mesh,
            element,
            tables: TABLES.get((element, is_random), || Tables::new(element, is_random)),
        }
    }

    /// B with the mean coefficient, and then ∫ a_m∇φ_j·∇φ_i for each term. The coefficient must be positive with its
    /// first `active` terms.
    pub fn operator(&self, problem: &Problem, terms: &[Field], active: usize) -> Result<Operator> {
        if let Some(body) = problem.body() {
            return self.elastic(problem.coefficient(), body, terms, active);
        }
        let Tables { sampling, form, .. } = self.tables;
        let mut values = PerTriangle::compute(
            self.mesh,
            self.element.degree(),
            form.len() * (1 + terms.len()),
            || Sampler::new(sampling),
            #[inline(always)]
            |sampler, batch, out| {
                form.integrate(sampler.diffusion(&problem.diffusion, batch)?, out);
                if !problem.reaction.is_zero() {
                    form.mass()
                        .add(sampler.reaction(&problem.reaction, batch)?, batch.area, out);
                }
                for (m, term) in (1..).zip(terms) {
                    form.integrate(
                        sampler.term(m, active, term, batch)?,
                        &mut out[m * form.len()..],
                    );
                }
                Ok(())
            },
        )?;
        let row_sums = problem.has_mass().then(|| {
            let products = self.robin_products(problem)?;
            for &Product {
                triangle,
                functions: (i, j),
                value,
            } in &products
            {
                if j < i {
                    values.add(triangle, below(i, j), value);
                }
            }
            self.row_sums(problem, &products)
        });
        Ok(Operator {
            row_sums: row_sums.transpose()?,
            values,
            size: self.element.basis().len(),
            axes: 1,
        })
    }

    /// The same for elasticity. A translation has no energy, so here too the rows sum to zero.
    fn elastic(
        &self,
        young: &Field,
        body: &Body,
        terms: &[Field],
        active: usize,
    ) -> Result<Operator> {
        static FORMS: Memo<Element, ElasticForm> = Memo::new();
        let form = FORMS.get(self.element, || {
            let sampling = Sampling::inside(Rule::conical(self.element.degree() + 2), 1);
            let shapes = sampling.tabulate(self.element.basis());
            ElasticForm::new(sampling, &shapes)
        });
        let entries = below(form.size(), 0);
        let values = PerTriangle::compute(
            self.mesh,
            2 * self.element.degree(),
            entries * (1 + terms.len()),
            || form.scratch(),
            #[inline(always)]
            |(sampler, buffers), batch, out| {
                for (m, out) in out.chunks_mut(entries).enumerate() {
                    let material = match m {
                        0 => sampler.mean(young, body, batch)?,
                        _ => sampler.term(m, active, &terms[m - 1], batch)?,
                    };
                    form.integrate(material, batch, buffers, out);
                }
                Ok(())
            },
        )?;
        Ok(Operator {
            values,
            row_sums: None,
            size: form.size(),
            axes: 2,
        })
    }

    /// B(1, 1) on each triangle.
    pub fn masses(&self, problem: &Problem) -> Result<Vec<f64>> {
        let (sums, size) = (
            self.row_sums(problem, &self.robin_products(problem)?)?,
            self.element.basis().len(),
        );
        Ok((0..self.mesh.triangle_count())
            .map(|t| (0..size).map(|i| sums.get(t, i)).sum())
            .collect())
    }

    fn robin_products(&self, problem: &Problem) -> Result<Vec<Product>> {
        Conditions::new(problem, self.mesh)
            .robin_products(self.element.basis(), self.element.basis())
    }

    /// B(1, φ_i).
    fn row_sums(&self, problem: &Problem, robin: &[Product]) -> Result<PerTriangle> {
        let Tables { sampling, load, .. } = self.tables;
        let mut sums = PerTriangle::compute(
            self.mesh,
            self.element.degree(),
            self.element.basis().len(),
            || Sampler::new(sampling),
            #[inline(always)]
            |sampler, batch, out| {
                load.values
                    .add(sampler.reaction(&problem.reaction, batch)?, batch.area, out);
                Ok(())
            },
        )?;
        for product in robin {
            sums.add(product.triangle, product.functions.0, product.value);
        }
        Ok(sums)
    }

    /// ∫ f φ_i − ∫ q·∇φ_i.
    pub fn load(&self, load: &Load) -> Result<PerTriangle> {
        PerTriangle::compute(
            self.mesh,
            self.element.degree(),
            self.element.basis().len(),
            || Sampler::new(&self.tables.sampling),
            #[inline(always)]
            |sampler, batch, out| sampler.add_load(load, &self.tables.load, batch, out),
        )
    }
}
