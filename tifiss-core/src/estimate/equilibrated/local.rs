//! The work inside the triangles, before the patches are solved and after.
//!
//! The unknown is ε = σ + t, with the projected flux t. It is as small as the error. Its divergence is the residual
//! R = r + div t, and its outflows from the two sides of an edge sum to those of t, less the inflow that is given there.

use super::data::{Data, Inflows, times};
use super::tables::Tables;
use crate::element::{Fluxes, Metric, PerTriangle, dimension};
use crate::error::Result;
use crate::lanes::Lanes;
use crate::solution::Solution;

/// Where the entry (i, j) with j ≤ i of a packed symmetric matrix stands.
#[inline(always)]
pub(super) fn packed(i: usize, j: usize) -> usize {
    i * (i + 1) / 2 + j
}

/// Where a triangle's values start. The metric comes first.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    residual: usize,
    /// The outflows of t, less the given inflow.
    pub outflows: usize,
    /// The mean of λ_k R for each corner.
    pub means: usize,
    /// With the inner functions eliminated: the matrix of the outer ones; and for each corner, their products with
    /// its lifting, on the side that starts there and then on the one that ends there.
    pub matrix: usize,
    pub loads: usize,
    /// t and |K| r, as far as they are kept.
    flux: usize,
    source: usize,
    end: usize,
}

/// Which of the projected data differ from the true ones.
#[derive(Clone, Copy)]
pub(super) struct Varying {
    pub flux: bool,
    pub source: bool,
}

pub(super) struct Locals<'a> {
    solution: &'a Solution,
    space: &'static Fluxes,
    varying: Varying,
    pub layout: Layout,
    pub values: PerTriangle,
}

/// What the equilibrated flux leaves in each triangle.
pub(super) struct Balance(PerTriangle);

impl Balance {
    /// The integral of ε·A⁻¹ε, with the mean of A.
    pub fn square(&self, t: usize) -> f64 {
        self.0.get(t, 0)
    }

    /// The integral of r − div σ, which is zero if u_h solves its equations exactly.
    pub fn excess(&self, t: usize) -> f64 {
        self.0.get(t, 1)
    }

    /// The squared diameter over the area, with lengths measured by the inverse of the mean of A.
    pub fn reach(&self, t: usize) -> f64 {
        self.0.get(t, 2)
    }
}

impl<'a> Locals<'a> {
    pub fn new(
        solution: &'a Solution,
        data: &Data,
        inflows: &Inflows,
        varying: Varying,
    ) -> Result<Self> {
        let degree = solution.element().degree();
        let (space, small, large) = (Fluxes::of(degree), dimension(degree), dimension(degree + 1));
        let (outer, size, width) = (space.outer, space.outer + space.inner, degree + 1);
        let mut end = 3;
        let mut take = |count: usize| {
            end += count;
            end - count
        };
        let layout = Layout {
            residual: take(small),
            outflows: take(outer),
            means: take(3),
            matrix: take(packed(outer, 0)),
            loads: take(6 * width),
            flux: take(if varying.flux { 2 * small } else { 0 }),
            source: take(if varying.source { small } else { 0 }),
            end: take(0),
        };
        let lengths = [2 * small, small, 2 * large, packed(size, 0), 3 * size];
        let mut values = PerTriangle::compute(
            solution.mesh(),
            degree,
            layout.end,
            || {
                (
                    data.scratch(),
                    lengths.map(|length| vec![Lanes::ZERO; length]),
                )
            },
            #[inline(always)]
            |(scratch, [flux, residual, field, matrix, loads]), batch, out| {
                let metric = data.project(scratch, batch, flux, residual)?;
                out[..3].copy_from_slice(&metric);
                if varying.flux {
                    out[layout.flux..][..2 * small].copy_from_slice(flux);
                }
                if varying.source {
                    out[layout.source..][..small].copy_from_slice(residual);
                }
                space.divergence.add(flux, residual);
                out[layout.residual..][..small].copy_from_slice(residual);
                space.outflows.apply(flux, &mut out[layout.outflows..]);
                space.corner_means.apply(residual, &mut out[layout.means..]);

                let inverse = inverse(&metric);
                for (lifting, load) in space
                    .corner_liftings
                    .iter()
                    .zip(loads.chunks_exact_mut(size))
                {
                    lifting.apply(residual, field);
                    weigh(&inverse, field);
                    space.against_outer.apply(field, load);
                    space.against_inner.apply(field, &mut load[outer..]);
                }
                for (out, factors) in matrix.iter_mut().zip(&space.products) {
                    *out = contract(&inverse, factors);
                }
                eliminate(matrix, loads, outer, size);
                out[layout.matrix..layout.loads].copy_from_slice(&matrix[..packed(outer, 0)]);
                for (k, out) in out[layout.loads..layout.flux]
                    .chunks_exact_mut(width)
                    .enumerate()
                {
                    let (corner, side) = (k / 2, (k / 2 + 2 - k % 2) % 3);
                    out.copy_from_slice(&loads[corner * size + side * width..][..width]);
                }
                Ok(())
            },
        )?;
        for (&side, inflow) in inflows {
            for (m, inflow) in inflow.iter().enumerate() {
                values.add(
                    side as usize / 3,
                    layout.outflows + side as usize % 3 * width + m,
                    -inflow,
                );
            }
        }
        Ok(Self {
            solution,
            space,
            varying,
            layout,
            values,
        })
    }

