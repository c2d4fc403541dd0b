//! A problem's boundary rules, applied to the sides of a mesh.

use std::collections::HashSet;

use super::boundary::Kind;
use super::{Field, Problem};
use crate::element::{Basis, Jet};
use crate::error::{Datum, Error, Result};
use crate::geometry;
use crate::mesh::{Mesh, Point, Triangle};
use crate::quadrature::on_side;

/// A triangle's side with the condition on it. An edge of an inner curve has two.
#[derive(Clone, Copy)]
pub(crate) struct RuledSide<'a> {
    pub side: u32,
    /// The place of its rule. One past the last stands for the default Dirichlet datum.
    pub rule: usize,
    /// g or h.
    pub datum: &'a Field,
    pub name: Datum,
    /// Where its datum jumps, it takes the limit from its own triangle.
    pub is_one_sided: bool,
    kind: &'a Kind,
    piece: u32,
    mesh: &'a Mesh,
}

impl<'a> RuledSide<'a> {
    pub fn triangle(&self) -> Triangle {
        Triangle(self.side / 3)
    }

    /// Which of its triangle's sides it is.
    pub fn local(&self) -> usize {
        self.side as usize % 3
    }

    pub fn is_dirichlet(&self) -> bool {
        matches!(self.kind, Kind::Dirichlet)
    }

    /// Its Robin coefficient, unless that is known to be zero.
    pub fn robin(&self) -> Option<&'a Field> {
        self.kind.robin()
    }

    /// The point a fraction of the way along it.
    pub fn point(&self, fraction: f64) -> Point {
        let [from, to] = self.mesh.side_points(self.side);
        geometry::along(from, to, fraction)
    }

    /// What a mean over it is multiplied by: its length, of which each side of an inner curve has half.
    pub fn measure(&self) -> f64 {
        let length = geometry::distance(self.point(0.0), self.point(1.0));
        if self.mesh.twin(self.side).is_some() {
            length / 2.0
        } else {
            length
        }
    }

    /// The datum at these fractions of the way along it.
    pub fn values(&self, fractions: &[f64]) -> Result<Vec<f64>> {
        if !self.is_one_sided {
            return self.sample(self.datum, self.name, fractions);
        }
        let (centre, region) = (
            self.mesh.centroid(self.triangle()),
            self.mesh.region(self.triangle()),
        );
        let limit = |&t: &f64| {
            let at = self.point(t);
            let step = (1e-13 * (at[0].abs() + at[1].abs()) / geometry::distance(at, centre))
                .clamp(1e-9, 1e-2);
            let [on, near, far] = [0.0, step, 2.0 * step]
                .map(|share| self.datum.at(geometry::along(at, centre, share), region));
            // However singular, a continuous function changes about as much in the second step as in the first.
            let value = if (on - near).abs() <= 1e3 * (near - far).abs() {
                on
            } else {
                2.0 * near - far
            };
            if value.is_finite() && !on.is_infinite() {
                Ok(value)
            } else {
                Err(Error::NotFinite {
                    datum: self.name,
                    at,
                })
            }
        };
        fractions.iter().map(limit).collect()
    }

    /// The datum less its interpolant through some nodes, at these fractions of a self. `None` if that is all rounding.
    pub fn defects(&self, nodes: &[f64], fractions: &[f64]) -> Result<Option<Vec<f64>>> {
        let values = self.values(&[nodes, fractions].concat())?;
        let (at_nodes, between) = values.split_at(nodes.len());
        let shape = |k: usize, t: f64| {
            let others = nodes.iter().filter(|&&other| other != nodes[k]);
            others
                .map(|other| (t - other) / (nodes[k] - other))
                .product::<f64>()
        };
        let rise = |t: f64| {
            (1..nodes.len())
                .map(|k| (at_nodes[k] - values[0]) * shape(k, t))
                .sum::<f64>()
        };
        let defects: Vec<_> = between
            .iter()
            .zip(fractions)
            .map(|(g, &t)| g - values[0] - rise(t))
            .collect();

        // Both the values and the positions are rounded.
        let largest = |values: &[f64], from: f64| {
            values
                .iter()
                .fold(0.0_f64, |most, value| most.max((value - from).abs()))
        };
        let slope = largest(&values, values[0]) / self.measure();
        let noise =
            32.0 * f64::EPSILON * (largest(&values, 0.0) + slope * largest(&self.point(0.0), 0.0));
        Ok((largest(&defects, 0.0) > noise).then_some(defects))
    }

    fn sample(&self, field: &Field, name: Datum, fractions: &[f64]) -> Result<Vec<f64>> {
        let points: Vec<_> = fractions.iter().map(|&t| self.point(t)).collect();
        field.sample_points(name, &points, self.mesh.region(self.triangle()))
    }
}

/// A number that belongs to a test and a trial function of a triangle.
#[derive(Clone, Copy)]
pub(crate) struct Product {
    pub triangle: usize,
    pub functions: (usize, usize),
    pub value: f64,
}

/// A number that belongs to one of a triangle's functions.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    pub triangle: usize,
    pub function: usize,
    pub value: f64,
}

/// Every side that has a condition, in ascending order.
pub(crate) struct Conditions<'a> {
    rule_count: usize,
    sides: Vec<RuledSide<'a>>,
}

