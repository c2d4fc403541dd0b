//! Looks for terms that the coarse mesh hides from the estimates.

use std::sync::Arc;

use crate::coupling::{Flux, Level, Neighbour, Terms, Vector};
use crate::element::Nodes;
use crate::error::Result;
use crate::geometry::Point;
use crate::mesh::{Leaves, Mesh, Refinement, Triangle};
use crate::random::{Coupling, MultiIndex, couplings};
use crate::scheme::Estimated;
use crate::solution::Parts;
use crate::solve::multilevel::{Factored, parametric_indicators};

/// The finer mesh has at least this many nodes.
const ENOUGH: usize = 4000;
/// A coarse mesh with more nodes than this is taken to be fine enough.
const PLENTY: usize = 200_000;

/// An error is seen if its spatial estimate is at least this share of it.
const EFFECTIVITY: f64 = 0.5;

pub(crate) struct UnseenTerm {
    pub m: usize,
    pub at: Point,
    /// The part of the error that the estimates miss, of all terms.
    pub effect: f64,
}

/// Solves on a finer mesh for what the mean brings about in its neighbours, and the largest other index in those of the
/// detail set. The estimates should have seen any part of that which an index's own mesh cannot hold.
pub(crate) fn unseen_term(
    problem: &Estimated,
    detail_set: &[MultiIndex],
) -> Result<Option<UnseenTerm>> {
    let (solution, space) = (&problem.solution, &problem.solution.space);
    let Some(parts) = &solution.parts else {
        return Ok(None);
    };
    let nodes = |mesh: &Mesh| Nodes::new(mesh, space.element).count();
    if nodes(&parts.coarse.mesh) > PLENTY {
        return Ok(None);
    }
    let mut finer = parts.coarse.mesh.refine_uniformly(Refinement::NewestVertex);
    while nodes(&finer) < ENOUGH {
        finer = finer.refine_uniformly(Refinement::NewestVertex);
    }
    let finer = Arc::new(Leaves::new(Arc::new(finer), &parts.coarse.mesh));
    let terms = Arc::new(Terms::first(space.reach(), space.random.as_ref()));
    let finer = Factored::new(space, solution.problem(), &finer, &terms)?;

    // Each case is one neighbour's flux, with the square of what is seen of it.
    let (mut cases, mut seen) = (Vec::new(), Vec::new());
    let size = |place: &usize| parts.solutions[*place].values.largest().to_bits();
    let to_details = couplings(detail_set, &space.indices, &space.recurrence);
    for parent in std::iter::once(0).chain((1..space.width()).max_by_key(size)) {
        let (level, unit_flux) = unit_flux_of(parts, parent, &terms)?;
        let children = |couplings: &[Vec<Coupling>]| {
            let mut children = Vec::new();
            for (m, entries) in (1..).zip(couplings) {
                for entry in entries.iter().filter(|entry| entry.column == parent) {
                    let flux = Neighbour {
                        level: level.clone(),
                        unit_flux: unit_flux.clone(),
                        m,
                        factor: entry.value,
                    };
                    children.push((entry.row, vec![flux]));
                }
            }
            children
        };
        for (place, case) in children(&to_details) {
            seen.push(problem.parametric[place]);
            cases.push(case);
        }
        for (place, case) in children(&space.couplings) {
            let own = &parts.leaves[place];
            if parent == 0 && own.len() < finer.level.leaves.len() {
                let own = Factored::new(space, solution.problem(), own, &terms)?;
                let held = parametric_indicators(&own, std::slice::from_ref(&case), &terms)?[0];
                seen.push(held + (problem.levels[place].value() / EFFECTIVITY).powi(2));
                cases.push(case);
            }
        }
    }
    let squares = parametric_indicators(&finer, &cases, &terms)?;
    let missed = |k: usize| (squares[k] - seen[k]).max(0.0);
    let Some(worst) = (0..cases.len()).max_by(|&a, &b| missed(a).total_cmp(&missed(b))) else {
        return Ok(None);
    };
    let moments = Flux::moments_of(&finer.level, &cases[worst], &terms)?;
    let size = |k: &usize| libm::hypot(moments[*k][0], moments[*k][1]).to_bits();
    let largest = (0..moments.len()).max_by_key(size).unwrap_or(0);
    let triangle = Triangle((largest % finer.level.len() / finer.level.gradients().len()) as u32);
    Ok(Some(UnseenTerm {
        m: cases[worst][0].m,
        at: finer.level.leaves.mesh.centroid(triangle),
        effect: (0..cases.len()).map(missed).sum::<f64>().sqrt(),
    }))
}

fn unit_flux_of(
    parts: &Parts,
    place: usize,
    terms: &Terms,
) -> Result<(Arc<Level>, Arc<Vec<Vector>>)> {
    let own = &parts.solutions[place];
    let level = Level::new(
        parts.leaves[place].clone(),
        own.element(),
        own.problem(),
        terms,
    )?;
    let unknowns = own.space.unknowns(own.problem());
    let unit_flux = level.unit_flux(|t, k| own.row(unknowns.of(t, k))[0]);
    Ok((Arc::new(level), Arc::new(unit_flux)))
}
