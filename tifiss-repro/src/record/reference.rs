//! The reference solution, and the true errors that it stands in for.

use tifiss_core::estimate::Local;
use tifiss_core::{Element, Iteration, Solution, Stop};

use super::error_cells;
use crate::error::Result;
use crate::experiment::{Experiment, Setup, element};
use crate::table::Table;
use crate::text::exact;

/// Solves for the reference, adds the errors to `iterations`, and returns the table that describes it.
pub(super) fn solve(
    experiment: &Experiment,
    setup: &Setup,
    last: &Iteration,
    iterations: &mut Table,
) -> Result<Table> {
    let (solution, goal) = reference(experiment, setup, last)?;
    for row in 0..iterations.rows().len() {
        let number = |column: &str| iterations.number(row, column).unwrap_or_default();
        let error = match goal {
            Some(goal) => Some((goal - number("goal")).abs()),
            None => Some(
                (solution.energy() - number("energy")) * (solution.energy() + number("energy")),
            )
            .filter(|&square| square > 0.0)
            .map(f64::sqrt),
        };
        error_cells(number("estimate"), error)
            .into_iter()
            .for_each(|(column, cell)| iterations.set(row, column, cell));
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
    setup: &Setup,
    last: &Iteration,
) -> Result<(Solution, Option<f64>)> {
    let (settings, limits) = (&experiment.settings, setup.stop.limits());
    let too_large = || {
        settings.error(
            "reference",
            "the reference would pass the run's limits; make it smaller, or raise `limits`",
        )
    };
    let element = element(settings.word("reference.element"));
    let mut adaptive = setup.adaptive.clone().element(element);
    if let Some(tolerance) = settings.number("reference.tolerance") {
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

    let (solution, refinements) = (
        last.solution(),
        settings.count("reference.refinements").unwrap_or_default(),
    );
    let indices = solution
        .indices()
        .with(match settings.word("reference.indices") {
            "marked" => last.marked_indices().to_vec(),
            "detail" => last
                .parametric_indicators()
                .map(|entry| entry.0.clone())
                .collect(),
            _ => Vec::new(),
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
