//! Interpolation in one parameter, on nested nodes.
//!
//! Node i has the hierarchical function h_i: its Lagrange polynomial on all nodes of the level that brings it.

use nalgebra::DMatrix;

use crate::random::{Collocation, Distribution, Nodes, polynomials};

/// The nodes up to some level, and two changes of basis. The leading block of either serves a lower level.
pub(super) struct Rule {
    kind: Nodes,
    distribution: Distribution,
    pub nodes: Vec<f64>,
    /// From the values at the nodes to the coefficients of the h_i.
    pub to_surpluses: DMatrix<f64>,
    /// From those to the coefficients of the orthonormal polynomials.
    pub to_orthonormal: DMatrix<f64>,
}

impl Rule {
    pub fn new(collocation: &Collocation) -> Self {
        let mut rule = Self {
            kind: collocation.nodes,
            distribution: collocation.distribution,
            nodes: Vec::new(),
            to_surpluses: DMatrix::zeros(0, 0),
            to_orthonormal: DMatrix::zeros(0, 0),
        };
        rule.reach(0);
        rule
    }

    /// The places of the nodes that a level brings.
    pub fn new_at(&self, level: usize) -> std::ops::Range<usize> {
        let below = level.checked_sub(1).map_or(0, |own| self.kind.count(own));
        below..self.kind.count(level)
    }

    /// Grows to this level.
    pub fn reach(&mut self, level: usize) {
        let count = self.kind.count(level);
        if count <= self.nodes.len() {
            return;
        }
        self.kind.extend(&mut self.nodes, level, self.distribution);
        let recurrence = self.distribution.recurrence(count - 1);
        let gauss: Vec<_> = (self.distribution.gauss_rule(count).into_iter())
            .map(|(y, weight)| (y, weight, polynomials(&recurrence, y)))
            .collect();
        self.to_surpluses = DMatrix::identity(count, count);
        self.to_orthonormal = DMatrix::zeros(count, count);
        for new in (0..=level)
            .map(|level| self.new_at(level))
            .collect::<Vec<_>>()
        {
            let (below, own) = (&self.nodes[..new.start], &self.nodes[..new.end]);
            for i in new {
                for j in 0..below.len() {
                    self.to_surpluses[(i, j)] = -lagrange(below, j, own[i]);
                }
                for (y, weight, values) in &gauss {
                    let share = weight * lagrange(own, i, *y);
                    for (degree, value) in values[..own.len()].iter().enumerate() {
                        self.to_orthonormal[(degree, i)] += share * value;
                    }
                }
            }
        }
        // h₀ is 1, to the bit.
        self.to_orthonormal[(0, 0)] = 1.0;
    }

    /// ‖h_i‖.
    pub fn norm(&self, node: usize) -> f64 {
        let column = self.to_orthonormal.column(node);
        column.iter().map(|own| own * own).sum::<f64>().sqrt()
    }
}

/// The polynomial that is 1 at node `i` and 0 at the others.
fn lagrange(nodes: &[f64], i: usize, y: f64) -> f64 {
    let others = nodes.iter().enumerate().filter(|other| other.0 != i);
    others
        .map(|(_, other)| (y - other) / (nodes[i] - other))
        .product()
}
