//! The reference solution, and the true errors that it stands in for.

use tifiss_core::estimate::Local;
use tifiss_core::{Element, Iteration, Solution, Stop};

use super::row::error_cells;
use crate::error::Result;
use crate::experiment::sections::{Reference, ReferenceIndices};
use crate::experiment::{Experiment, Setup};
use crate::table::Table;
use crate::text::exact;

/// Solves for the reference, adds the errors to `iterations`, and returns the table that describes it.
pub(super) fn solve(
    experiment: &Experiment,
    wanted: &Reference,
    setup: &Setup,
    last: &Iteration,
    iterations: &mut Table,
) -> Result<Table> {
    let (solution, goal) = reference(experiment, wanted, setup, last)?;
    for row in 0..iterations.rows().len() {
        let number = |column: &str| iterations.number(row, column).unwrap_or(f64::NAN);
        let error = match goal {
            Some(goal) => Some((goal - number("goal")).abs()),
            None => {
                let square =
                    (solution.energy() - number("energy")) * (solution.energy() + number("energy"));
                (square > 0.0).then(|| square.sqrt())
            }
        };
        for (column, cell) in error_cells(number("estimate"), error) {
            iterations.set(row, column, cell);
        }
    }
    let mut table = Table::default();
    let cells = [
        ("elements", solution.mesh().triangle_count().to_string()),
        ("dofs", solution.dofs().to_string()),
        ("indices", solution.indices().indices().len().to_string()),
        ("energy", exact(solution.energy())),
    ];
    table.push_named(
        cells
            .into_iter()
            .chain(goal.map(|goal| ("goal", exact(goal)))),
    );
    Ok(table)
}

fn reference(
    experiment: &Experiment,
    wanted: &Reference,
    setup: &Setup,
    last: &Iteration,
) -> Result<(Solution, Option<f64>)> {
    let limits = setup.stop.limits();
    let too_large = || {
        experiment.places.error(
            "reference",
            "the reference would pass the run's limits; make it smaller, or raise `limits`",
        )
    };
    let element = wanted.element;
    let mut adaptive = setup.adaptive.clone().element(element);
    if let Some(tolerance) = wanted.tolerance {
        adaptive = if element == Element::P2 {
            adaptive.estimator(Local::default())
        } else {
            adaptive
        };
        let last = adaptive.run(Stop::at_tolerance(tolerance).within(limits))?;
        let is_reached = last.stopped().is_some_and(tifiss_core::Reason::is_success);
        return is_reached
            .then(|| (last.solution().clone(), last.goal()))
            .ok_or_else(too_large);
    }

    let (solution, refinements) = (last.solution(), wanted.refinements);
    let indices = solution.indices().with(match wanted.indices {
        ReferenceIndices::Marked => last.marked_indices().to_vec(),
        ReferenceIndices::Detail => last
            .parametric_indicators()
            .map(|entry| entry.0.clone())
            .collect(),
        ReferenceIndices::Same => Vec::new(),
    });
    // Each refinement, and the step from P1 to P2, about quadruples the nodes.
    let nodes =
        solution.mesh().vertex_count() << (2 * (refinements + usize::from(element == Element::P2)));
    if nodes > limits.spatial_dofs || nodes.saturating_mul(indices.indices().len()) > limits.dofs {
        return Err(too_large());
    }
    if let Some(random) = solution.random() {
        adaptive = adaptive.random(random.clone().start(indices)?);
    }
    Ok(adaptive
        .mesh((0..refinements).fold(solution.mesh().clone(), |mesh, _| {
            mesh.refine_uniformly(setup.refinement)
        }))
        .solve()?)
}
