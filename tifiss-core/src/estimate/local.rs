//! EES1.

use super::defects::Defects;
use super::residual::{Entries, Residual};
use super::{Entities, Estimate, Estimator};
use crate::element::{Basis, Element, Form, PerTriangle, Subdivision};
use crate::error::{Error, Result};
use crate::lanes::{LANES, Lanes};
use crate::parallel;
use crate::solution::Solution;

/// The element residual estimator (EES1): a small Neumann problem on each triangle, with averaged fluxes.
///
/// For P2 the bubbles are always the nine quartic ones.
#[derive(Clone, Copy, Debug)]
pub struct Local {
    bubbles: Basis,
}

impl Local {
    /// With the three piecewise linear hats on a subdivision.
    pub fn linear(subdivision: Subdivision) -> Self {
        Self {
            bubbles: Basis::LinearBubbles(subdivision),
        }
    }

    /// With the three quadratic edge bubbles and the cubic interior one.
    pub fn quadratic() -> Self {
        Self {
            bubbles: Basis::QuadraticBubbles,
        }
    }
}

impl Default for Local {
    fn default() -> Self {
        Self::linear(Subdivision::default())
    }
}

impl Estimator for Local {
    fn estimate(&self, solution: &Solution) -> Result<Estimate> {
        match (solution.element(), self.bubbles) {
            (Element::P2, _) => estimate::<9>(solution, Basis::QuarticBubbles),
            (Element::P1, Basis::QuadraticBubbles) => estimate::<4>(solution, self.bubbles),
            (Element::P1, _) => estimate::<3>(solution, self.bubbles),
            _ => Err(Error::argument(
                "the estimator",
                "needs P1 or P2 elements; every degree has the enriched one",
            )),
        }
    }
}

fn estimate<const N: usize>(solution: &Solution, bubbles: Basis) -> Result<Estimate> {
    let (mesh, width, per_side) = (solution.mesh(), solution.space.width(), bubbles.per_side());
    let entries = Form::lower_entries(N);
    let residual = Residual::new(solution, bubbles, Entries::Lower)?;
    let inflows = Residual::on_sides(solution, bubbles)?.on_all_triangles()?;
    let inflow = |side: u32, index: usize, k: usize| {
        inflows.get(
            side as usize / 3,
            (3 * index + side as usize % 3) * per_side + k,
        )
    };
    let dirichlet = Defects::new(solution, bubbles)?;

    let squares = PerTriangle::compute(
        mesh,
        solution.element().degree(),
        1,
        || (residual.scratch(), vec![Lanes::ZERO; residual.len()]),
        #[inline(always)]
        |(scratch, values), batch, out| {
            values.fill(Lanes::ZERO);
            residual.compute(scratch, batch, values)?;
            let (lower, residuals) = values.split_at_mut(entries.len());
            let mut matrix = [[Lanes::ZERO; N]; N];
            for (&(i, j), &value) in entries.iter().zip(&*lower) {
                (matrix[i][j], matrix[j][i]) = (value, value);
            }

            // Add ∫ σ ψ. The neighbour runs along the side the other way, and has the opposite normal.
            let (mut free, mut defects) = ([Lanes::splat(1.0); N], [Lanes::ZERO; N]);
            for (lane, s, k) in (0..LANES)
                .flat_map(|lane| (0..3 * per_side).map(move |i| (lane, i / per_side, i % per_side)))
            {
                let (side, i) = ((3 * batch.triangles[lane] + s) as u32, s * per_side + k);
                let held = dirichlet.of(side);
                for index in 0..width {
                    residuals[index * N + i].0[lane] += match (held, mesh.twin(side)) {
                        (Some(_), _) => -inflow(side, index, k),
                        (None, Some(twin)) => {
                            0.5 * (inflow(twin, index, per_side - 1 - k) - inflow(side, index, k))
                        }
                        // The residual has the Neumann datum already.
                        (None, None) => 0.0,
                    };
                }
                if let Some(own) = held {
                    defects[i].0[lane] = own[k];
                    free[i].0[lane] = if bubbles == Basis::QuarticBubbles {
                        1.0
                    } else {
                        0.0
                    };
                }
            }

            // With d the fixed part, and f the free part that solves K f = r − K d, the energy is
            // dᵀK d + rᵀK⁻¹r − (K d)ᵀK⁻¹(K d). Quartic bubbles are all free, and the last term is left out.
            let mut pushed = [Lanes::ZERO; N];
            for i in 0..N {
                for j in 0..N {
                    pushed[i] += matrix[i][j] * defects[j];
                }
                out[0] += pushed[i] * defects[i];
            }
            let factors = Factors::new(matrix, free);
            if bubbles != Basis::QuarticBubbles {
                out[0] -= factors.energy(&pushed);
            }
            for residual in residuals.chunks_exact(N) {
                out[0] += factors.energy(residual);
            }
            Ok(())
        },
    )?;
    Ok(Estimate::new(
        Entities::Elements,
        parallel::collect(mesh.triangle_count(), |t| squares.get(t, 0)),
    ))
}

/// L D Lᵀ of a local matrix without its fixed rows and columns.
struct Factors<const N: usize> {
    lower: [[Lanes; N]; N],
    /// 1/D, and 0 for a fixed bubble, which takes it out of every sum.
    inverse: [Lanes; N],
}

impl<const N: usize> Factors<N> {
    #[inline(always)]
    fn new(mut lower: [[Lanes; N]; N], free: [Lanes; N]) -> Self {
        let mut inverse = [Lanes::ZERO; N];
        for k in 0..N {
            inverse[k] = free[k] / lower[k][k];
            for i in (k + 1..N).rev() {
                let factor = lower[i][k] * inverse[k];
                #[allow(
                    clippy::needless_range_loop,
                    reason = "row i changes while the others are read"
                )]
                for j in k + 1..=i {
                    let entry = lower[j][k];
                    lower[i][j] -= factor * entry;
                }
                lower[i][k] = factor;
            }
        }
        Self { lower, inverse }
    }

    /// rᵀK⁻¹r.
    #[inline(always)]
    fn energy(&self, load: &[Lanes]) -> Lanes {
        let (mut solved, mut sum) = ([Lanes::ZERO; N], Lanes::ZERO);
        for i in 0..N {
            let mut value = load[i];
            for (&entry, &known) in self.lower[i][..i].iter().zip(&solved) {
                value -= entry * known;
            }
            solved[i] = value;
            sum += value * value * self.inverse[i];
        }
        sum
    }
}
