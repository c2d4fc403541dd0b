//! A problem's boundary rules, applied to the sides of a mesh.

use std::collections::HashSet;

use super::boundary::Kind;
use super::{Field, Problem};
use crate::element::Basis;
use crate::error::{Datum, Error, Result};
use crate::geometry;
use crate::mesh::{Mesh, Point, Triangle};
use crate::quadrature::{edge_rule, on_side};

/// A triangle's side with the condition on it. An edge of an inner curve has two.
#[derive(Clone, Copy)]
pub(crate) struct RuledSide<'a> {
    pub side: u32,
    /// The place of its rule. One past the last stands for the default Dirichlet datum.
    pub rule: usize,
    /// g or h.
    pub datum: &'a Field,
    pub name: Datum,
    kind: &'a Kind,
    piece: u32,
    mesh: &'a Mesh,
}

impl RuledSide<'_> {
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
        let points: Vec<_> = fractions.iter().map(|&t| self.point(t)).collect();
        self.datum
            .sample_points(self.name, &points, self.mesh.region(self.triangle()))
    }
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
    mesh: &'a Mesh,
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
                kind,
                piece: segment.piece,
                mesh,
            });
        }
        sides.sort_by_key(|side| side.side);
        Self {
            mesh,
            rule_count: rules.len(),
            sides,
        }
    }

    /// Every rule must take an edge, and every piece of the domain must be held somewhere.
    pub fn check(&self) -> Result<()> {
        let used: HashSet<_> = self.sides.iter().map(|side| side.rule).collect();
        if let Some(rule) = (0..self.rule_count).find(|rule| !used.contains(rule)) {
            return Err(Error::UnusedRule { rule });
        }
        let held: HashSet<_> = self.dirichlet_sides().map(|side| side.piece).collect();
        match self.sides.iter().find(|side| !held.contains(&side.piece)) {
            Some(side) => Err(Error::NoDirichlet {
                at: self.mesh.centroid(side.triangle()),
            }),
            None => Ok(()),
        }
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
        let (fractions, weights): (Vec<_>, Vec<_>) = edge_rule().into_iter().unzip();
        let traces = [0, 1, 2].map(|side| {
            fractions
                .iter()
                .map(|&t| basis.at(on_side(side, t)))
                .collect::<Vec<_>>()
        });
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
}
