//! Where a solve starts: at the last solution, carried over to the new mesh and index set.
//!
//! An iterative solver then needs fewer steps. A direct one solves for a small correction, so its rounding errors,
//! which grow with the condition number, are small too.

use rayon::prelude::*;

use super::numbering::Numbering;
use crate::block::Block;
use crate::element::Element;
use crate::mesh::{Bisection, Edge};
use crate::parallel::{self, PIECE};
use crate::solution::Solution;
use crate::space::Space;

/// A solution's values at the vertices of the next mesh; above degree 2, at all nodes if the mesh stays.
#[derive(Debug)]
pub(crate) struct Start {
    axes: Vec<Block>,
    offset: f64,
}

impl Start {
    /// From each axis's values at all nodes, less an offset.
    pub fn at_nodes(axes: Vec<Block>, offset: f64) -> Self {
        Self { axes, offset }
    }

    /// For the mesh that this bisection makes, or for the same mesh.
    pub fn new(solution: &Solution, bisection: Option<&Bisection>) -> Self {
        let carried = |axis| Self::carried(axis, bisection);
        Self {
            axes: solution.axes().iter().map(carried).collect(),
            offset: solution.offset,
        }
    }

    fn carried(solution: &Solution, bisection: Option<&Bisection>) -> Block {
        let (mesh, old) = (solution.mesh(), &solution.values);
        if bisection.is_none() && solution.element().degree() > 2 {
            return Block::clone(old);
        }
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
                Element::P2 => out.copy_from_slice(old.row(mesh.vertex_count() + edge)),
                _ => midway(old, mesh.side_ends(mesh.first_sides[edge]), out),
            });
        values
    }

    /// Fills `x`, whose rows are in the order of `numbering`. New indices stay zero.
    pub(super) fn fill(&self, space: &Space, numbering: &Numbering, offset: f64, x: &mut Block) {
        for axis in 0..self.axes.len() {
            self.fill_axis(axis, space, numbering, self.offset - offset, x);
        }
    }

    fn fill_axis(
        &self,
        axis: usize,
        space: &Space,
        numbering: &Numbering,
        shift: f64,
        x: &mut Block,
    ) {
        let (values, nodes) = (&self.axes[axis], space.nodes());
        let rows = &numbering.numbers[axis * nodes.count()..][..values.rows()];
        for (node, &row) in rows.iter().enumerate() {
            let out = x.row_mut(row as usize);
            out[..values.width].copy_from_slice(values.row(node));
            out[0] += shift;
        }
        if values.rows() == nodes.count() {
            return;
        }
        for (t, corners) in space.mesh.corners.iter().enumerate() {
            let [a, b, c] = corners.map(|vertex| values.row(vertex as usize));
            let rows = numbering.of(t)[axis..].iter().step_by(self.axes.len());
            for (&row, [s, t, u]) in rows.zip(space.element.nodes()).skip(3) {
                let out = x.row_mut(row as usize);
                for (k, out) in out[..values.width].iter_mut().enumerate() {
                    // Equal values must stay so to the last bit.
                    *out = if a[k] == b[k] && b[k] == c[k] {
                        a[k]
                    } else {
                        s * a[k] + t * b[k] + u * c[k]
                    };
                }
                out[0] += shift;
            }
        }
    }
}

#[inline(always)]
fn midway(values: &Block, [a, b]: [u32; 2], out: &mut [f64]) {
    out.iter_mut()
        .zip(values.row(a as usize).iter().zip(values.row(b as usize)))
        .for_each(|(out, (a, b))| *out = 0.5 * (a + b));
}
