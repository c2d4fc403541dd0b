//! The residual of a displacement against bubbles, from its stress at the quadrature points.

use crate::element::{Basis, Batch, Element, Jet, PerTriangle, Sampling};
use crate::error::Result;
use crate::estimate::residual::Residual;
use crate::lanes::Lanes;
use crate::memo::Memo;
use crate::problem::{Body, LoadTables, Material, MaterialSampler, hooke};
use crate::quadrature::Rule;
use crate::solution::Solution;

struct Tables {
    sampling: Sampling,
    /// At each point.
    shapes: Vec<Vec<Jet>>,
    bubbles: LoadTables,
}

/// One thread's buffers, by index and point.
struct Fields {
    points: usize,
    /// Those of both displacements.
    gradients: Vec<[[Lanes; 2]; 2]>,
    /// σ_xx, σ_xy and σ_yy.
    stresses: [Vec<Lanes>; 3],
    values: Vec<Lanes>,
}

/// F(ψ) − B(u_h, ψ) in each triangle, by index, axis and bubble.
pub(super) fn residuals(solution: &Solution, body: &Body, bubbles: Basis) -> Result<PerTriangle> {
    static TABLES: Memo<Element, Tables> = Memo::new();
    let (space, count) = (&solution.space, bubbles.len());
    let tables = TABLES.get(space.element, || {
        let sampling = Sampling::inside(Rule::conical(bubbles.degree() + 1), 1);
        Tables {
            shapes: sampling.tabulate(space.element.basis()),
            bubbles: LoadTables::new(&sampling, &sampling.tabulate(bubbles)),
            sampling,
        }
    });
    let loads = solution
        .axes()
        .iter()
        .map(|axis| Residual::of_loads(axis, bubbles));
    let loads = loads.collect::<Result<Vec<_>>>()?;
    let scratch = || {
        let of_loads = Vec::from_iter(loads.iter().map(Residual::scratch));
        (
            of_loads,
            MaterialSampler::new(&tables.sampling),
            Fields::new(tables, space.width()),
        )
    };
    PerTriangle::compute(
        solution.mesh(),
        2 * space.element.degree(),
        2 * count * space.width(),
        scratch,
        #[inline(always)]
        |(of_loads, sampler, fields), batch, out| {
            for (axis, out) in out.chunks_mut(count).take(2).enumerate() {
                loads[axis].loads(&mut of_loads[axis], batch, out)?;
            }
            fields.start(solution, tables, batch);
            let mean = sampler.mean(solution.problem().coefficient(), body, batch)?;
            for index in 0..space.width() {
                fields.add_stress(mean, 1.0, [index; 2]);
            }
            for (m, (term, entries)) in (1..).zip(space.active_terms.iter().zip(&space.couplings)) {
                let material = sampler.term(m, space.active_terms.len(), term, batch)?;
                for entry in entries {
                    fields.add_stress(material, entry.value, [entry.row, entry.column]);
                }
            }
            for (k, out) in out.chunks_mut(count).enumerate() {
                let (index, axis) = (k / 2, k % 2);
                for (direction, stress) in fields.stresses[axis..][..2].iter().enumerate() {
                    let stress = &stress[index * fields.points..][..fields.points];
                    tables.bubbles.add_flux(direction, stress, batch, out);
                }
            }
            Ok(())
        },
    )
}

impl Fields {
    fn new(tables: &Tables, width: usize) -> Self {
        let points = tables.shapes.len();
        Self {
            points,
            gradients: vec![Default::default(); width * points],
            stresses: [(); 3].map(|()| vec![Lanes::ZERO; width * points]),
            values: vec![Lanes::ZERO; tables.shapes[0].len()],
        }
    }

    /// Finds the gradients in a batch, and clears the stresses.
    #[inline(always)]
    fn start(&mut self, solution: &Solution, tables: &Tables, batch: &Batch) {
        let (nodes, [s, t]) = (solution.space.nodes(), batch.gradients);
        self.stresses
            .iter_mut()
            .for_each(|own| own.fill(Lanes::ZERO));
        for (index, gradients) in self.gradients.chunks_mut(self.points).enumerate() {
            for (axis, own) in solution.axes().iter().enumerate() {
                for (lane, &triangle) in batch.triangles.iter().enumerate() {
                    let value = |i: usize| own.values.row(nodes.of(triangle, i))[index];
                    let origin = value(0);
                    for (i, out) in self.values.iter_mut().enumerate() {
                        out.0[lane] = value(i) - origin;
                    }
                }
                for (out, shapes) in gradients.iter_mut().zip(&tables.shapes) {
                    let (mut by_s, mut by_t) = (Lanes::ZERO, Lanes::ZERO);
                    for (&rise, shape) in self.values.iter().zip(shapes).skip(1) {
                        by_s += rise * shape.gradient[0];
                        by_t += rise * shape.gradient[1];
                    }
                    out[axis] = [by_s * s[0] + by_t * t[0], by_s * s[1] + by_t * t[1]];
                }
            }
        }
    }

    /// Adds to one index `factor` times the stress of another's displacement.
    #[inline(always)]
    fn add_stress(&mut self, material: Material, factor: f64, [to, from]: [usize; 2]) {
        for q in 0..self.points {
            let stress = hooke(material.at(q), self.gradients[from * self.points + q]);
            for (out, own) in self.stresses.iter_mut().zip(stress) {
                out[to * self.points + q] += own * factor;
            }
        }
    }
}
