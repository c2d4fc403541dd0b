//! The reference solution, and the true errors that it stands in for.

use tifiss_core::estimate::{Enriched, Local};
use tifiss_core::mesh::Mesh;
use tifiss_core::{Adaptive, Element, Iteration, Solution, Stop};

use super::row::{error_cells, total};
use crate::error::Result;
use crate::experiment::sections::{Estimator, Reference, ReferenceIndices};
use crate::experiment::{Experiment, Setup};
use crate::table::Table;
use crate::text::{exact, scientific};

/// A difference of squared energies has no two correct digits below this share of them.
const ROUNDING: f64 = 1e-13;
/// A reference's own estimate should be below this share of the last error that it measures.
const CLEARLY_BETTER: f64 = 0.5;

/// What a reference adds to a run, beside the errors.
pub(super) struct Report {
    pub table: Table,
    pub warnings: Vec<String>,
}

struct Solved {
    solution: Solution,
    goal: Option<f64>,
    /// One solve with P1 or P2 has none. The paper's are so large that it would cost too much.
    estimate: Option<f64>,
}

impl From<Iteration> for Solved {
    fn from(last: Iteration) -> Self {
        Self {
            solution: last.solution().clone(),
            goal: last.goal(),
            estimate: Some(last.estimate()),
        }
    }
}

/// Solves for the reference, and adds the errors to `iterations`.
pub(super) fn solve(
    experiment: &Experiment,
    wanted: &Reference,
    setup: &Setup,
    last: &Iteration,
    iterations: &mut Table,
) -> Result<Report> {
    let Solved {
        solution,
        goal,
        estimate,
    } = reference(experiment, wanted, setup, last)?;
    let (energy, mut errors) = (solution.energy(), Vec::new());
    for row in 0..iterations.rows().len() {
        let number = |column: &str| iterations.number(row, column).unwrap_or(f64::NAN);
        let error = match goal {
            Some(goal) => Some((goal - number("goal")).abs()),
            None => {
                let square = (energy - number("energy")) * (energy + number("energy"));
                (square > ROUNDING * energy * energy).then(|| square.sqrt())
            }
        };
        for (column, cell) in error_cells(number("estimate"), error) {
            iterations.set(row, column, cell);
        }
        errors.push(error);
    }
    let mut table = Table::default();
    let cells = [
        (
            "elements",
            total(&solution, Mesh::triangle_count).to_string(),
        ),
        ("dofs", solution.dofs().to_string()),
        ("indices", solution.indices().indices().len().to_string()),
        ("energy", exact(solution.energy())),
    ];
    table.push_named(
        cells
            .into_iter()
            .chain(goal.map(|goal| ("goal", exact(goal)))),
    );
    let warnings = Vec::from_iter(doubt(&errors, estimate, energy));
    Ok(Report { table, warnings })
}

/// Why the last errors are less good than they look, given the reference's estimate and energy.
fn doubt(errors: &[Option<f64>], estimate: Option<f64>, energy: f64) -> Option<String> {
    let Some(last) = *errors.last()? else {
        return Some(format!(
            "the column error is empty in {} row(s), whose energy the reference does not exceed by more than rounding; \
             energies show errors above {} only, and only if the reference is better than the run",
            errors.iter().filter(|error| error.is_none()).count(),
            scientific(ROUNDING.sqrt() * energy, 0)
        ));
    };
    let estimate = estimate.filter(|&estimate| estimate > CLEARLY_BETTER * last)?;
    Some(format!(
        "the reference is not clearly better than the run, so the last errors are unreliable: its own estimate is {}, \
         and the last error {}; give it a `tolerance` well below that error",
        scientific(estimate, 1),
        scientific(last, 1)
    ))
}

/// The run's method with the reference's element, and an estimator that suits it.
fn method(experiment: &Experiment, element: Element, setup: &Setup) -> Adaptive {
    let adaptive = setup.adaptive.clone().element(element);
    match element.degree() {
        _ if matches!(
            experiment.settings.method.estimator,
            Estimator::Enriched | Estimator::Equilibrated
        ) =>
        {
            adaptive
        }
        1 => adaptive,
        2 => adaptive.estimator(Local::default()),
        _ => adaptive.estimator(Enriched::on_edges()),
    }
}

fn reference(
    experiment: &Experiment,
    wanted: &Reference,
    setup: &Setup,
    last: &Iteration,
) -> Result<Solved> {
    let limits = setup.stop.limits();
    let too_large = || {
        experiment.places.error(
            "reference",
            "the reference would pass the run's limits; make it smaller, or raise `limits`",
        )
    };
    let degree = wanted.element.degree();
    let mut adaptive = method(experiment, wanted.element, setup);
    if let Some(tolerance) = wanted.tolerance {
        let last = adaptive.run(Stop::at_tolerance(tolerance).within(limits))?;
        let is_reached = last.stopped().is_some_and(tifiss_core::Reason::is_success);
        return is_reached.then(|| last.into()).ok_or_else(too_large);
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
    // Each refinement about quadruples the nodes.
    let nodes = (total(solution, Mesh::vertex_count) * degree * degree) << (2 * refinements);
    let (count, smallest) = (
        indices.indices().len(),
        solution
            .components()
            .map(|own| own.mesh().vertex_count())
            .min(),
    );
    let dofs = match smallest {
        None => nodes.saturating_mul(count),
        Some(vertices) => {
            let added = count - solution.components().len();
            nodes + ((added * vertices * degree * degree) << (2 * refinements))
        }
    };
    if nodes > limits.spatial_dofs || dofs > limits.dofs {
        return Err(too_large());
    }
    if let Some(random) = solution.random() {
        adaptive = adaptive.random(random.clone().start(indices)?);
    }
    let adaptive = match smallest {
        Some(_) => adaptive.meshes_of(solution, refinements)?,
        None => adaptive.mesh((0..refinements).fold(solution.mesh().clone(), |mesh, _| {
            mesh.refine_uniformly(setup.refinement)
        })),
    };
    if degree > 2 {
        return Ok(adaptive
            .run(Stop::after_iterations(1).within(limits))?
            .into());
    }
    let (solution, goal) = adaptive.solve()?;
    Ok(Solved {
        solution,
        goal,
        estimate: None,
    })
}
