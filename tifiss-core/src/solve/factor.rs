//! The Cholesky factor of a matrix that is given triangle by triangle.

use super::cholesky::{Elements, Task};
use super::condense::Interiors;
use super::numbering::Numbering;
use super::pivots::Imprecise;
use crate::assemble::Matrices;
use crate::block::Block;

/// L in K = L Lᵀ: the columns of the unknowns inside the triangles, if there are any, and then those of the tree.
pub(crate) struct Factor {
    interiors: Option<Interiors>,
    pub(super) root: Task,
}

impl Factor {
    /// Factorises the matrix on the free nodes.
    pub fn new(numbering: &Numbering, matrices: &Matrices) -> Result<Self, Imprecise> {
        if numbering.interior == 0 {
            let root = Task::factorise(numbering, Elements::Whole(matrices))?;
            return Ok(Self {
                interiors: None,
                root,
            });
        }
        let (interiors, condensed) = Interiors::new(numbering, matrices)?;
        let root = Task::factorise(numbering, Elements::Condensed(&condensed))?;
        Ok(Self {
            interiors: Some(interiors),
            root,
        })
    }

    /// The number of rows.
    pub fn free(&self) -> usize {
        self.root.own.end
    }

    /// The largest pivot over the smallest.
    pub fn pivot_ratio(&self) -> f64 {
        match &self.interiors {
            Some(interiors) => self.root.pivots().union(interiors.pivots).ratio(),
            None => self.root.pivots().ratio(),
        }
    }

    /// x ← K⁻¹x, on the free rows.
    pub fn solve(&self, x: &mut Block) {
        self.solve_lower(x);
        self.solve_upper(x);
    }

    /// x ← L⁻ᵀx, on the free rows.
    pub fn solve_upper(&self, x: &mut Block) {
        let free = &mut x.values[..self.free() * x.stride];
        self.root.backward(free, x.stride, &[]);
        if let Some(interiors) = &self.interiors {
            interiors.backward(free, x.stride);
        }
    }

    /// x ← L⁻¹x, on the free rows.
    pub fn solve_lower(&self, x: &mut Block) {
        let free = &mut x.values[..self.free() * x.stride];
        if let Some(interiors) = &self.interiors {
            interiors.forward(free, x.stride);
        }
        self.root.forward(free, x.stride);
    }
}
