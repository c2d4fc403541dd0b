//! The spatial estimate on each index's mesh, and the parametric one on the coarse mesh.

use std::sync::Arc;

use rayon::prelude::*;

use crate::coupling::{Flux, Neighbour, Terms, Vector};
use crate::error::{Error, Result};
use crate::estimate::{BoundaryTerm, Entities, Estimate, Estimator, unseen_data};
use crate::parallel;
use crate::problem::Pair;
use crate::random::{Coupling, couplings};
use crate::scheme::{Estimated, Outcome};
use crate::solution::{Parts, Solution};
use crate::solve::GoalValue;
use crate::solve::multilevel::{Operator, parametric_indicators};
use crate::space::{Quadrature, Space};

pub(crate) struct Solved {
    pub problems: Pair<WithFluxes>,
    pub goal: Option<GoalValue>,
    pub(super) steps: usize,
    /// Those that the operator is ready for.
    pub(super) terms: Arc<Terms>,
}

pub(crate) struct WithFluxes {
    pub solution: Solution,
    pub(super) unit_fluxes: Vec<Arc<Vec<Vector>>>,
}

impl WithFluxes {
    fn parts(&self) -> &Parts {
        self.solution
            .parts
            .as_ref()
            .expect("the solution is this scheme's")
    }
}

pub(super) struct Estimation<'a> {
    pub space: &'a Space,
    pub operator: &'a Operator,
    pub estimator: &'a dyn Estimator,
}

impl Estimation<'_> {
    /// It has no marked indices yet.
    pub fn outcome(&self, solved: Solved) -> Result<Outcome> {
        let (space, terms) = (self.space, &solved.terms);
        let detail_set = space.detail_set();
        let to_details = couplings(&detail_set, &space.indices, &space.recurrence);
        let problems = solved.problems.try_map(|own| {
            let of_details = self.neighbours(&own, &to_details, detail_set.len());
            let (levels, parametric) = rayon::join(
                || self.spatial(&own, terms),
                || parametric_indicators(self.operator.coarse(), &of_details, terms),
            );
            let levels = levels?;
            Ok(Estimated {
                spatial: on_common_mesh(own.parts(), &levels),
                solution: own.solution,
                parametric: parametric?,
                levels,
                surplus: None,
            })
        })?;
        let entities = problems.primal.levels[0].entities();
        let differs = |own: &Estimated| own.levels.iter().any(|own| own.entities() != entities);
        if problems.iter().any(differs) {
            return Err(Error::argument(
                "the estimator",
                "must give the same kind of indicators on every mesh",
            ));
        }
        let boundary = match &problems.dual {
            None => BoundaryTerm::default(),
            Some(dual) => BoundaryTerm::new(problems.primal.solution.with_data(), &dual.solution)?
                .unless_dwarfed_by(problems.primal.total() * dual.total()),
        };
        let outcome = Outcome {
            problems,
            goal: solved.goal,
            boundary,
            enclosed: None,
            collocated: None,
            detail_set,
            marked_indices: Vec::new(),
            solver_steps: solved.steps,
        };
        if outcome.estimate().is_finite() {
            Ok(outcome)
        } else {
            Err(Error::Arithmetic("the estimate overflows"))
        }
    }

    /// Those of each of the rows of some couplings, term by term.
    fn neighbours(
        &self,
        solution: &WithFluxes,
        couplings: &[Vec<Coupling>],
        rows: usize,
    ) -> Vec<Vec<Neighbour>> {
        let mut neighbours = vec![Vec::new(); rows];
        for (m, entries) in (1..).zip(couplings) {
            for entry in entries {
                neighbours[entry.row].push(Neighbour {
                    level: self.operator.of(entry.column).level.clone(),
                    unit_flux: solution.unit_fluxes[entry.column].clone(),
                    m,
                    factor: entry.value,
                });
            }
        }
        neighbours
    }

    /// To the estimator, each index is a deterministic problem with its neighbours' flux for a load.
    fn spatial(&self, solution: &WithFluxes, terms: &Arc<Terms>) -> Result<Vec<Estimate>> {
        let estimate = |(place, neighbours): (usize, Vec<Neighbour>)| {
            let whole = &solution.parts().solutions[place];
            let fluxes = Flux::on_axes(&self.operator.of(place).level, &neighbours, terms);
            let coupled = |(axis, flux): (&Solution, Flux)| Solution {
                coupled: Some(Arc::new(flux)),
                ..axis.clone()
            };
            let part = whole.with_axes(whole.axes().iter().zip(fluxes).map(coupled).collect());
            let mut estimate = self.estimator.estimate(&part)?.checked(part.mesh())?;
            if !part.coupled.iter().all(|flux| flux.is_estimated()) {
                return Err(Error::argument(
                    "the estimator",
                    "does not see how the indices are coupled; on many meshes, an estimator of your own must build on \
                     the two-level, hierarchical, local or enriched one",
                ));
            }
            if self.space.quadrature == Quadrature::Adaptive {
                estimate.add_on_sides(part.mesh(), &unseen_data(&part)?);
            }
            Ok(estimate)
        };
        let neighbours = self.neighbours(solution, &self.space.couplings, self.space.width());
        parallel::in_order(
            neighbours
                .into_par_iter()
                .enumerate()
                .with_max_len(1)
                .map(estimate),
        )
    }
}

fn on_common_mesh(parts: &Parts, levels: &[Estimate]) -> Estimate {
    let all = parts.leaves.par_iter().zip(levels);
    let squares: Vec<_> = all
        .map(|(leaves, own)| own.squares_on_elements(&leaves.mesh))
        .collect();
    let amounts = parts.leaves.iter().zip(&squares);
    let amounts: Vec<_> = amounts
        .map(|(leaves, squares)| (&**leaves, &squares[..]))
        .collect();
    let square: f64 = levels.iter().map(|own| own.value().powi(2)).sum();
    Estimate::new(Entities::Elements, parts.common.share_out(&amounts)).with_value(square.sqrt())
}
