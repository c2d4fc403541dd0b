//! Marks the edges of one mesh, and chooses between them and the marked indices.

use crate::error::Result;
use crate::mark::Positions;
use crate::mesh::{Bisection, Edge, Mesh};
use crate::scheme::marking::{Rules, edge_of, nothing_marked};

/// What grows next.
pub(crate) enum Marked {
    Edges(Bisection),
    /// Those that the outcome has marked.
    Indices,
}

pub(super) fn choose(rules: &Rules, mesh: &Mesh) -> Result<Marked> {
    let edges = edges(rules, mesh)?;
    let has_indices = !rules.outcome.marked_indices.is_empty();
    match (!edges.is_empty()).then(|| mesh.closure(edges)) {
        Some(bisection)
            if has_indices
                && rules.prefers_indices(|own| own.spatial.bisected_square(mesh, &bisection)) =>
        {
            Ok(Marked::Indices)
        }
        Some(bisection) => Ok(Marked::Edges(bisection)),
        None if has_indices => Ok(Marked::Indices),
        None => Err(nothing_marked()),
    }
}

fn edges(rules: &Rules, mesh: &Mesh) -> Result<Vec<Edge>> {
    let (problems, mut edges) = (&rules.outcome.problems, Vec::new());
    if rules.marks_inside() {
        let entities = problems.primal.spatial.entities();
        let marked = rules.mark(
            &*rules.method.chosen_marker(),
            Positions::On(mesh, entities),
            problems.as_ref().map(|own| own.spatial.squares()),
        )?;
        edges.extend(
            marked
                .into_iter()
                .map(|place| edge_of(mesh, entities, place)),
        );
    }
    edges.extend(rules.on_boundary(mesh)?);
    Ok(edges)
}
