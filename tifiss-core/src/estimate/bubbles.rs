//! The corrections that the bubbles inside each triangle ask for, and then those of each edge.

use super::{Entities, Estimate};
use crate::assemble::below;
use crate::element::{Basis, Batch};
use crate::lanes::Lanes;
use crate::mesh::Mesh;
use crate::parallel;

/// The bubbles on a triangle's sides.
pub(super) const OUTER: usize = 6;

/// Eliminates all but the first `outer` of `size` functions, and returns the energy of their own correction.
///
/// `values` has the matrix below its diagonal, the diagonal, and then a residual for each index.
#[inline(always)]
pub(super) fn eliminate_inner(values: &mut [Lanes], size: usize, outer: usize) -> Lanes {
    let (lower, rest) = values.split_at_mut(below(size, 0));
    let (diagonal, residuals) = rest.split_at_mut(size);
    let mut energy = Lanes::ZERO;
    for k in (outer..size).rev() {
        let ((earlier, row), inverse) = (
            lower.split_at_mut(below(k, 0)),
            Lanes::splat(1.0) / diagonal[k],
        );
        for i in 0..k {
            let factor = row[i] * inverse;
            for j in 0..i {
                earlier[below(i, j)] -= factor * row[j];
            }
            diagonal[i] -= factor * row[i];
        }
        for residual in residuals.chunks_exact_mut(size) {
            let solved = residual[k] * inverse;
            energy += solved * residual[k];
            for i in 0..k {
                residual[i] -= solved * row[i];
            }
        }
    }
    energy
}

/// Those of a side's two bubbles. A side that runs against its edge changes the sign of the one whose degree is odd.
#[inline(always)]
pub(super) fn signs(mesh: &Mesh, bubbles: Basis, batch: &Batch, side: usize) -> [Lanes; 2] {
    let mut signs = [Lanes::splat(1.0); 2];
    signs[bubbles.degree() % 2] = Lanes::from_fn(|lane| {
        if mesh.is_first((3 * batch.triangles[lane] + side) as u32) {
            1.0
        } else {
            -1.0
        }
    });
    signs
}

/// The triangles of an edge, each with its side there.
#[inline(always)]
pub(super) fn sides(mesh: &Mesh, edge: usize) -> impl Iterator<Item = (usize, usize)> {
    let first = mesh.first_sides[edge];
    std::iter::once(first)
        .chain(mesh.twin(first))
        .map(|side| (side as usize / 3, side as usize % 3))
}

/// The estimate whose square sums these energies.
pub(super) fn shared_out(
    mesh: &Mesh,
    entities: Entities,
    inside: impl Fn(usize) -> f64 + Sync,
    on_edge: impl Fn(usize) -> f64 + Sync,
) -> Estimate {
    let squares = match entities {
        Entities::Edges => parallel::collect(mesh.edge_count(), |edge| {
            on_edge(edge) + sides(mesh, edge).map(|(t, _)| inside(t) / 3.0).sum::<f64>()
        }),
        Entities::Elements => {
            let shares = parallel::collect(mesh.edge_count(), |edge| {
                on_edge(edge) / sides(mesh, edge).count() as f64
            });
            parallel::collect(mesh.triangle_count(), |t| {
                inside(t)
                    + mesh.edges[t]
                        .iter()
                        .map(|&edge| shares[edge as usize])
                        .sum::<f64>()
            })
        }
    };
    Estimate::new(entities, squares)
}
