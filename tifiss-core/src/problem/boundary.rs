//! Boundary rules, and the condition that they give each edge.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use super::{Field, Problem};
use crate::element::Basis;
use crate::error::{Datum, Error, Result};
use crate::mesh::{BoundarySide, Mesh, Segment, Triangle, geometry};
use crate::quadrature::{edge_rule, on_side};

/// A part of the boundary, decided once for each edge of the coarse mesh.
#[derive(Clone)]
pub struct Boundary(Arc<dyn Fn(&Segment) -> bool + Send + Sync>);

impl Boundary {
    /// The edges at whose midpoint (x, y) the test holds.
    pub fn matching(test: impl Fn(f64, f64) -> bool + Send + Sync + 'static) -> Self {
        Self(Arc::new(move |segment| {
            test(segment.midpoint[0], segment.midpoint[1])
        }))
    }

    /// The edges that have one of these [labels](Mesh::boundary).
    pub fn labelled(labels: impl IntoIterator<Item = u32>) -> Self {
        let labels: Vec<_> = labels.into_iter().collect();
        Self(Arc::new(move |segment| labels.contains(&segment.label)))
    }

    /// The edges in both parts.
    pub fn and(self, other: Self) -> Self {
        Self(Arc::new(move |segment| self.0(segment) && other.0(segment)))
    }
}

impl fmt::Debug for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a part of the boundary")
    }
}

/// What is prescribed on a part of the boundary.
#[derive(Clone, Debug)]
pub struct Condition {
    is_dirichlet: bool,
    datum: Field,
}

impl Condition {
    /// u = g.
    pub fn dirichlet(datum: impl Into<Field>) -> Self {
        Self {
            is_dirichlet: true,
            datum: datum.into(),
        }
    }

    /// (A∇u + q)·n = h, with n the outer normal.
    pub fn neumann(datum: impl Into<Field>) -> Self {
        Self {
            is_dirichlet: false,
            datum: datum.into(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct BoundaryRule {
    pub part: Boundary,
    pub condition: Condition,
}

impl BoundaryRule {
    pub fn homogeneous(&self) -> Self {
        Self {
            part: self.part.clone(),
            condition: Condition {
                datum: 0.0.into(),
                ..self.condition
            },
        }
    }
}

/// A problem's rules applied to a mesh.
pub(crate) struct Conditions<'a> {
    problem: &'a Problem,
    mesh: &'a Mesh,
    /// The rule of each coarse segment. One past the last rule stands for the default Dirichlet datum.
    rules: Vec<usize>,
}

impl<'a> Conditions<'a> {
    pub fn new(problem: &'a Problem, mesh: &'a Mesh) -> Self {
        let first = |segment| {
            problem
                .rules
                .iter()
                .position(|rule| rule.part.0(segment))
                .unwrap_or(problem.rules.len())
        };
        Self {
            problem,
            mesh,
            rules: mesh.segments.iter().map(first).collect(),
        }
    }

    /// Every rule must take an edge, and every piece of the domain must be held somewhere.
    pub fn check(&self) -> Result<()> {
        if let Some(rule) = (0..self.problem.rules.len()).find(|rule| !self.rules.contains(rule)) {
            return Err(Error::UnusedRule { rule });
        }
        let piece = |b: &BoundarySide| self.mesh.segments[b.segment as usize].piece;
        let held: HashSet<_> = self.dirichlet_sides().map(|b| piece(&b)).collect();
        match self
            .mesh
            .boundary
            .iter()
            .find(|b| !held.contains(&piece(b)))
        {
            Some(b) => Err(Error::NoDirichlet {
                at: self.mesh.centroid(Triangle(b.side / 3)),
            }),
            None => Ok(()),
        }
    }

    pub fn rule(&self, side: BoundarySide) -> usize {
        self.rules[side.segment as usize]
    }

    pub fn is_dirichlet(&self, side: BoundarySide) -> bool {
        self.problem
            .rules
            .get(self.rule(side))
            .is_none_or(|rule| rule.condition.is_dirichlet)
    }

    pub fn dirichlet_sides(&self) -> impl Iterator<Item = BoundarySide> {
        self.mesh
            .boundary
            .iter()
            .copied()
            .filter(|&side| self.is_dirichlet(side))
    }

    /// The side's datum, g or h, at these fractions of the way along it.
    pub fn values(&self, side: BoundarySide, fractions: &[f64]) -> Result<Vec<f64>> {
        let (field, datum) = match self.problem.rules.get(self.rule(side)) {
            Some(rule) => (&rule.condition.datum, Datum::Rule(self.rule(side))),
            None => (&self.problem.dirichlet, Datum::Dirichlet),
        };
        let [a, b] = self.mesh.side_points(side.side);
        let points: Vec<_> = fractions
            .iter()
            .map(|&t| geometry::along(a, b, t))
            .collect();
        field.sample_points(datum, &points, self.mesh.region(Triangle(side.side / 3)))
    }

    /// For each Neumann side, ∫ h ψ for each function ψ of its triangle's basis.
    pub fn neumann_moments(&self, basis: Basis) -> Result<Vec<(u32, Vec<f64>)>> {
        let (fractions, weights): (Vec<_>, Vec<_>) = edge_rule().into_iter().unzip();
        let traces = [0, 1, 2].map(|side| {
            fractions
                .iter()
                .map(|&t| basis.at(on_side(side, t)))
                .collect::<Vec<_>>()
        });
        let moments = |b: &BoundarySide| {
            let values = self.values(*b, &fractions)?;
            let [from, to] = self.mesh.side_points(b.side);
            let trace = &traces[b.side as usize % 3];
            let mean = |i: usize| {
                (0..values.len())
                    .map(|q| weights[q] * values[q] * trace[q][i].value)
                    .sum::<f64>()
            };
            Ok((
                b.side,
                (0..basis.len())
                    .map(|i| geometry::distance(from, to) * mean(i))
                    .collect(),
            ))
        };
        self.mesh
            .boundary
            .iter()
            .filter(|&&side| !self.is_dirichlet(side))
            .map(moments)
            .collect()
    }
}