    pub fn metric(&self, t: usize) -> [f64; 3] {
        [0, 1, 2].map(|c| self.values.get(t, c))
    }

    /// Completes ε from a coefficient of its outflow for each side.
    pub fn balance(&self, outflow: impl Fn(usize, usize) -> f64 + Sync) -> Result<Balance> {
        let large = dimension(self.solution.element().degree() + 1);
        let values = PerTriangle::compute(
            self.solution.mesh(),
            self.solution.element().degree(),
            3,
            || self.scratch(),
            #[inline(always)]
            |scratch, batch, out| {
                let own = self.values.batch(batch.triangles[0]);
                let inverse = self.complete(scratch, &batch.triangles, &outflow);
                let [shares, field, ..] = scratch;
                for j in 0..large {
                    let [x, y] = times(&inverse, field[j], field[large + j]);
                    out[0] += x * field[j] + y * field[large + j];
                }
                let width = self.space.outer / 3;
                out[1] = own[self.layout.residual] - shares[0] - shares[width] - shares[2 * width];
                let third = inverse[0] + inverse[2] - inverse[1] * 2.0;
                out[2] = Lanes::from_fn(|lane| {
                    third.0[lane]
                        .max(inverse[0].0[lane])
                        .max(inverse[2].0[lane])
                });
                Ok(())
            },
        )?;
        Ok(Balance(values))
    }

    /// The projection of r, and if the flux varies also the x and the y of σ. They are given at the lattice of the
    /// element's degree, or with σ at that of the next one.
    pub fn on_lattice(&self, outflow: impl Fn(usize, usize) -> f64 + Sync) -> Result<PerTriangle> {
        let (element, layout, varying) = (self.solution.element(), self.layout, self.varying);
        let map = &Tables::of(element).at_lattice[usize::from(varying.flux)];
        let (small, nodes) = (dimension(element.degree()), map.rows());
        PerTriangle::compute(
            self.solution.mesh(),
            element.degree(),
            if varying.flux { 3 * nodes } else { nodes },
            || (self.scratch(), vec![Lanes::ZERO; nodes]),
            #[inline(always)]
            |(scratch, sum), batch, out| {
                let (own, density) = (
                    self.values.batch(batch.triangles[0]),
                    Lanes::splat(1.0) / batch.area,
                );
                sum.fill(Lanes::ZERO);
                for (sum, &source) in sum.iter_mut().zip(&own[layout.source..layout.end]) {
                    *sum = source * density;
                }
                map.apply(sum, out);
                if varying.flux {
                    self.complete(scratch, &batch.triangles, &outflow);
                    let (field, [s, t]) = (&mut scratch[1], batch.spans);
                    for j in 0..2 * small {
                        field[j / small * nodes + j % small] -= own[layout.flux + j];
                    }
                    for axis in 0..2 {
                        for j in 0..nodes {
                            sum[j] = (s[axis] * field[j] + t[axis] * field[nodes + j]) * density;
                        }
                        map.apply(sum, &mut out[(1 + axis) * nodes..]);
                    }
                }
                Ok(())
            },
        )
    }

