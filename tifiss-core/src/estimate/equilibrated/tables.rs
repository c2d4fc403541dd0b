//! An element's shape functions in terms of orthonormal polynomials.

use nalgebra::DMatrix;

use crate::assemble;
use crate::element::{
    Batch, Element, Jet, Map, PerTriangle, Sampling, dimension, lattice, orthonormal,
};
use crate::error::Result;
use crate::lanes::Lanes;
use crate::memo::Memo;
use crate::problem::LoadTables;
use crate::solution::Solution;

pub(super) struct Tables {
    /// The points of the assembly's own rule, so that the data are those that the solver saw.
    pub sampling: Sampling,
    pub load: LoadTables,
    /// From the rises of a function to its coefficients, and to those of its derivatives by λ₁ and then λ₂.
    pub values: Map,
    pub slopes: Map,
    /// From coefficients to values at the points; and from weighted values back.
    pub at_points: Map,
    pub from_points: Map,
    /// From the moments against the shape functions to those against the orthonormal ones.
    pub from_moments: Map,
    /// From coefficients to values at the lattice of the element's degree, and at that of the next one.
    pub at_lattice: [Map; 2],
}

impl Tables {
    pub fn of(element: Element) -> &'static Self {
        static TABLES: Memo<Element, Tables> = Memo::new();
        TABLES.get(element, || Self::new(element))
    }

    fn new(element: Element) -> Self {
        let (degree, sampling) = (
            element.degree(),
            Sampling::inside(assemble::rule(element, false), 1),
        );
        let tabulate = |degree, points: &[[f64; 3]]| -> Vec<_> {
            points.iter().map(|&at| orthonormal(degree, at)).collect()
        };
        let matrix = |table: &[Vec<Jet>]| {
            DMatrix::from_fn(table.len(), table[0].len(), |q, j| table[q][j].value)
        };
        let (functions, shapes) = (
            tabulate(degree, &sampling.rule.points),
            sampling.tabulate(element.basis()),
        );
        let (size, weights) = (dimension(degree), &sampling.rule.weights);
        let mean = |j: usize, other: &dyn Fn(usize) -> f64| {
            (0..weights.len())
                .map(|q| weights[q] * functions[q][j].value * other(q))
                .sum::<f64>()
        };
        let at_lattice = |degree: usize| {
            let nodes: Vec<_> = lattice(degree)
                .iter()
                .map(|node| node.map(|count| f64::from(count) / degree as f64))
                .collect();
            Map::new(&matrix(&tabulate(degree, &nodes)))
        };
        Self {
            load: LoadTables::new(&sampling, &functions),
            values: Map::new(&DMatrix::from_fn(size, size, |j, i| match i {
                0 => f64::from(j == 0),
                _ => mean(j, &|q| shapes[q][i].value),
            })),
            slopes: Map::new(&DMatrix::from_fn(2 * size, size, |j, i| {
                if i == 0 || j % size >= dimension(degree - 1) {
                    0.0
                } else {
                    mean(j % size, &|q| shapes[q][i].gradient[j / size])
                }
            })),
            at_points: Map::new(&matrix(&functions)),
            from_points: Map::new(&matrix(&functions).transpose()),
            from_moments: Map::new(&matrix(&tabulate(degree, element.nodes())).transpose()),
            at_lattice: [degree, degree + 1].map(at_lattice),
            sampling,
        }
    }
}

/// A solution's value at corner 0, and how far those at the other nodes are above it.
#[inline(always)]
pub(super) fn rises(solution: &Solution, batch: &Batch, out: &mut [Lanes]) {
    let nodes = solution.space.nodes();
    for (lane, &t) in batch.triangles.iter().enumerate() {
        let origin = solution.values.row(nodes.of(t, 0))[0];
        out[0].0[lane] = origin + solution.offset;
        for (i, out) in out.iter_mut().enumerate().skip(1) {
            out.0[lane] = solution.values.row(nodes.of(t, i))[0] - origin;
        }
    }
}

/// A solution and its derivatives by x and y, each at the lattice of its degree or, if `is_raised`, of the next.
pub(super) fn on_lattice(solution: &Solution, is_raised: bool) -> Result<PerTriangle> {
    let (tables, degree) = (Tables::of(solution.element()), solution.element().degree());
    let (size, map) = (
        dimension(degree),
        &tables.at_lattice[usize::from(is_raised)],
    );
    PerTriangle::compute(
        solution.mesh(),
        degree,
        3 * map.rows(),
        || [size, 2 * size, map.rows()].map(|length| vec![Lanes::ZERO; length]),
        #[inline(always)]
        |[nodal, slopes, own], batch, out| {
            rises(solution, batch, nodal);
            tables.values.apply(nodal, own);
            map.apply(own, out);
            tables.slopes.apply(nodal, slopes);
            let [s, t] = batch.gradients;
            for axis in 0..2 {
                for j in 0..size {
                    own[j] = slopes[j] * s[axis] + slopes[size + j] * t[axis];
                }
                map.apply(own, &mut out[(1 + axis) * map.rows()..]);
            }
            Ok(())
        },
    )
}
