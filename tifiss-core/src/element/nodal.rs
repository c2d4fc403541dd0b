//! Lagrange functions of any degree, at nodes that keep them well conditioned.
//!
//! The nodes are the Gauss–Lobatto points on each side, and inside their blend by Blyth and Pozrikidis.

use std::sync::OnceLock;

use nalgebra::DMatrix;

use super::jet::Jet;
use super::modes::Mode;
use crate::quadrature::{lobatto, on_side};

pub(super) const HIGHEST: usize = 8;

pub(super) struct Nodal {
    /// The corners, the nodes of each side counter-clockwise, and the inner ones. Each has a mode in the same place.
    pub nodes: Vec<[f64; 3]>,
    pub modes: Vec<Mode>,
    /// Each function's share of each mode that it has any of.
    shares: Vec<Vec<(usize, f64)>>,
}

impl Nodal {
    pub fn of(degree: usize) -> &'static Self {
        static BASES: [OnceLock<Nodal>; HIGHEST + 1] = [const { OnceLock::new() }; HIGHEST + 1];
        BASES[degree].get_or_init(|| Self::new(degree))
    }

    fn new(degree: usize) -> Self {
        let (modes, points) = (Mode::of_degrees(1, degree), lobatto(degree));
        let node = |mode: &Mode| match *mode {
            Mode::Corner(corner) => [0, 1, 2].map(|k| f64::from(k == corner)),
            Mode::Side { side, degree } => on_side(side, points[degree - 1]),
            Mode::Inside { along, across } => {
                let own = [across + 1, along + 1, degree - along - across - 2].map(|k| points[k]);
                own.map(|point| point + (1.0 - own.iter().sum::<f64>()) / 3.0)
            }
        };
        let (nodes, count): (Vec<_>, _) = (modes.iter().map(node).collect(), modes.len());
        let inverse = DMatrix::from_fn(count, count, |i, m| modes[m].at(nodes[i]).value)
            .try_inverse()
            .expect("the nodes determine a polynomial");
        // Leaving out what is zero but for rounding makes a function vanish exactly on the sides that it should.
        let shares = |i: usize| {
            let own = modes[i].factors();
            (0..count)
                .filter(|&m| modes[m].factors() & own == own)
                .map(|m| (m, inverse[(m, i)]))
                .collect()
        };
        Self {
            shares: (0..count).map(shares).collect(),
            nodes,
            modes,
        }
    }

    pub fn at(&self, point: [f64; 3]) -> Vec<Jet> {
        let modes: Vec<_> = self.modes.iter().map(|mode| mode.at(point)).collect();
        let function = |shares: &Vec<(usize, f64)>| {
            shares
                .iter()
                .fold(Jet::default(), |sum, &(m, share)| sum + modes[m] * share)
        };
        self.shares.iter().map(function).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quadrature::Rule;

    #[test]
    fn each_function_is_one_at_its_node_and_all_stay_small() {
        for degree in 1..=HIGHEST {
            let basis = Nodal::of(degree);
            for (k, &node) in basis.nodes.iter().enumerate() {
                for (i, jet) in basis.at(node).iter().enumerate() {
                    assert!(
                        (jet.value - f64::from(i == k)).abs() < 1e-14,
                        "degree {degree}"
                    );
                }
            }
            // Evenly spaced nodes of degree 8 reach 24.
            let lebesgue = |(point, _)| {
                basis
                    .at(point)
                    .iter()
                    .map(|jet| jet.value.abs())
                    .sum::<f64>()
            };
            assert!(
                Rule::conical(20)
                    .points()
                    .map(lebesgue)
                    .all(|sum| sum < 7.0),
                "degree {degree}"
            );
        }
    }
}
