//! The rows that an iteration adds to a run's tables.

use tifiss_core::mesh::Mesh;
use tifiss_core::random::IndexSet;
use tifiss_core::{Iteration, Result, Solution, Stress, TrueError};

use super::doubts;
use crate::archive::{STRESSES, VON_MISES};
use crate::experiment::Setup;
use crate::text::exact;

/// Cells by the names of their columns.
pub(super) type Row = Vec<(String, String)>;

/// What a run records of one iteration, beside its indices and its snapshot.
pub(super) struct Findings {
    pub results: Row,
    pub timings: Row,
    /// Doubts about this iteration's numbers. The manifest has those of the last iteration.
    pub warnings: Vec<String>,
    pub error: Option<TrueError>,
}

impl Findings {
    pub fn of(setup: &Setup, iteration: &Iteration) -> Result<Self> {
        let measure =
            |exact: &tifiss_core::Exact| exact.error(iteration.solution(), setup.goal.as_ref());
        let error = setup.exact.as_ref().map(measure).transpose()?;
        let warnings = match iteration.stopped() {
            Some(_) => doubts::of_last(setup, iteration, error),
            None => Vec::new(),
        };
        Ok(Self {
            results: results(setup, iteration, error)?,
            timings: timings(iteration),
            warnings,
            error,
        })
    }

    /// The same with a first column `seed`.
    pub fn under_seed(mut self, seed: u64) -> Self {
        for row in [&mut self.results, &mut self.timings] {
            row.insert(0, ("seed".into(), seed.to_string()));
        }
        self
    }
}

fn named<const N: usize>(cells: [(&str, String); N]) -> Row {
    cells.map(|(name, cell)| (name.into(), cell)).into()
}

/// A count of a solution's mesh, or its sum over the meshes of a multilevel one.
pub(super) fn total(solution: &Solution, count: fn(&Mesh) -> usize) -> usize {
    let counts = solution.components().map(|own| count(own.mesh()));
    counts
        .reduce(|a, b| a + b)
        .unwrap_or_else(|| count(solution.mesh()))
}

/// Each axis of a solution, with the ending of its columns' names.
pub(super) fn axes(solution: &Solution) -> impl Iterator<Item = (&'static str, &Solution)> {
    let suffixes = if solution.problem().is_elastic() {
        ["_x", "_y"]
    } else {
        [""; 2]
    };
    suffixes.into_iter().zip(solution.axes())
}

/// In the order of their [names](STRESSES).
pub(super) fn components(stress: Stress) -> [f64; 4] {
    [stress.xx, stress.yy, stress.xy, stress.zz]
}

/// The index set P: of polynomials, or in collocation of levels.
pub(super) fn indices(iteration: &Iteration) -> &IndexSet {
    match iteration.sparse_grid() {
        Some(grid) => &grid.levels,
        None => iteration.solution().indices(),
    }
}