    fn scratch(&self) -> [Vec<Lanes>; 5] {
        let Fluxes { outer, inner, .. } = *self.space;
        let field = self.space.lifting.rows();
        [outer, field, field, packed(inner, 0), inner].map(|length| vec![Lanes::ZERO; length])
    }

    /// Leaves the outflows and the field ε in the first two buffers, and returns the inverse metric.
    #[inline(always)]
    fn complete(
        &self,
        [shares, field, weighed, matrix, load]: &mut [Vec<Lanes>; 5],
        triangles: &[usize],
        outflow: &impl Fn(usize, usize) -> f64,
    ) -> Metric {
        let (space, own) = (self.space, self.values.batch(triangles[0]));
        let (inverse, width) = (inverse(&[own[0], own[1], own[2]]), space.outer / 3);
        for (lane, &t) in triangles.iter().enumerate() {
            for side in 0..3 {
                for m in 0..width {
                    shares[side * width + m].0[lane] = outflow(3 * t + side, m);
                }
            }
        }
        space.of_outer.apply(shares, field);
        space.lifting.add(&own[self.layout.residual..], field);
        if space.inner == 0 {
            return inverse;
        }
        weighed.copy_from_slice(field);
        weigh(&inverse, weighed);
        space.against_inner.apply(weighed, load);
        for i in 0..space.inner {
            for j in 0..=i {
                matrix[packed(i, j)] = contract(
                    &inverse,
                    &space.products[packed(space.outer + i, space.outer + j)],
                );
            }
        }
        eliminate(matrix, load, 0, space.inner);
        for i in 0..space.inner {
            let mut sum = load[i];
            for j in 0..i {
                sum += matrix[packed(i, j)] * load[j];
            }
            load[i] = -sum / matrix[packed(i, i)];
        }
        space.of_inner.add(load, field);
        inverse
    }
}

#[inline(always)]
fn inverse([a, b, c]: &Metric) -> Metric {
    // Scaled, so that no size of the coefficient overflows.
    let scale = Lanes::splat(1.0) / (*a + *c);
    let (a, b, c) = (*a * scale, *b * scale, *c * scale);
    let factor = scale / (a * c - b * b);
    [c * factor, -b * factor, a * factor]
}

#[inline(always)]
fn contract(matrix: &Metric, factors: &[f64; 3]) -> Lanes {
    matrix[0] * factors[0] + matrix[1] * factors[1] + matrix[2] * factors[2]
}

#[inline(always)]
fn weigh(matrix: &Metric, field: &mut [Lanes]) {
    let (first, second) = field.split_at_mut(field.len() / 2);
    for (x, y) in first.iter_mut().zip(second) {
        [*x, *y] = times(matrix, *x, *y);
    }
}

/// Eliminates the unknowns from the last one down to `first`, in a packed matrix and in each of some loads.
#[inline(always)]
fn eliminate(matrix: &mut [Lanes], loads: &mut [Lanes], first: usize, size: usize) {
    for k in (first..size).rev() {
        let (earlier, row) = matrix.split_at_mut(packed(k, 0));
        let inverse = Lanes::splat(1.0) / row[k];
        for i in 0..k {
            let factor = row[i] * inverse;
            for (out, &entry) in earlier[packed(i, 0)..].iter_mut().zip(&row[..=i]) {
                *out -= factor * entry;
            }
            for load in loads.chunks_exact_mut(size) {
                let pivot = load[k];
                load[i] -= factor * pivot;
            }
        }
    }
}
