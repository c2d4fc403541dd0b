//! The residual's data as polynomials of the element's degree, by the quadrature that the solver used.

use std::collections::BTreeMap;

use super::tables::{Tables, rises};
use crate::element::{Batch, Metric, dimension, legendre};
use crate::error::{Datum, Result};
use crate::field::Field;
use crate::integrate::{LoadIntegrand, Purpose};
use crate::lanes::Lanes;
use crate::problem::{Conditions, Load, Sampler};
use crate::solution::Solution;
use crate::space::Quadrature;

/// Projects t = A∇u_h + q and r = f − c u_h.
pub(super) struct Data<'a> {
    solution: &'a Solution,
    tables: &'static Tables,
    /// Each of f, q₁ and q₂ as a source, with its moments if they are adaptive ones.
    loads: Vec<(Load, Option<Vec<f64>>)>,
}

pub(super) struct Scratch {
    sampler: Sampler<'static>,
    rises: Vec<Lanes>,
    own: Vec<Lanes>,
    at_points: [Vec<Lanes>; 2],
}

fn as_source(source: Field, name: Datum) -> Load {
    Load {
        source,
        flux: [0.0.into(), 0.0.into()],
        potential: None,
        names: [name; 2],
    }
}

/// The moments of a load and of some sides' data, unless the fixed rules give them.
fn adaptive(solution: &Solution, load: &Load, sides: &Conditions) -> Result<Option<Vec<f64>>> {
    if solution.space.quadrature == Quadrature::Fixed {
        return Ok(None);
    }
    let element = solution.element();
    let integrand = LoadIntegrand::new(solution.mesh(), load, sides, element.basis());
    if integrand.is_trivial() {
        return Ok(None);
    }
    Ok(Some(
        integrand.moments(element.degree(), Purpose::Use)?.values,
    ))
}

impl<'a> Data<'a> {
    pub fn new(solution: &'a Solution, conditions: &Conditions) -> Result<Self> {
        let Load {
            source,
            flux: [x, y],
            names,
            ..
        } = &solution.problem().load;
        let mut loads = Vec::new();
        for (field, name) in [(source, names[0]), (x, names[1]), (y, names[1])] {
            let load = as_source(field.clone(), name);
            let moments = adaptive(solution, &load, &conditions.only(|_| false))?;
            loads.push((load, moments));
        }
        Ok(Self {
            solution,
            tables: Tables::of(solution.element()),
            loads,
        })
    }

    pub fn scratch(&self) -> Scratch {
        let (size, points) = (self.tables.values.rows(), self.tables.at_points.rows());
        Scratch {
            sampler: Sampler::new(&self.tables.sampling),
            rises: vec![Lanes::ZERO; size],
            own: vec![Lanes::ZERO; 2 * size],
            at_points: [0, 1].map(|_| vec![Lanes::ZERO; points]),
        }
    }

    /// Sets the coefficients of the field t and of |K| r, and returns the metric of the mean of A.
    #[inline(always)]
    pub fn project(
        &self,
        scratch: &mut Scratch,
        batch: &Batch,
        flux: &mut [Lanes],
        source: &mut [Lanes],
    ) -> Result<Metric> {
        let (tables, problem) = (self.tables, self.solution.problem());
        let size = dimension(self.solution.element().degree());
        let Scratch {
            sampler,
            rises: nodal,
            own,
            at_points: [first, second],
        } = scratch;
        rises(self.solution, batch, nodal);
        tables.slopes.apply(nodal, own);
        let mut mean = Metric::default();
        match sampler.diffusion(&problem.diffusion, batch)? {
            [metric] => {
                mean = *metric;
                for j in 0..size {
                    [flux[j], flux[size + j]] = times(metric, own[j], own[size + j]);
                }
            }
            metrics => {
                tables.at_points.apply(own, first);
                tables.at_points.apply(&own[size..], second);
                for (q, metric) in metrics.iter().enumerate() {
                    [first[q], second[q]] = times(metric, first[q], second[q]);
                    for c in 0..3 {
                        mean[c] += metric[c];
                    }
                }
                tables.from_points.apply(first, flux);
                tables.from_points.apply(second, &mut flux[size..]);
            }
        }

        source.fill(Lanes::ZERO);
        if !problem.reaction.is_zero() {
            tables.values.apply(nodal, own);
            match sampler.reaction(&problem.reaction, batch)? {
                [constant] => {
                    for j in 0..size {
                        source[j] = -own[j] * *constant * batch.area;
                    }
                }
                values => {
                    tables.at_points.apply(own, first);
                    for (out, &value) in first.iter_mut().zip(values) {
                        *out = *out * value;
                    }
                    tables.load.values.add(first, -batch.area, source);
                }
            }
        }

        for (k, (load, moments)) in self
            .loads
            .iter()
            .enumerate()
            .filter(|own| !own.1.0.source.is_zero())
        {
            own.fill(Lanes::ZERO);
            if let Some(moments) = moments {
                for (i, out) in nodal.iter_mut().enumerate() {
                    *out = Lanes::from_fn(|lane| moments[batch.triangles[lane] * size + i]);
                }
                tables.from_moments.apply(nodal, own);
            } else {
                sampler.add_load(load, &tables.load, batch, own)?;
            }
            for j in 0..size {
                if k == 0 {
                    source[j] += own[j];
                } else {
                    flux[j] += own[j] * batch.gradients[0][k - 1];
                    flux[size + j] += own[j] * batch.gradients[1][k - 1];
                }
            }
        }
        Ok(mean)
    }
}

#[inline(always)]
pub(super) fn times(matrix: &Metric, x: Lanes, y: Lanes) -> [Lanes; 2] {
    [matrix[0] * x + matrix[1] * y, matrix[1] * x + matrix[2] * y]
}

/// For each side with a Neumann or Robin datum, the Legendre coefficients of h − α u_h times the side's measure.
pub(super) type Inflows = BTreeMap<u32, Vec<f64>>;

pub(super) fn inflows(solution: &Solution, conditions: &Conditions) -> Result<Inflows> {
    let (element, nodes, mut inflows) =
        (solution.element(), solution.space.nodes(), Inflows::new());
    let basis = element.basis();
    // Moments belong to triangles, so a triangle's sides take turns.
    for local in 0..3 {
        let sides = conditions.only(|side| !side.is_dirichlet() && side.local() == local);
        let mut add = |triangle: usize, function: usize, moment: f64| {
            let own = inflows
                .entry((3 * triangle + local) as u32)
                .or_insert_with(|| vec![0.0; element.degree() + 1]);
            let along = legendre(element.nodes()[function][(local + 2) % 3]);
            for (m, (out, along)) in own.iter_mut().zip(along).enumerate() {
                *out += (2 * m + 1) as f64 * along * moment;
            }
        };
        match adaptive(solution, &as_source(0.0.into(), Datum::Source), &sides)? {
            Some(moments) => {
                for t in sides.loaded_sides().map(|side| side.triangle().index()) {
                    basis
                        .on_side(local)
                        .for_each(|i| add(t, i, moments[t * basis.len() + i]));
                }
            }
            None => {
                for moment in sides.neumann_moments(basis)? {
                    add(moment.triangle, moment.function, moment.value);
                }
            }
        }
        for product in sides.robin_products(basis, basis)? {
            let (i, j) = product.functions;
            let value = solution.values.row(nodes.of(product.triangle, j))[0] + solution.offset;
            add(product.triangle, i, -product.value * value);
        }
    }
    Ok(inflows)
}
