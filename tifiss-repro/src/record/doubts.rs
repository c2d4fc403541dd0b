//! Warnings about numbers that look more accurate than they are.

use tifiss_core::{Datum, Iteration, Quadrature, TrueError, Unresolved};

use crate::experiment::Setup;
use crate::text::scientific;

/// No estimator is this far below the error of a problem that it resolves.
const UNDERESTIMATE: f64 = 5.0;
/// A jump of the coefficient by this factor can inflate the local estimate several times.
const JUMP: f64 = 1000.0;

/// The doubts about a run that ends with this iteration.
pub(super) fn of_last(setup: &Setup, last: &Iteration, error: Option<TrueError>) -> Vec<String> {
    let mut doubts = unresolved(setup, last);
    doubts.extend(misfit(setup, last).or_else(|| underestimate(last, error?)));
    doubts.extend(setup.averages_fluxes.then(|| jump(last)).flatten());
    doubts.extend(locking(last));
    doubts.extend(setup.rough_key.as_deref().map(roughness));
    doubts
}

fn roughness(key: &str) -> String {
    format!(
        "{key} may have a kink or a jump in the parameters, which a sparse grid can miss, so the parametric estimate is \
         unreliable; smooth it, or confirm the results by a run with other `nodes` or a far lower tolerance"
    )
}

fn locking(last: &Iteration) -> Option<String> {
    let (ratio, degree) = (
        last.solution().locking_ratio()?,
        last.solution().element().degree(),
    );
    Some(format!(
        "P{degree} locks in plane strain with a Poisson's ratio of {ratio}: the body is too stiff on all but very fine \
         meshes, and its stresses are unreliable; set `method.element: P4`, or a higher one"
    ))
}

fn jump(last: &Iteration) -> Option<String> {
    let (mesh, problem) = (last.solution().mesh(), last.solution().problem());
    let size = |triangle| {
        let [[a, _], [_, b]] = problem.diffusion_at(mesh.centroid(triangle), mesh.region(triangle));
        [a, b]
    };
    let sizes: Vec<_> = mesh.triangles().map(size).collect();
    let ratio = |edge| {
        let (left, right) = mesh.neighbours(edge);
        let (left, right) = (sizes[left.index()], sizes[right?.index()]);
        (0..2)
            .map(|k| (left[k] / right[k]).max(right[k] / left[k]))
            .reduce(f64::max)
    };
    let largest = mesh
        .edges()
        .filter_map(ratio)
        .reduce(f64::max)
        .filter(|&ratio| ratio >= JUMP)?;
    Some(format!(
        "the coefficient jumps by {}, which inflates the local estimate and misleads the marking; set `estimator: enriched`",
        scientific(largest, 0)
    ))
}

fn unresolved(setup: &Setup, last: &Iteration) -> Vec<String> {
    let remedy = |own: &Unresolved| match (own.datum, setup.quadrature) {
        (Datum::Term(_), _) => "start from a finer mesh, since new indices are judged on it",
        (_, Quadrature::Fixed) => "set `method.quadrature: adaptive`",
        _ => "even adaptive quadrature falls short, so let the coarse mesh follow the data",
    };
    match last.unresolved() {
        Ok(found) => found
            .iter()
            .map(|own| format!("{own}; {}", remedy(own)))
            .collect(),
        Err(error) => vec![format!("the data fail a check with a finer rule: {error}")],
    }
}

fn misfit(setup: &Setup, last: &Iteration) -> Option<String> {
    let [x, y] = setup.exact.as_ref()?.misfit(last.solution()).ok()??;
    Some(format!(
        "`problem.exact` does not fit the Dirichlet data at ({x}, {y}), so the column error is not the true error; \
         give the boundary the solution's values"
    ))
}

fn underestimate(last: &Iteration, error: TrueError) -> Option<String> {
    let dual_energy = last.dual_solution().map_or(1.0, |dual| dual.energy());
    let rounding =
        1e-9 * last.solution().energy() * dual_energy + 1e-12 * last.goal().unwrap_or(0.0).abs();
    (!error.is_unknown() && error.value > UNDERESTIMATE * last.estimate() + rounding).then(|| format!(
"the error {} is far above the estimate {}: either `problem.exact` does not fit the data, or the mesh \
             does not resolve them; check the source and the boundary data",
scientific(error.value, 1), scientific(last.estimate(), 1)))
}

/// The rows whose true error is not resolved.
#[derive(Default)]
pub(super) struct UncertainErrors {
    count: usize,
    /// The latest, with its number.
    latest: Option<(usize, TrueError)>,
}

impl UncertainErrors {
    pub fn note(&mut self, row: usize, error: Option<TrueError>) {
        if let Some(error) = error.filter(|error| !error.is_resolved()) {
            self.count += 1;
            self.latest = Some((row, error));
        }
    }

    pub fn warning(&self) -> Option<String> {
        let (row, error) = self.latest?;
        let [x, y] = error.worst;
        let extent = if error.is_unknown() {
            "has no correct digit, so its cell is empty".to_owned()
        } else {
            format!(
                "is {} ± {}",
                scientific(error.value, 2),
                scientific(error.uncertainty, 0)
            )
        };
        Some(format!(
            "the true error's integral is not resolved in {} row(s); in row {row}, the last of them, it {extent}. \
             Look for a curved jump or a singularity near ({x:.4}, {y:.4}), and let the coarse mesh follow it",
            self.count
        ))
    }
}
