//! Shape functions and bubbles on the reference triangle, whose coordinates are λ₁ and λ₂.

use super::enrichment;
use super::jet::Jet;
use super::nodal::{HIGHEST, Nodal};
use super::subdivision::{CORNERS, NODES, Subdivision};
use crate::geometry;
use crate::quadrature::on_halves;

/// A set of functions on a triangle. Bubbles on the sides come first, side by side and counter-clockwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    Linear,
    Quadratic,
    /// The hats φ_E at the three midpoints.
    LinearBubbles(Subdivision),
    /// Three quadratic bubbles on the sides, and the cubic one inside.
    QuadraticBubbles,
    /// The nine quartic Lagrange functions whose nodes are not P2 nodes.
    QuarticBubbles,
    /// The shape functions of a degree above 2.
    Nodal(usize),
    /// The bubbles of the two degrees above this one.
    Enrichment(usize),
}

impl Basis {
    /// The node (i, j, k)/(i + j + k) of each function, if they lie on such a lattice.
    fn lattice(self) -> &'static [[u8; 3]] {
        match self {
            Self::Linear => &[[1, 0, 0], [0, 1, 0], [0, 0, 1]],
            Self::Quadratic => &[
                [2, 0, 0],
                [0, 2, 0],
                [0, 0, 2],
                [0, 1, 1],
                [1, 0, 1],
                [1, 1, 0],
            ],
            Self::LinearBubbles(_) => &[[0, 1, 1], [1, 0, 1], [1, 1, 0]],
            Self::QuadraticBubbles => &[[0, 1, 1], [1, 0, 1], [1, 1, 0], [1, 1, 1]],
            Self::QuarticBubbles => &[
                [0, 3, 1],
                [0, 1, 3],
                [1, 0, 3],
                [3, 0, 1],
                [3, 1, 0],
                [1, 3, 0],
                [2, 1, 1],
                [1, 2, 1],
                [1, 1, 2],
            ],
            Self::Nodal(_) | Self::Enrichment(_) => &[],
        }
    }

    pub fn len(self) -> usize {
        match self {
            Self::Nodal(degree) => (degree + 1) * (degree + 2) / 2,
            Self::Enrichment(degree) => 2 * degree + 5,
            _ => self.lattice().len(),
        }
    }

    /// The highest degree of its functions, on each of their [`pieces`](Self::pieces).
    pub fn degree(self) -> usize {
        match self {
            Self::Linear | Self::LinearBubbles(_) => 1,
            Self::Quadratic => 2,
            Self::QuadraticBubbles => 3,
            Self::QuarticBubbles => 4,
            Self::Nodal(degree) => degree,
            Self::Enrichment(degree) => degree + 2,
        }
    }

    /// The equally large parts of the triangle on which its functions are polynomials.
    pub fn pieces(self) -> Vec<[[f64; 3]; 3]> {
        match self {
            Self::LinearBubbles(subdivision) => subdivision.parts().into(),
            _ => vec![CORNERS],
        }
    }

    /// The functions that do not vanish on a side.
    pub fn on_side(self, side: usize) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(move |&i| match self {
            Self::Nodal(degree) => Nodal::of(degree).modes[i].factors() >> side & 1 == 0,
            Self::Enrichment(_) => i / 2 == side,
            _ => self.lattice()[i][side] == 0,
        })
    }

    /// How many of its functions belong to one side, if they are bubbles.
    pub fn per_side(self) -> usize {
        self.on_side(0).count()
    }

    /// The fractions of a side at which data are integrated against its functions, and their weights.
    pub fn side_rule(self) -> (Vec<f64>, Vec<f64>) {
        let count = match self {
            Self::Nodal(_) | Self::Enrichment(_) => self.degree() + 2,
            _ => 4,
        };
        on_halves(count).into_iter().unzip()
    }

    pub fn at(self, point: [f64; 3]) -> Vec<Jet> {
        match self {
            Self::LinearBubbles(subdivision) => hats(subdivision, point),
            Self::Nodal(degree) => Nodal::of(degree).at(point),
            Self::Enrichment(degree) => enrichment::modes(degree)
                .iter()
                .map(|mode| mode.at(point))
                .collect(),
            _ => self
                .lattice()
                .iter()
                .map(|&node| lagrange(node, point))
                .collect(),
        }
    }
}

/// The nodes (i, j, k)/`degree` of a triangle.
pub(crate) fn lattice(degree: usize) -> Vec<[u8; 3]> {
    let degree = degree as u8;
    (0..=degree)
        .flat_map(|k| (0..=degree - k).map(move |j| [degree - j - k, j, k]))
        .collect()
}

/// Sets `values` to those of all the Lagrange functions of a [`lattice`] at a point.
pub(crate) fn lagrange_values(degree: usize, point: [f64; 3], values: &mut Vec<f64>) {
    let [first, second, third] = point.map(|lambda| {
        let mut products = [1.0; HIGHEST + 3];
        for step in 0..degree {
            products[step + 1] =
                products[step] * (degree as f64 * lambda - step as f64) / (step + 1) as f64;
        }
        products
    });
    values.clear();
    for (k, third) in third[..=degree].iter().enumerate() {
        values.extend((0..=degree - k).map(|j| first[degree - j - k] * second[j] * third));
    }
}

/// The polynomial that is 1 at a node of a [`lattice`], and 0 at the others.
fn lagrange(node: [u8; 3], point: [f64; 3]) -> Jet {
    let degree = f64::from(node.iter().sum::<u8>());
    let factors = node
        .into_iter()
        .zip(Jet::barycentric(point))
        .flat_map(|(count, lambda)| {
            (0..count).map(f64::from).map(move |step| Jet {
                value: (degree * lambda.value - step) / (step + 1.0),
                gradient: lambda.gradient.map(|slope| degree * slope / (step + 1.0)),
            })
        });
    factors.fold(Jet::ONE, |product, factor| product * factor)
}

fn hats(subdivision: Subdivision, point: [f64; 3]) -> Vec<Jet> {
    let within = |part: [usize; 3], at| {
        geometry::barycentric(at, part.map(|node| [NODES[node][1], NODES[node][2]]))
    };
    let at = [point[1], point[2]];
    let holds = |&part: &[usize; 3]| within(part, at).iter().all(|&weight| weight > -1e-14);
    let part = subdivision
        .nodes()
        .into_iter()
        .find(holds)
        .expect("the parts cover the triangle");
    let [value, origin, along_1, along_2] =
        [at, [0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(|at| within(part, at));
    let hat = |k: usize| Jet {
        value: value[k],
        gradient: [along_1[k] - origin[k], along_2[k] - origin[k]],
    };
    (3..6)
        .map(|node| {
            part.iter()
                .position(|&corner| corner == node)
                .map(hat)
                .unwrap_or_default()
        })
        .collect()
}
