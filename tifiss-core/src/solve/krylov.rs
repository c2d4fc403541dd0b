//! Preconditioned conjugate gradients and MINRES.

use crate::block::Block;
use crate::error::{Error, Result};

/// The residual, in the norm of the inverse preconditioner and relative to the right-hand side, at which a solver stops.
pub(super) const TOLERANCE: f64 = 1e-10;

/// The iterative solver for a random problem, preconditioned by I ⊗ K₀. Other problems are solved directly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// Conjugate gradients, which need fewer vectors and less time.
    #[default]
    ConjugateGradients,
    /// MINRES, as in the paper.
    Minres,
}

/// An iterative solver, with the most steps that it may take.
#[derive(Clone, Copy)]
pub(crate) struct Iterative {
    pub solver: Solver,
    pub most_steps: usize,
}

pub(super) struct Krylov<'a> {
    pub apply: &'a (dyn Fn(&Block, &mut Block) + Sync),
    pub precondition: &'a (dyn Fn(&mut Block) + Sync),
    /// The norm that the tolerance is relative to; by default that of the first residual.
    pub size: Option<f64>,
    pub most_steps: usize,
}

impl Krylov<'_> {
    /// Adds to `x` the correction for its `residual`, and returns the number of steps.
    pub fn correct(&self, solver: Solver, x: &mut Block, residual: Block) -> Result<usize> {
        let mut preconditioned = residual.zeros_like();
        let norm = self.norm(&residual, &mut preconditioned);
        let size = self.size.unwrap_or(norm);
        match solver {
            _ if !(norm + size).is_finite() => Err(Error::Arithmetic("the residual overflows")),
            _ if norm <= TOLERANCE * size => Ok(0),
            Solver::ConjugateGradients => {
                self.conjugate_gradients(x, residual, preconditioned, norm)
            }
            Solver::Minres => self.minres(x, residual, preconditioned, norm),
        }
    }

    /// Sets z = M⁻¹r, and returns √(r·z).
    fn norm(&self, r: &Block, z: &mut Block) -> f64 {
        z.assign(r);
        (self.precondition)(z);
        r.dot(z).abs().sqrt()
    }

    /// Calls `step` until the residual that it returns is small enough.
    fn iterate(&self, first: f64, mut step: impl FnMut() -> f64) -> Result<usize> {
        let (mut steps, mut residual) = (0, 1.0);
        while residual > TOLERANCE && steps < self.most_steps {
            (steps, residual) = (steps + 1, step() / self.size.unwrap_or(first));
        }
        if residual <= TOLERANCE {
            Ok(steps)
        } else {
            Err(Error::NoConvergence { steps, residual })
        }
    }

    fn conjugate_gradients(
        &self,
        x: &mut Block,
        mut r: Block,
        mut direction: Block,
        first: f64,
    ) -> Result<usize> {
        let (mut work, mut norm) = (r.zeros_like(), first);
        self.iterate(first, || {
            (self.apply)(&direction, &mut work);
            let length = norm * norm / direction.dot(&work);
            x.combine(1.0, length, &direction);
            r.combine(1.0, -length, &work);
            let before = std::mem::replace(&mut norm, self.norm(&r, &mut work));
            direction.combine((norm / before).powi(2), 1.0, &work);
            norm
        })
    }

    /// Lanczos vectors v and z = M⁻¹v, unscaled with norm γ; Givens rotations (c, s); search directions w.
    fn minres(&self, x: &mut Block, mut v: Block, mut z: Block, first: f64) -> Result<usize> {
        let [mut v_before, mut w, mut w_before, mut image] = [(); 4].map(|()| v.zeros_like());
        let (mut gamma, mut gamma_before, mut eta) = (first, 1.0, first);
        let (mut c, mut c_before, mut s, mut s_before) = (1.0, 1.0, 0.0, 0.0);
        self.iterate(first, || {
            (self.apply)(&z, &mut image);
            let delta = z.dot(&image) / (gamma * gamma);
            v_before.combine(-gamma / gamma_before, 1.0 / gamma, &image);
            v_before.combine(1.0, -delta / gamma, &v);
            let gamma_next = self.norm(&v_before, &mut image);

            let lead = c * delta - c_before * s * gamma;
            let diagonal = libm::hypot(lead, gamma_next);
            w_before.combine(-s_before * gamma / diagonal, 1.0 / (gamma * diagonal), &z);
            w_before.combine(1.0, -(s * delta + c_before * c * gamma) / diagonal, &w);
            (c_before, s_before, c, s) = (c, s, lead / diagonal, gamma_next / diagonal);
            x.combine(1.0, c * eta, &w_before);

            std::mem::swap(&mut v, &mut v_before);
            std::mem::swap(&mut w, &mut w_before);
            std::mem::swap(&mut z, &mut image);
            (gamma_before, gamma, eta) = (gamma, gamma_next, -s * eta);
            eta.abs()
        })
    }
}
