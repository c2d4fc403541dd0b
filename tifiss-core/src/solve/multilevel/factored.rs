//! K₀ on one mesh, which all indices on that mesh share.

use std::sync::Arc;

use crate::assemble::Operator;
use crate::block::Block;
use crate::coupling::{Level, Terms, Vector};
use crate::error::Result;
use crate::mesh::Leaves;
use crate::problem::Problem;
use crate::solve::direct::Direct;
use crate::solve::product::Product;
use crate::solve::{Factor, Imprecise, Numbering, assemble};
use crate::space::Space;

pub(crate) struct Factored {
    pub level: Arc<Level>,
    pub(super) numbering: Numbering,
    operator: Operator,
    pub(super) factor: Factor,
}

impl Factored {
    /// For the element of a space, on another mesh.
    pub fn new(
        space: &Space,
        problem: &Problem,
        leaves: &Arc<Leaves>,
        terms: &Terms,
    ) -> Result<Self> {
        let refusal = |Imprecise| problem.too_much_contrast(&leaves.mesh);
        let factorise = || {
            let (numbering, operator) = assemble(&space.of_one_index(&leaves.mesh), problem, &[])?;
            let factor = Factor::new(&numbering, &operator.matrices()).map_err(refusal)?;
            Result::Ok((numbering, operator, factor))
        };
        let (factorised, level) = rayon::join(factorise, || {
            Level::new(leaves.clone(), space.element, problem, terms)
        });
        let (numbering, operator, factor) = factorised?;
        let factored = Self {
            level: Arc::new(level?),
            numbering,
            operator,
            factor,
        };
        factored
            .product(|product| Direct(product).check_preconditioner(&factored.factor))
            .map_err(refusal)?;
        Ok(factored)
    }

    pub(super) fn product<T>(&self, work: impl FnOnce(Product) -> T) -> T {
        work(Product {
            numbering: &self.numbering,
            matrices: &self.operator.matrices(),
        })
    }

    pub fn free(&self) -> usize {
        self.numbering.free
    }

    /// The number of unknowns. The free ones come first in the solver's order.
    pub(super) fn rows(&self) -> usize {
        self.numbering.numbers.len()
    }

    /// Of a function in the solver's order.
    pub(super) fn unit_flux(&self, x: &Block) -> Vec<Vector> {
        self.level
            .unit_flux(|t, i| x.values[self.numbering.of(t)[i] as usize])
    }

    /// The load −∫ q·∇φ of a flux with these moments, in the solver's order.
    pub(super) fn load_of(&self, moments: &[Vector]) -> Block {
        let mut load = vec![0.0; self.rows()];
        self.level.test(moments, |t, i, part| {
            load[self.numbering.of(t)[i] as usize] -= part
        });
        Block::column(load)
    }
}
