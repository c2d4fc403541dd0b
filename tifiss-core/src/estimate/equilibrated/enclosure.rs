//! From bounds of the errors to an interval that holds the exact energy or goal.
//!
//! For a function v that need not vanish on the Dirichlet boundary, the residual is R(v) = L(v) + ∮ σ·n v over that
//! boundary, and the bound η of the residual is one of L. The error e has the values g − g_h there.

use super::forms::Forms;
use super::lifting::Lifting;
use crate::error::{Error, Result};
use crate::parallel;
use crate::problem::Conditions;
use crate::solution::Solution;

/// An enclosure is widened by this share of the terms in its centre, for their rounding.
const ROUNDING: f64 = 1e-12;
/// Integrals are taken to this share of an enclosure's width.
const SHARE: f64 = 1e-2;

/// An interval that holds a quantity of the exact solution, up to quadrature and rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Enclosure {
    /// The quantity is at least this.
    pub lower: f64,
    /// It is at most this.
    pub upper: f64,
}

pub(super) struct DirichletSide {
    pub side: u32,
    pub lifting: Option<Lifting>,
    /// The Legendre coefficients of the outflow of σ.
    pub outflow: Vec<f64>,
}

/// The parts of a bound.
pub(crate) struct Certificate {
    /// η, and the bound ω of the energy of the harmonic extension of g − g_h. The squared error is at most η² + ω².
    pub(super) residual: f64,
    pub(super) dirichlet: f64,
    /// The most that the drain adds to the outflows, in all.
    pub(super) excess: f64,
    pub(super) sides: Vec<DirichletSide>,
}

impl std::fmt::Debug for Certificate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "a bound of {} for the residual and {} for the Dirichlet data",
            self.residual, self.dirichlet
        )
    }
}

/// An enclosure, and with a goal what its estimate has beside μζ.
#[derive(Clone, Debug)]
pub(crate) struct Enclosed {
    pub enclosure: Enclosure,
    /// The size of ∮ σ·n (g − g_h) on each side, with the dual solution's σ.
    pub on_sides: Vec<(u32, f64)>,
    /// What the solver's quadrature adds.
    pub quadrature: f64,
}

impl Certificate {
    fn bound(&self) -> f64 {
        libm::hypot(self.residual, self.dirichlet)
    }

    /// ∮ σ·n (g − g_h) on each side, with another certificate's σ; and what its drain may add to their sum.
    fn against(&self, other: &Self) -> (Vec<(u32, f64)>, f64) {
        let (mut terms, mut height) = (Vec::new(), 0.0_f64);
        for (own, other) in self.sides.iter().zip(&other.sides) {
            if let Some(lifting) = &own.lifting {
                terms.push((
                    own.side,
                    lifting
                        .moments
                        .iter()
                        .zip(&other.outflow)
                        .map(|(a, b)| a * b)
                        .sum(),
                ));
                height = height.max(lifting.height);
            }
        }
        (terms, height * other.excess)
    }

    /// Encloses √B(u, u). That is of second order in the bound if the Dirichlet data or the load are zero.
    pub fn energy(&self, solution: &Solution) -> Result<Enclosed> {
        let (bound, square) = (self.bound(), solution.energy().powi(2));
        let problem = solution.problem();
        let (nodes, size) = (
            solution.space.fixed_nodes(problem),
            solution.values.largest() + solution.offset.abs(),
        );
        let is_homogeneous = self.dirichlet == 0.0
            && nodes.iter().all(|&node| {
                (solution.values.row(node)[0] + solution.offset).abs() <= 1e-14 * size
            });
        let is_unloaded = problem
            .load
            .flux
            .iter()
            .chain([&problem.load.source])
            .all(|field| field.is_zero())
            && Conditions::new(problem, solution.mesh())
                .loaded_sides()
                .next()
                .is_none();

        let width = if is_homogeneous || is_unloaded {
            bound * bound
        } else {
            bound * solution.energy()
        };
        let exact = Forms {
            bilinear: square,
            load: square,
            goal: square,
            gap: 0.0,
        };
        let forms = Forms::new(
            solution,
            None,
            SHARE * width / (square + width + f64::MIN_POSITIVE),
        )?
        .unwrap_or(exact);
        let slack =
            2.0 * (forms.gap + solution.noise.energy * solution.energy()) + ROUNDING * square;
        let root = |square: f64| square.max(0.0).sqrt();
        let [lower, upper] = if is_homogeneous {
            // B(u, u) = 2 F(u_h) − B(u_h, u_h) + B(e, e).
            let least = 2.0 * forms.load - forms.bilinear;
            [least - slack, least + slack + width].map(root)
        } else if is_unloaded {
            // With the extension w, B(u, u) = B(u_h, u_h) − 2 R(w) − B(e − w, e − w) + B(w, w).
            let ((terms, drained), (eta, omega)) =
                (self.against(self), (self.residual, self.dirichlet));
            let centre = forms.bilinear - 2.0 * terms.iter().map(|term| term.1).sum::<f64>();
            let slack = slack + 2.0 * (drained + eta * omega);
            [centre - slack - eta * eta, centre + slack + omega * omega].map(root)
        } else {
            [
                (root(forms.bilinear - slack) - bound).max(0.0),
                root(forms.bilinear + slack) + bound,
            ]
        };
        Ok(Enclosed {
            enclosure: finite(lower, upper)?,
            on_sides: Vec::new(),
            quadrature: 0.0,
        })
    }

    /// Encloses G(u) = G(u_h) + R(z_h) + ∮ σ·n (g − g_h) + L(e), where σ and L are the dual solution's. `value` is the
    /// solver's G(u_h).
    pub fn goal(
        &self,
        primal: &Solution,
        (other, dual): (&Self, &Solution),
        value: f64,
    ) -> Result<Enclosed> {
        let (width, size) = (
            self.bound() * other.residual,
            primal.energy() * dual.energy() + value.abs(),
        );
        let exact = Forms {
            bilinear: 0.0,
            load: 0.0,
            goal: value,
            gap: 0.0,
        };
        let forms = Forms::new(
            primal,
            Some(dual),
            SHARE * width / (size + width + f64::MIN_POSITIVE),
        )?
        .unwrap_or(exact);
        let (terms, drained) = self.against(other);
        let (residual, open) = (forms.load - forms.bilinear, forms.gap + drained);
        let centre = forms.goal + residual + parallel::sum(terms.len(), |k| terms[k].1);
        let rounding = ROUNDING * size + primal.noise.energy * dual.energy();
        let radius = width + open + rounding;
        // The estimate bounds the error of G(u_h), both as it is and as the solver's rules give it.
        let shift = residual.abs().max((residual + forms.goal - value).abs());
        Ok(Enclosed {
            enclosure: finite(centre - radius, centre + radius)?,
            on_sides: terms
                .into_iter()
                .map(|(side, term)| (side, term.abs()))
                .collect(),
            quadrature: shift + open,
        })
    }
}

fn finite(lower: f64, upper: f64) -> Result<Enclosure> {
    (upper - lower)
        .is_finite()
        .then_some(Enclosure { lower, upper })
        .ok_or(Error::Arithmetic("the enclosure overflows"))
}
