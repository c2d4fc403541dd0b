//! Where a solve starts: at the last solution, carried over to the new mesh and index set.
//!
//! An iterative solver then needs fewer steps. A direct one solves for a small correction, so its rounding errors,
//! which grow with the condition number, are small too.

use rayon::prelude::*;

use super::{Block, Numbering, Space};
use crate::element::Element;
use crate::mesh::{Bisection, Edge};
use crate::parallel::{self, PIECE};
use crate::solution::Solution;

/// A solution's values at the vertices of the next mesh.
#[derive(Debug)]
pub(crate) struct Start {
    values: Block,
    offset: f64,
}

impl Start {
    /// For the mesh that this bisection makes, or for the same mesh.
    pub fn new(solution: &Solution, bisection: Option<&Bisection>) -> Self {
        let (mesh, old) = (solution.mesh(), &solution.values);
        let is_cut = |&edge: &usize| {
            bisection.is_some_and(|bisection| bisection.contains(Edge(edge as u32)))
        };
        let cut = parallel::pieces(mesh.edge_count(), |edges| {
            edges.filter(is_cut).collect::<Vec<_>>()
        })
        .concat();
        let mut values = Block::zeros(mesh.vertex_count() + cut.len(), old.width);
        let (kept, new) = values.values.split_at_mut(mesh.vertex_count() * old.width);
        kept.copy_from_slice(&old.values[..kept.len()]);
        new.par_chunks_mut(old.width)
            .zip(cut)
            .with_min_len(PIECE)
            .for_each(|(out, edge)| match solution.element() {
                Element::P1 => midway(old, mesh.side_ends(mesh.first_sides[edge]), out),
                Element::P2 => out.copy_from_slice(old.row(mesh.vertex_count() + edge)),
            });
        Self {
            values,
            offset: solution.offset,
        }
    }

    /// Fills `x`, whose rows are in the order of `numbering`. New indices stay zero.
    pub(super) fn fill(&self, space: &Space, numbering: &Numbering, offset: f64, x: &mut Block) {
        let (mesh, values) = (&space.mesh, &self.values);
        for (node, &row) in numbering.numbers.iter().enumerate() {
            let out = x.row_mut(row as usize);
            match node.checked_sub(mesh.vertex_count()) {
                None => midway(values, [node as u32; 2], out),
                Some(edge) => midway(values, mesh.side_ends(mesh.first_sides[edge]), out),
            }
            out[0] += self.offset - offset;
        }
    }
}

#[inline(always)]
fn midway(values: &Block, [a, b]: [u32; 2], out: &mut [f64]) {
    out.iter_mut()
        .zip(values.row(a as usize).iter().zip(values.row(b as usize)))
        .for_each(|(out, (a, b))| *out = 0.5 * (a + b));
}
