//! A hierarchical basis of the polynomials on a triangle, made of Jacobi polynomials.

use super::jet::Jet;

/// A polynomial of the basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Corner(usize),
    /// It vanishes on the other sides. Along its own it is even or odd as its degree is.
    Side {
        side: usize,
        degree: usize,
    },
    /// The cubic bubble times polynomials of these degrees, along side 0 and across it.
    Inside {
        along: usize,
        across: usize,
    },
}

impl Mode {
    /// The modes of some degrees: those of the corners, those of each side in turn, and the inner ones.
    pub fn of_degrees(lowest: usize, highest: usize) -> Vec<Self> {
        let corners = (0..3).filter(|_| lowest <= 1).map(Self::Corner);
        let sides = (0..3).flat_map(|side| {
            (lowest.max(2)..=highest).map(move |degree| Self::Side { side, degree })
        });
        let inside = (lowest.max(3)..=highest).flat_map(|degree| {
            (0..=degree - 3).map(move |along| Self::Inside {
                along,
                across: degree - 3 - along,
            })
        });
        corners.chain(sides).chain(inside).collect()
    }

    /// A bit for each barycentric coordinate that divides it. It vanishes on the sides with these numbers.
    pub fn factors(self) -> u8 {
        match self {
            Self::Corner(corner) => 1 << corner,
            Self::Side { side, .. } => 7 - (1 << side),
            Self::Inside { .. } => 7,
        }
    }

    pub fn at(self, point: [f64; 3]) -> Jet {
        let lambda = Jet::barycentric(point);
        let on_side = |side: usize, degree: usize| {
            let (from, to) = (lambda[(side + 1) % 3], lambda[(side + 2) % 3]);
            from * to * jacobi(degree, 1.0, to - from, to + from)
        };
        match self {
            Self::Corner(corner) => lambda[corner],
            Self::Side { side, degree } => on_side(side, degree - 2),
            Self::Inside { along, across } => {
                let height = lambda[0] * 2.0 - Jet::ONE;
                on_side(0, along)
                    * lambda[0]
                    * jacobi(across, 2.0 * along as f64 + 3.0, height, Jet::ONE)
            }
        }
    }
}

/// tⁿ Pₙ(x/t), where Pₙ is orthogonal under the weight (1 − x)^α (1 + x).
fn jacobi(degree: usize, alpha: f64, x: Jet, t: Jet) -> Jet {
    let step = |(before, last): (Jet, Jet), n: f64| {
        let sum = 2.0 * n + alpha + 1.0;
        let linear = (x * (sum * (sum - 2.0)) + t * (alpha * alpha - 1.0)) * (sum - 1.0);
        let next = linear * last - t * t * before * (2.0 * (n + alpha - 1.0) * n * sum);
        (last, next * (0.5 / (n * (n + alpha + 1.0) * (sum - 2.0))))
    };
    (1..=degree)
        .map(|n| n as f64)
        .fold((Jet::default(), Jet::ONE), step)
        .1
}
