//! Deterministic problems on one mesh that differ only in their data, with what they share computed once.

use std::sync::Arc;

use super::direct::Direct;
use super::product::Product;
use super::system::System;
use super::{Factor, Imprecise, Numbering, Start, read_off};
use crate::assemble::Operator;
use crate::error::Result;
use crate::problem::{Pair, Problem};
use crate::solution::Solution;
use crate::space::Space;

/// What is the same for all members of a [`Family`], beside the kinds and places of their boundary conditions.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shared {
    pub matrix: bool,
    pub load: bool,
}

pub(crate) struct Family {
    pub space: Arc<Space>,
    numbering: Numbering,
    matrix: Option<(Operator, Factor)>,
    load: Option<Vec<f64>>,
}

impl Family {
    /// The family that this problem belongs to.
    pub fn new(space: Arc<Space>, member: &Problem, shared: Shared) -> Result<Self> {
        let (numbering, load) = rayon::join(
            || Numbering::of_space(&space, member),
            || shared.load.then(|| space.load(member)).transpose(),
        );
        let mut family = Self {
            space,
            numbering,
            matrix: None,
            load: load?,
        };
        if shared.matrix {
            family.matrix = Some(family.factorise(member)?);
        }
        Ok(family)
    }

    fn factorise(&self, member: &Problem) -> Result<(Operator, Factor)> {
        let operator = self.space.assembler().operator(member, &[], 0)?;
        let factor = Factor::new(&self.numbering, &operator.matrices())
            .map_err(|Imprecise| member.too_much_contrast(&self.space.mesh))?;
        Ok((operator, factor))
    }

    /// A factorisation that is the member's own does not outlive this call.
    pub fn solve(&self, member: &Arc<Problem>, start: Option<Start>) -> Result<Solution> {
        let (space, numbering) = (&self.space, &self.numbering);
        let (operator, factor) = match &self.matrix {
            Some(shared) => shared,
            None => &self.factorise(member)?,
        };
        let load = match &self.load {
            Some(shared) => shared,
            None => &space.load(member)?,
        };
        let direct = Direct(Product {
            numbering,
            matrices: &operator.matrices(),
        });
        let system = System::with_load(space, numbering, member, start, load)?;
        let residual = direct.residual(&system);
        let system = (direct.solve(factor, system, residual))
            .map_err(|Imprecise| member.too_much_contrast(&space.mesh))?;
        let (problems, systems) = (Pair::alone(member.clone()), Pair::alone(system));
        Ok(read_off(space, numbering, &problems, &systems)?
            .solutions
            .primal)
    }
}
