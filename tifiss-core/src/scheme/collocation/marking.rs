//! Marks edges or indices, and chooses between the two.

use super::sample::Sample;
use crate::error::Result;
use crate::mark::{Indicators, Order, Positions, marked_by, marked_unsquared};
use crate::mesh::{Bisection, Edge};
use crate::random::MultiIndex;
use crate::scheme::marking::edge_of;
use crate::scheme::{Collocated, Method, Outcome};

/// The indicators choose, unless the part of the estimate that they would lower is this many times below the other.
/// They are in different norms, so a coefficient far from 1 would have them lower one part for ever.
const LOPSIDED: f64 = 10.0;

/// Whether the mesh is to be refined, and not the index set.
pub(super) fn prefers_mesh(outcome: &Outcome, collocated: &Collocated) -> bool {
    let primal = &outcome.problems.primal;
    let (spatial, parametric) = (primal.spatial.value(), primal.parametric_estimate());
    if collocated.is_blind || parametric > LOPSIDED * spatial {
        return false;
    }
    spatial > LOPSIDED * parametric
        || collocated.grid.spatial_indicator >= collocated.grid.parametric_indicator
}

/// The marked places of the margin, largest indicator first.
pub(super) fn indices(method: &Method, indicators: &[f64], iteration: usize) -> Result<Vec<usize>> {
    let order = Order {
        ties: method.ties,
        iteration,
        positions: Positions::None,
    };
    let squares = indicators;
    let mut marked = marked_unsquared(&*method.parametric_marker, &Indicators { squares, order })?;
    // Rounded, so that equal indicators keep their lexicographic order.
    marked.sort_by_key(|&k| std::cmp::Reverse(indicators[k].to_bits() >> 36));
    Ok(marked)
}

/// The places of the margin that have the lowest total level. Adding them over and over reaches every index.
pub(super) fn lowest_indices(margin: &[MultiIndex]) -> Vec<usize> {
    let total = |index: &MultiIndex| index.support().map(|own| own.1).sum::<usize>();
    let lowest = margin.iter().map(total).min();
    (0..margin.len())
        .filter(|&k| Some(total(&margin[k])) == lowest)
        .collect()
}

/// What a point marks as a deterministic problem.
pub(super) fn edges(method: &Method, sample: &Sample, iteration: usize) -> Result<Vec<Edge>> {
    let (mesh, estimate) = (sample.solution().mesh(), sample.spatial());
    if estimate.value() == 0.0 {
        return Ok(Vec::new());
    }
    let indicators = Indicators {
        squares: estimate.squares(),
        order: Order {
            ties: method.ties,
            iteration,
            positions: Positions::On(mesh, estimate.entities()),
        },
    };
    let marked = marked_by(&*method.chosen_marker(), &indicators)?.into_iter();
    Ok(marked
        .map(|k| edge_of(mesh, estimate.entities(), k))
        .collect())
}

/// What each point bisects of its own mesh. The indicators of all, times their ‖L_z‖, are marked in one list.
pub(super) fn across_meshes(
    method: &Method,
    samples: &[Sample],
    lagrange_norms: &[f64],
    iteration: usize,
) -> Result<Vec<Option<Bisection>>> {
    let mut places = Vec::from_iter(0..samples.len());
    places.sort_by(|&a, &b| {
        let order = samples[a].parameters.partial_cmp(&samples[b].parameters);
        order.expect("nodes are numbers")
    });
    let (mut list, mut meshes) = (Vec::new(), Vec::new());
    for &place in &places {
        let squares = samples[place].spatial().squares();
        list.extend(squares.iter().map(|own| own.sqrt() * lagrange_norms[place]));
        meshes.push((list.len(), &*samples[place].space.mesh));
    }
    let entities = samples[0].spatial().entities();
    let indicators = Indicators {
        squares: &list,
        order: Order {
            ties: method.ties,
            iteration,
            positions: Positions::OnMany(&meshes, entities),
        },
    };
    let marked = marked_unsquared(&*method.chosen_marker(), &indicators)?;

    let (mut bisections, mut start) = (vec![None; samples.len()], 0);
    for (place, &(end, mesh)) in places.into_iter().zip(&meshes) {
        let [from, to] = [start, end].map(|bound| marked.partition_point(|&own| own < bound));
        let edges = marked[from..to]
            .iter()
            .map(|own| edge_of(mesh, entities, own - start));
        bisections[place] = (from < to).then(|| mesh.closure(edges));
        start = end;
    }
    Ok(bisections)
}