impl<'a> Conditions<'a> {
    pub fn new(problem: &'a Problem, mesh: &'a Mesh) -> Self {
        let rules = &problem.rules;
        let first_rule = |segment| rules.iter().position(|rule| rule.part.takes(segment));
        let first_rules: Vec<_> = mesh.segments.iter().map(first_rule).collect();
        let mut sides = Vec::new();
        for own in mesh.boundary.iter().chain(&mesh.curves) {
            let segment = &mesh.segments[own.segment as usize];
            let (rule, kind, datum, name) = match first_rules[own.segment as usize] {
                Some(rule) => {
                    let condition = &rules[rule].condition;
                    (rule, &condition.kind, &condition.datum, Datum::Rule(rule))
                }
                None if segment.is_inner => continue,
                None => (
                    rules.len(),
                    &Kind::Dirichlet,
                    &problem.dirichlet,
                    Datum::Dirichlet,
                ),
            };
            sides.push(RuledSide {
                side: own.side,
                rule,
                datum,
                name,
                is_one_sided: problem.has_one_sided_data,
                kind,
                piece: segment.piece,
                mesh,
            });
        }
        sides.sort_by_key(|side| side.side);
        Self {
            rule_count: rules.len(),
            sides,
        }
    }

    /// Some of the sides.
    pub fn only(&self, keep: impl Fn(&RuledSide) -> bool) -> Self {
        Self {
            rule_count: self.rule_count,
            sides: self
                .sides
                .iter()
                .filter(|side| keep(side))
                .copied()
                .collect(),
        }
    }

    pub fn sides(&self) -> &[RuledSide<'a>] {
        &self.sides
    }

    /// The Neumann and Robin sides.
    pub fn natural_sides(&self) -> impl Iterator<Item = &RuledSide<'a>> {
        self.sides.iter().filter(|side| !side.is_dirichlet())
    }

    /// Every rule must take an edge.
    pub fn check(&self) -> Result<()> {
        let used: HashSet<_> = self.sides.iter().map(|side| side.rule).collect();
        (0..self.rule_count)
            .find(|rule| !used.contains(rule))
            .map_or(Ok(()), |rule| Err(Error::UnusedRule { rule }))
    }

    /// The sides of the pieces of the domain that have no Dirichlet side.
    pub fn floating_sides(&self) -> impl Iterator<Item = &RuledSide<'a>> {
        let held: HashSet<_> = self.dirichlet_sides().map(|side| side.piece).collect();
        self.sides
            .iter()
            .filter(move |side| !held.contains(&side.piece))
    }

    /// The sides whose Robin coefficient is not known to be zero, each with it.
    pub fn robin_sides(&self) -> impl Iterator<Item = (&RuledSide<'a>, &'a Field)> {
        self.sides
            .iter()
            .filter_map(|side| Some((side, side.robin()?)))
    }

    pub fn dirichlet_sides(&self) -> impl Iterator<Item = &RuledSide<'a>> {
        self.sides.iter().filter(|side| side.is_dirichlet())
    }

    /// The sides whose Neumann datum is not known to be zero.
    pub fn loaded_sides(&self) -> impl Iterator<Item = &RuledSide<'a>> {
        self.sides
            .iter()
            .filter(|side| !side.is_dirichlet() && !side.datum.is_zero())
    }

    /// ∫ h ψ for the functions ψ on each Neumann side, in ascending order of triangles.
    pub fn neumann_moments(&self, basis: Basis) -> Result<Vec<Moment>> {
        if self.loaded_sides().next().is_none() {
            return Ok(Vec::new());
        }
        let (fractions, weights) = basis.side_rule();
        let traces = traces(basis, &fractions);
        let mut moments = Vec::new();
        for side in self.loaded_sides() {
            let (values, trace) = (side.values(&fractions)?, &traces[side.local()]);
            for function in basis.on_side(side.local()) {
                let terms =
                    (0..values.len()).map(|q| weights[q] * values[q] * trace[q][function].value);
                moments.push(Moment {
                    triangle: side.triangle().index(),
                    function,
                    value: side.measure() * terms.sum::<f64>(),
                });
            }
        }
        Ok(moments)
    }

    /// ∫ α φ_j ψ_i for the test and trial functions on each Robin side, in ascending order of triangles.
    pub fn robin_products(&self, test: Basis, trial: Basis) -> Result<Vec<Product>> {
        if self.robin_sides().next().is_none() {
            return Ok(Vec::new());
        }
        let (fractions, weights) = test.side_rule();
        let traces = [test, trial].map(|basis| traces(basis, &fractions));
        let mut products = Vec::new();
        for (side, coefficient) in self.robin_sides() {
            let (datum, local) = (Datum::Robin(side.rule), side.local());
            let values = side.sample(coefficient, datum, &fractions)?;
            if let Some((&value, &t)) = values.iter().zip(&fractions).find(|own| *own.0 < 0.0) {
                return Err(Error::Negative {
                    datum,
                    at: side.point(t),
                    value,
                });
            }
            let ([tests, trials], measure) =
                (traces.each_ref().map(|own| &own[local]), side.measure());
            for (i, j) in test
                .on_side(local)
                .flat_map(|i| trial.on_side(local).map(move |j| (i, j)))
            {
                let terms = (0..values.len())
                    .map(|q| weights[q] * values[q] * (tests[q][i].value * trials[q][j].value));
                products.push(Product {
                    triangle: side.triangle().index(),
                    functions: (i, j),
                    value: measure * terms.sum::<f64>(),
                });
            }
        }
        Ok(products)
    }
}

/// A basis at some fractions of each side.
fn traces(basis: Basis, fractions: &[f64]) -> [Vec<Vec<Jet>>; 3] {
    [0, 1, 2].map(|side| {
        fractions
            .iter()
            .map(|&t| basis.at(on_side(side, t)))
            .collect()
    })
}
