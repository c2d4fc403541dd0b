//! A guaranteed bound, from a flux that is equilibrated on vertex patches.
//!
//! With t = A∇u_h + q, r = f − c u_h and ρ = h − α u_h, and for any σ with continuous normal components, the residual is
//!
//! R(v) = −∫ (t + σ)·∇v + ∫ (r − div σ) v + ∮ (ρ + σ·n) v.
//!
//! `data`, `local` and `patch` make a σ for which all three terms are small. `remainder` measures them with the true
//! data, `drain` bounds what their means leave, and `lifting` adds the Dirichlet data. `enclosure` turns the bound
//! into one of the exact energy or goal.

mod data;
mod drain;
mod enclosure;
mod forms;
mod lifting;
mod local;
mod patch;
mod remainder;
mod sides;
mod skyline;
mod tables;

use rayon::prelude::*;

pub use enclosure::Enclosure;
pub(crate) use enclosure::{Certificate, Enclosed};

use super::{Entities, Estimate, Estimator};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::parallel;
use crate::problem::Conditions;
use crate::solution::Solution;
use data::Data;
use enclosure::DirichletSide;
use local::{Locals, Varying};
use patch::Fans;
use remainder::Remainder;
use sides::Sides;

/// Integrals that are uncertain by this share of the squared bound give none.
const UNRESOLVED: f64 = 0.1;

/// The equilibrated estimator, for every degree of a deterministic problem: an upper bound of the energy error with no
/// unknown constant, up to quadrature and rounding. Its indicators are on triangles.
///
/// With it, each iteration has an [enclosure](crate::Iteration::enclosure) of the exact energy or goal. It refuses a
/// random problem, Dirichlet data that jump, and a load that is not square integrable.
///
/// ```
/// use tifiss_core::estimate::Equilibrated;
/// use tifiss_core::mesh::Shape;
/// use tifiss_core::{Adaptive, Element, Problem, Stop};
///
/// let last = Adaptive::new(Shape::LShape.mesh(2)?, Problem::new().source(1.0))
///     .element(Element::P4)
///     .estimator(Equilibrated::new())
///     .run(Stop::at_tolerance(5e-5))?;
/// let energy = last.enclosure().expect("the estimate is a bound");
/// assert!(0.2140757 < energy.lower.powi(2) && energy.upper.powi(2) < 0.2140759);
/// # Ok::<(), tifiss_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Equilibrated;

impl Equilibrated {
    /// The estimator.
    pub fn new() -> Self {
        Self
    }
}

impl Estimator for Equilibrated {
    fn estimate(&self, solution: &Solution) -> Result<Estimate> {
        solution
            .problem()
            .check_scalar("the equilibrated estimator", "take the enriched one")?;
        if solution.is_random() {
            return Err(Error::NoBound("the problem is random, and the bound is for deterministic ones; remove its random part".into()));
        }
        let (mesh, problem, degree) = (
            solution.mesh(),
            solution.problem(),
            solution.element().degree(),
        );
        let (conditions, count) = (Conditions::new(problem, mesh), mesh.triangle_count());
        let varies = |field: &Field| !field.is_piecewise_constant();
        let varying = Varying {
            flux: problem
                .diffusion
                .entries()
                .iter()
                .chain(&problem.load.flux)
                .any(varies),
            source: varies(&problem.load.source) || varies(&problem.reaction),
        };
        let mut fans = Fans {
            mesh,
            is_dirichlet: vec![false; 3 * count],
        };
        conditions
            .dirichlet_sides()
            .for_each(|side| fans.is_dirichlet[side.side as usize] = true);

        let inflows = data::inflows(solution, &conditions)?;
        let locals = Locals::new(
            solution,
            &Data::new(solution, &conditions)?,
            &inflows,
            varying,
        )?;
        let outflows = fans.equilibrate(&locals, degree);
        let outflow = |side, m| outflows.of(side, m);
        let balance = locals.balance(outflow)?;
        let projected = (varying.flux || varying.source)
            .then(|| locals.on_lattice(outflow))
            .transpose()?;
        let sides = Sides::with(&conditions, varies);
        let remainder = Remainder::new(
            solution,
            (&locals, &balance),
            (sides, &inflows),
            varying,
            projected,
        )?;

        let mut squares = parallel::collect(count, |t| remainder.square(t));
        let balanced = parallel::sum(count, |t| squares[t]);
        if let Some((gap, at)) = remainder.gap()
            && !(gap.is_finite() && gap <= UNRESOLVED * balanced + solution.noise.energy.powi(2))
        {
            return Err(remainder::unresolved(at));
        }
        let is_held = conditions.floating_sides().next().is_none();
        let residual = balanced.sqrt()
            + drain::bound(
                solution,
                &fans,
                &locals,
                &remainder,
                is_held,
                balanced.sqrt(),
            )?;
        // What the drain adds is marked where it arises, if it matters.
        let added = residual * residual - balanced;
        if added > 0.01 * balanced {
            let weight = |t: usize| remainder.excess(t).powi(2) * remainder.reach(t);
            let total = parallel::sum(count, weight);
            if total > 0.0 {
                squares
                    .par_iter_mut()
                    .enumerate()
                    .for_each(|(t, square)| *square += added * (weight(t) / total));
            }
        }

        let size = solution.values.largest() + solution.offset.abs();
        let dirichlet: Vec<_> = conditions.dirichlet_sides().collect();
        let lifted = dirichlet.par_iter().with_min_len(64).map(|side| {
            let (t, first) = (
                side.triangle().index(),
                locals.layout.outflows + side.local() * (degree + 1),
            );
            Ok(DirichletSide {
                side: side.side,
                lifting: lifting::lift(
                    solution,
                    side,
                    locals.metric(t),
                    remainder.extremes(t),
                    size,
                )?,
                outflow: (0..=degree)
                    .map(|m| outflow(side.side as usize, m) - locals.values.get(t, first + m))
                    .collect(),
            })
        });
        let sides = lifted
            .collect::<Vec<Result<_>>>()
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        let mut of_data = 0.0;
        for own in sides.chunk_by(|a, b| a.side / 3 == b.side / 3) {
            let square = own
                .iter()
                .flat_map(|side| &side.lifting)
                .map(|lifting| lifting.norm)
                .sum::<f64>()
                .powi(2);
            squares[own[0].side as usize / 3] += square;
            of_data += square;
        }
        let certificate = Certificate {
            residual,
            dirichlet: of_data.sqrt(),
            excess: parallel::sum(count, |t| remainder.excess(t).abs()),
            sides,
        };
        Ok(Estimate {
            entities: Entities::Elements,
            squares,
            value: libm::hypot(residual, certificate.dirichlet),
            certificate: Some(certificate.into()),
        })
    }
}