fn results(setup: &Setup, iteration: &Iteration, error: Option<TrueError>) -> Result<Row> {
    let solution = iteration.solution();
    let (is_random, grid) = (solution.is_random(), iteration.sparse_grid());
    let indices = indices(iteration);
    let (elements, vertices) = match grid {
        Some(grid) => (grid.elements, grid.vertices),
        None => (
            total(solution, Mesh::triangle_count),
            total(solution, Mesh::vertex_count),
        ),
    };
    let mut row = named([
        ("iteration", iteration.number().to_string()),
        ("elements", elements.to_string()),
        ("vertices", vertices.to_string()),
        ("dofs", solution.dofs().to_string()),
        ("estimate", exact(iteration.estimate())),
        ("energy", exact(solution.energy())),
    ]);
    if let Some(dual) = iteration.dual_estimate() {
        row.extend(named([
            ("primal_estimate", exact(iteration.primal_estimate())),
            ("dual_estimate", exact(dual)),
        ]));
    }
    row.extend(iteration.goal().map(|goal| ("goal".into(), exact(goal))));
    if let Some(enclosure) = iteration.enclosure() {
        let quantity = iteration.goal().map_or("energy", |_| "goal");
        row.push((format!("{quantity}_lower"), exact(enclosure.lower)));
        row.push((format!("{quantity}_upper"), exact(enclosure.upper)));
    }
    row.extend(grid.map(|grid| ("points".into(), grid.points.len().to_string())));
    if is_random {
        row.extend(named([
            ("indices", indices.indices().len().to_string()),
            ("parameters", indices.parameters().to_string()),
            ("spatial_estimate", exact(iteration.spatial().value())),
            (
                "parametric_estimate",
                exact(iteration.parametric_estimate()),
            ),
        ]));
    }
    if let Some(grid) = grid {
        row.extend(named([
            ("spatial_indicator", exact(grid.spatial_indicator)),
            ("parametric_indicator", exact(grid.parametric_indicator)),
        ]));
    }
    for (k, &probe) in (1..).zip(&setup.probes) {
        for (suffix, axis) in axes(solution) {
            let (name, statistics) = (format!("probe_{k}{suffix}"), axis.statistics_at(probe)?);
            row.push((name.clone(), exact(statistics.mean)));
            row.extend(
                is_random.then(|| (format!("{name}_deviation"), exact(statistics.deviation))),
            );
        }
        if solution.problem().is_elastic() {
            let stress = solution.stress_at(probe)?;
            let cells = STRESSES
                .into_iter()
                .zip(components(stress))
                .chain([(VON_MISES, stress.von_mises())]);
            row.extend(cells.map(|(name, value)| (format!("probe_{k}_{name}"), exact(value))));
        }
    }
    if let Some(error) = error {
        let known = (!error.is_unknown()).then_some(error.value);
        row.extend(named(error_cells(iteration.estimate(), known)));
    }
    let dual_digest = iteration
        .dual_solution()
        .map_or(0, |dual| dual.digest().rotate_left(1));
    let digests = [
        ("mesh_digest", Some(solution.mesh_digest())),
        ("index_digest", is_random.then(|| indices.digest())),
        ("solution_digest", Some(solution.digest() ^ dual_digest)),
    ];
    row.extend(
        digests
            .into_iter()
            .filter_map(|(name, digest)| Some((name.into(), format!("{:016x}", digest?)))),
    );
    Ok(row)
}

fn timings(iteration: &Iteration) -> Row {
    let (timings, seconds) = (iteration.timings(), |time: std::time::Duration| {
        exact(time.as_micros() as f64 / 1e6)
    });
    let mut row = named([
        ("iteration", iteration.number().to_string()),
        ("solve", seconds(timings.solve)),
        ("estimate", seconds(timings.estimate)),
        ("mark", seconds(timings.mark)),
        ("refine", seconds(timings.refine)),
        ("solver_steps", iteration.solver_steps().to_string()),
    ]);
    row.extend((iteration.sparse_grid()).map(|grid| ("solves".into(), grid.solves.to_string())));
    row
}

/// A row for each index of a multilevel solution.
pub(super) fn levels(iteration: &Iteration) -> impl Iterator<Item = Row> {
    let solution = iteration.solution();
    let indices = solution
        .indices()
        .indices()
        .iter()
        .zip(iteration.spatial_by_index());
    solution
        .components()
        .zip(indices)
        .map(|(component, (index, estimate))| {
            named([
                ("iteration", iteration.number().to_string()),
                ("index", index.to_string()),
                ("elements", component.mesh().triangle_count().to_string()),
                ("dofs", component.dofs().to_string()),
                ("spatial_estimate", exact(estimate.value())),
            ])
        })
}

/// A row for each probe, axis and active parameter.
pub(super) fn sobol(setup: &Setup, iteration: &Iteration) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (probe, &at) in (1..).zip(&setup.probes) {
        for (suffix, axis) in axes(iteration.solution()) {
            let statistics = axis.statistics_at(at)?;
            let shares = statistics.first_order.iter().zip(&statistics.total);
            for (m, (&first_order, &total)) in (1..).zip(shares) {
                let mut row = named([
                    ("iteration", iteration.number().to_string()),
                    ("probe", format!("{probe}")),
                ]);
                row.extend(
                    suffix
                        .strip_prefix('_')
                        .map(|axis| ("axis".into(), axis.into())),
                );
                row.extend(named([
                    ("parameter", format!("{m}")),
                    ("first_order", exact(first_order)),
                    ("total", exact(total)),
                ]));
                rows.push(row);
            }
        }
    }
    Ok(rows)
}

/// The cells `error` and `effectivity`. They are empty where the error is unknown, and the second where it is 0.
pub(super) fn error_cells(estimate: f64, error: Option<f64>) -> [(&'static str, String); 2] {
    let cell = |value: Option<f64>| {
        value
            .filter(|value| value.is_finite())
            .map_or(String::new(), exact)
    };
    [
        ("error", cell(error)),
        ("effectivity", cell(error.map(|error| estimate / error))),
    ]
}
