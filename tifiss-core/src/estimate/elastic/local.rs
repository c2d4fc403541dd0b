//! The error of a displacement, as the bubbles of each triangle and of each edge see it.

use nalgebra::{Matrix4, Vector4};

use super::stress;
use crate::assemble::{ElasticForm, below};
use crate::element::{Basis, Element, PerTriangle, Sampling, novelty};
use crate::error::Result;
use crate::estimate::bubbles::{OUTER, eliminate_inner, shared_out, sides, signs};
use crate::estimate::defects::Defects;
use crate::estimate::{Entities, Estimate};
use crate::lanes::Lanes;
use crate::memo::Memo;
use crate::problem::Body;
use crate::quadrature::Rule;
use crate::solution::Solution;

/// An edge has two bubbles, each along x and along y.
const ON_EDGE: usize = 4;
/// The entries of their matrix, with its diagonal.
const ENTRIES: usize = 10;

pub fn estimate(solution: &Solution, body: &Body, entities: Entities) -> Result<Estimate> {
    let (mesh, bubbles) = (
        solution.mesh(),
        Basis::Enrichment(solution.element().degree()),
    );
    let values = condensed(solution, body, bubbles)?;
    let known = solution
        .axes()
        .iter()
        .map(|axis| Defects::new(axis, bubbles));
    let known = known.collect::<Result<Vec<_>>>()?;
    let on_edge = |edge: usize| {
        let sum = |entry: usize| {
            sides(mesh, edge)
                .map(|(t, side)| values.get(t, 1 + 3 * entry + side))
                .sum::<f64>()
        };
        let entries: [_; ENTRIES] = std::array::from_fn(sum);
        let matrix = Matrix4::from_fn(|i, j| entries[below(i.max(j) + 1, i.min(j))]);
        let given = [0, 1].map(|axis| known[axis].of(mesh.first_sides[edge]));
        let is_free = |k: usize| given[k % 2].is_none();
        let on_free = Matrix4::from_fn(|i, j| {
            if is_free(i) && is_free(j) {
                matrix[(i, j)]
            } else {
                f64::from(i == j)
            }
        });
        let Some(factor) = on_free.cholesky() else {
            return f64::NAN;
        };
        let energy = |index: usize| {
            let fixed = Vector4::from_fn(|k, _| {
                given[k % 2]
                    .filter(|_| index == 0)
                    .map_or(0.0, |own| own[k / 2])
            });
            let caused = matrix * fixed;
            let residual = |k: usize| sum(ENTRIES + ON_EDGE * index + k) - caused[k];
            let correction = fixed
                + factor.solve(&Vector4::from_fn(|k, _| {
                    if is_free(k) { residual(k) } else { 0.0 }
                }));
            correction.dot(&(matrix * correction))
        };
        (0..solution.space.width()).map(energy).sum()
    };
    Ok(shared_out(mesh, entities, |t| values.get(t, 0), on_edge))
}

/// Eliminates each triangle's inner bubbles. Its first value is the energy of their own correction. Then come, each for
/// the three sides, the lower triangle of the matrix of a side's bubbles, and their residuals index by index.
fn condensed(solution: &Solution, body: &Body, bubbles: Basis) -> Result<PerTriangle> {
    static FORMS: Memo<Element, ElasticForm> = Memo::new();
    let (mesh, degree, width) = (
        solution.mesh(),
        solution.element().degree(),
        solution.space.width(),
    );
    let form = FORMS.get(solution.element(), || {
        let rule = Rule::conical(bubbles.degree() + 1);
        let functions = novelty(degree, &rule);
        ElasticForm::new(Sampling::inside(rule, 1), &functions)
    });
    let (size, residuals) = (form.size(), stress::residuals(solution, body, bubbles)?);
    let entries = below(size + 1, 0);
    PerTriangle::compute(
        mesh,
        2 * degree,
        1 + 3 * (ENTRIES + ON_EDGE * width),
        || (form.scratch(), vec![Lanes::ZERO; entries + size * width]),
        #[inline(always)]
        |((sampler, buffers), values), batch, out| {
            let material = sampler.mean(solution.problem().coefficient(), body, batch)?;
            form.integrate(material, batch, buffers, &mut values[..entries]);
            let by_axis = residuals.batch(batch.triangles[0]).chunks_exact(size);
            for (out, own) in values[entries..].chunks_exact_mut(size).zip(by_axis) {
                for (k, out) in out.iter_mut().enumerate() {
                    *out = own[k % 2 * bubbles.len() + k / 2];
                }
            }
            out[0] = eliminate_inner(values, size, 2 * OUTER);
            for side in 0..3 {
                let (signs, first) = (signs(mesh, bubbles, batch, side), ON_EDGE * side);
                let mut put = |entry: usize, value| out[1 + 3 * entry + side] = value;
                for i in 0..ON_EDGE {
                    put(below(i + 1, i), values[below(size, first + i)]);
                    for j in 0..i {
                        put(
                            below(i + 1, j),
                            values[below(first + i, first + j)] * signs[i / 2] * signs[j / 2],
                        );
                    }
                    for (index, residual) in values[entries..].chunks_exact(size).enumerate() {
                        put(
                            ENTRIES + ON_EDGE * index + i,
                            residual[first + i] * signs[i / 2],
                        );
                    }
                }
            }
            Ok(())
        },
    )
}
