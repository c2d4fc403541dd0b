//! A snapshot's linear system, in Matrix Market files.

use tifiss_core::{Iteration, sprs};

use crate::archive::Snapshot;
use crate::compare::TOLERANCE;
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::text::push_exact;

/// The assembled matrix takes far more memory than the solver, which never forms it.
const MOST_UNKNOWNS: f64 = 5e6;

/// The system K x = b that a snapshot solves, over its unknowns, as the names and texts of Matrix Market files:
/// `matrix.mtx`, `load.mtx`, `solution.mtx`, and `nodes.mtx` with each unknown's x and y.
///
/// An archive holds no matrices, so the run is repeated as far as the snapshot. It is an error if that gives another
/// mesh or another solution.
pub fn matrix_market(snapshot: &Snapshot) -> Result<Vec<(&'static str, String)>> {
    let (run, number) = (&snapshot.run, snapshot.iteration());
    let refuse = |reason: &str| Error::input(run, format!("iteration {number} {reason}"));
    if run.iterations().has("points") {
        return Err(refuse(
            "has a system for each point of its collocation; export a deterministic run, with numbers for y1, y2, ...",
        ));
    }
    if snapshot.index.is_some() {
        return Err(refuse(
            "has one system for all its indices; leave the index out",
        ));
    }
    match run.iterations().number(number.wrapping_sub(1), "dofs") {
        Some(0.0) => {
            return Err(refuse(
                "has no unknowns, and so no system; export a later one",
            ));
        }
        Some(dofs) if dofs > MOST_UNKNOWNS => {
            return Err(refuse(&format!(
                "has {dofs} unknowns, and at most {MOST_UNKNOWNS} are assembled; export an earlier one"
            )));
        }
        _ => {}
    }
    let experiment = Experiment::of_run(run)?;
    let (adaptive, stop) = experiment.adaptive()?;
    let iteration = adaptive
        .iterations(stop)
        .nth(number.saturating_sub(1))
        .transpose()
        .map_err(|error| experiment.locate(error))?;
    let Some(iteration) = iteration.filter(|iteration| is_that_of(snapshot, iteration)) else {
        return Err(refuse(
            "comes out otherwise with this code, so its system would not be the snapshot's; \
             `verify` says what differs, and a new `run` can be exported",
        ));
    };
    let system = iteration
        .solution()
        .system()
        .map_err(|error| experiment.locate(error))?;
    let mut matrix = Vec::new();
    sprs::io::write_matrix_market_to_bufwrite(&mut matrix, &system.matrix)
        .expect("memory takes any text");
    let places = system.nodes.iter().cycle().take(system.load.len());
    let coordinates = [0, 1].map(|k| places.clone().map(|place| place[k]).collect());
    Ok(vec![
        (
            "matrix.mtx",
            String::from_utf8(matrix).expect("it is ASCII"),
        ),
        ("load.mtx", dense(&[system.load])),
        ("solution.mtx", dense(&[system.solution])),
        ("nodes.mtx", dense(&coordinates)),
    ])
}

/// Whether the iteration has the snapshot's mesh and index set, and its fields but for rounding.
fn is_that_of(snapshot: &Snapshot, iteration: &Iteration) -> bool {
    let (solution, table) = (iteration.solution(), snapshot.run.iterations());
    let mesh = solution.mesh();
    let has_digest = |column: &str, digest: u64| {
        table.cell(snapshot.iteration() - 1, column) == Some(&format!("{digest:016x}"))
    };
    let has_field = |name: &str, values: Vec<f64>| {
        snapshot.field(name).is_ok_and(|kept| {
            let size = kept.iter().fold(0.0, |size, own| own.abs().max(size));
            let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= TOLERANCE * size;
            kept.len() == values.len() && kept.iter().zip(&values).all(is_close)
        })
    };
    let is_elastic = solution.problem().is_elastic();
    let has_fields = solution
        .axes()
        .iter()
        .zip(["_x", "_y"])
        .all(|(axis, suffix)| {
            let suffix = if is_elastic { suffix } else { "" };
            let (means, variances) = mesh
                .vertices()
                .map(|vertex| (axis.mean(vertex), axis.variance(vertex)))
                .unzip();
            has_field(&format!("displacement{suffix}"), means)
                && (!solution.is_random() || has_field(&format!("variance{suffix}"), variances))
        });
    let has_indices =
        !solution.is_random() || has_digest("index_digest", solution.indices().digest());
    has_indices && has_digest("mesh_digest", solution.mesh_digest()) && has_fields
}

/// The `array` form, which sprs does not write.
fn dense(columns: &[Vec<f64>]) -> String {
    let mut text = format!(
        "%%MatrixMarket matrix array real general\n{} {}\n",
        columns[0].len(),
        columns.len()
    );
    for &value in columns.iter().flatten() {
        push_exact(&mut text, value);
        text.push('\n');
    }
    text
}
