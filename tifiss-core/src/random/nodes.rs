//! Nested sequences of nodes for one parameter.

use std::f64::consts::PI;

use super::Distribution;

/// Two maxima of Leja's product, in logarithms, are a draw if they are this close.
const DRAW: f64 = 1e-10;

/// The nodes that a sparse grid has in each parameter. Each level holds those of the levels below it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Nodes {
    /// Level 0 is {0}, and level n has the nodes cos(jπ/2ⁿ).
    #[default]
    ClenshawCurtis,
    /// Each level adds one node, which maximises the product of its distances to the others. On [−1, 1] they start
    /// with 1, −1, 0. For a Gaussian parameter they start with 0, and the product is weighted by exp(−y²/4).
    Leja,
}

impl Nodes {
    /// The most nodes that one parameter has.
    pub const MOST: usize = 129;

    /// How many nodes a level has, with those below it.
    pub fn count(self, level: usize) -> usize {
        match (self, level) {
            (Self::ClenshawCurtis, 0) => 1,
            (Self::ClenshawCurtis, _) => (1_usize << level.min(62)) + 1,
            (Self::Leja, _) => level.saturating_add(1),
        }
    }

    /// Extends the sequence to all nodes of a level.
    pub(crate) fn extend(self, nodes: &mut Vec<f64>, level: usize, distribution: Distribution) {
        while nodes.len() < self.count(level) {
            nodes.push(match self {
                Self::ClenshawCurtis => clenshaw_curtis(nodes.len()),
                Self::Leja => leja(nodes, distribution.is_bounded()),
            });
        }
    }
}

/// The node in this place of the sequence. The new nodes of a level ascend.
fn clenshaw_curtis(place: usize) -> f64 {
    match place {
        0 => 0.0,
        1 => -1.0,
        2 => 1.0,
        _ => {
            // As a sine, so that mirrored nodes agree to the bit.
            let new = 1_usize << (place - 1).ilog2();
            let steps = (2 * (place - new) - 1) as f64 - new as f64;
            libm::sin(PI * steps / (2 * new) as f64)
        }
    }
}

/// The node that follows these. Of two equally good ones, it is the smaller.
fn leja(nodes: &[f64], is_bounded: bool) -> f64 {
    match (nodes.len(), is_bounded) {
        (0, false) => return 0.0,
        (0, true) => return 1.0,
        (1, true) => return -1.0,
        _ => {}
    }
    let weight = if is_bounded { 0.0 } else { 0.25 };
    let logarithm = |y: f64| {
        let distances = nodes.iter().map(|node| libm::log((y - node).abs()));
        distances.sum::<f64>() - weight * y * y
    };
    let slope = |y: f64| nodes.iter().map(|node| 1.0 / (y - node)).sum::<f64>() - 2.0 * weight * y;
    let mut ends = nodes.to_vec();
    if !is_bounded {
        let reach = 4.0 * (nodes.len() as f64).sqrt() + 4.0;
        ends.extend([-reach, reach]);
    }
    ends.sort_by(f64::total_cmp);

    // The logarithm is concave between two nodes.
    let peak = |gap: &[f64]| {
        let (mut low, mut high) = (gap[0], gap[1]);
        loop {
            let middle = 0.5 * (low + high);
            let slope = slope(middle);
            if slope == 0.0 || middle == low || middle == high {
                return (middle, logarithm(middle));
            }
            *(if slope > 0.0 { &mut low } else { &mut high }) = middle;
        }
    };
    let best = ends.windows(2).map(peak).reduce(
        |best, other| {
            if other.1 > best.1 + DRAW { other } else { best }
        },
    );
    best.expect("two ends have a gap").0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sequence(nodes: Nodes, level: usize, distribution: Distribution) -> Vec<f64> {
        let mut sequence = Vec::new();
        nodes.extend(&mut sequence, level, distribution);
        sequence
    }

    #[test]
    fn clenshaw_curtis_levels_are_the_extrema_of_chebyshev_polynomials() {
        for level in 1..=7 {
            let mut nodes = sequence(Nodes::ClenshawCurtis, level, Distribution::uniform());
            nodes.sort_by(|a, b| b.total_cmp(a));
            assert_eq!(nodes.len(), (1 << level) + 1);
            for (j, node) in nodes.iter().enumerate() {
                assert!((node - (j as f64 * PI / f64::from(1 << level)).cos()).abs() < 1e-15);
            }
        }
    }

    #[test]
    fn no_point_of_a_fine_comb_beats_a_leja_node() {
        for (distribution, reach, weight) in [
            (Distribution::uniform(), 1.0, 0.0),
            (Distribution::gaussian(), 15.0, 0.25),
        ] {
            let nodes = sequence(Nodes::Leja, 24, distribution);
            for (k, &node) in nodes.iter().enumerate().skip(1) {
                let product = |y: f64| {
                    let distances = nodes[..k].iter().map(|other| (y - other).abs());
                    distances.product::<f64>() * (-weight * y * y).exp()
                };
                let comb = (-2000..=2000).map(|step| reach * f64::from(step) / 2000.0);
                assert!(
                    comb.map(product)
                        .all(|own| own <= product(node) * (1.0 + 1e-9))
                );
            }
        }
        let start = sequence(Nodes::Leja, 3, Distribution::uniform());
        assert_eq!(start[..3], [1.0, -1.0, 0.0]);
        assert!((start[3] + 3.0_f64.sqrt().recip()).abs() < 1e-15);
        let start = sequence(Nodes::Leja, 1, Distribution::gaussian());
        assert!(start[0] == 0.0 && (start[1] + 2.0_f64.sqrt()).abs() < 1e-15);
    }
}
