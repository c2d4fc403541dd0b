//! The indices of even total degree, or those of odd. Terms couple only indices of different halves.

use std::sync::Arc;

use rayon::prelude::*;

use super::factored::Factored;
use crate::block::Block;
use crate::coupling::{Between, Vector};
use crate::lanes::vectorised;
use crate::parallel::PIECE;
use crate::solve::Factor;

/// How many indices on one mesh are substituted for at once.
const PANEL: usize = 16;

/// Its vectors have a column for each member, with all nodes in the solver's order.
pub(super) struct Half<'a>(pub Vec<Member<'a>>);

pub(super) struct Member<'a> {
    /// In the index set.
    pub place: usize,
    pub factored: &'a Factored,
    pub links: Vec<Link>,
}

/// An entry of some G_m with its block.
pub(super) struct Link {
    /// A member of the other half.
    pub from: usize,
    pub factor: f64,
    pub block: Arc<Between>,
    pub is_transposed: bool,
}

impl Half<'_> {
    pub fn zeros(&self) -> Vec<Block> {
        let zeros = |member: &Member| Block::zeros(member.factored.rows(), 1);
        self.0.iter().map(zeros).collect()
    }

    /// Calls `work` for each member and its column.
    pub fn map<T: Send>(&self, x: &[Block], work: impl Fn(&Member, &Block) -> T + Sync) -> Vec<T> {
        let members = self.0.par_iter().zip(x).with_max_len(1);
        members.map(|(member, x)| work(member, x)).collect()
    }

    /// −B x, for a vector of the other half.
    pub fn load_from(&self, other: &Half, x: &[Block]) -> Vec<Block> {
        let fluxes = other.map(x, |member, x| member.factored.unit_flux(x));
        let load = |member: &Member| member.factored.load_of(&member.moments(&fluxes));
        self.0.par_iter().with_max_len(1).map(load).collect()
    }

    /// Substitutes in each column with its mesh's factor, and clears the fixed rows.
    pub fn substitute(&self, x: &mut [Block], substitution: fn(&Factor, &mut Block)) {
        let (mut panels, mut rest) = (Vec::new(), x);
        for on_one_mesh in self.0.chunk_by(|a, b| std::ptr::eq(a.factored, b.factored)) {
            for members in on_one_mesh.chunks(PANEL) {
                let columns;
                (columns, rest) = rest.split_at_mut(members.len());
                panels.push((&members[0].factored.factor, columns));
            }
        }
        panels
            .into_par_iter()
            .with_max_len(1)
            .for_each(|(factor, columns)| {
                if let [only] = columns {
                    substitution(factor, only);
                } else {
                    let mut panel = Block::padded(factor.free(), columns.len());
                    panel.set_columns(columns);
                    substitution(factor, &mut panel);
                    for (k, column) in columns.iter_mut().enumerate() {
                        let own = panel.values.chunks_exact(panel.stride).map(|row| row[k]);
                        column
                            .values
                            .iter_mut()
                            .zip(own)
                            .for_each(|(out, own)| *out = own);
                    }
                }
                for column in columns {
                    column.values[factor.free()..].fill(0.0);
                }
            });
    }

    /// The vector whose columns follow each other in one.
    pub fn split(&self, joined: &Block) -> Vec<Block> {
        let mut rest = &joined.values[..];
        let next = |member: &Member| {
            let own;
            (own, rest) = rest.split_at(member.factored.rows());
            Block::column(own.to_vec())
        };
        self.0.iter().map(next).collect()
    }
}

impl Member<'_> {
    /// Axis by axis, from the other half's unit fluxes.
    fn moments(&self, fluxes: &[Vec<Vector>]) -> Vec<Vector> {
        let (axes, length) = (self.factored.level.axes(), self.factored.level.len());
        let mut moments = vec![[0.0; 2]; axes * length];
        for (axis, own) in moments.chunks_mut(length).enumerate() {
            let pieces = own.par_chunks_mut(PIECE / 2).enumerate();
            pieces.for_each(|(piece, out)| {
                vectorised(
                    #[inline(always)]
                    || {
                        for link in &self.links {
                            let (all, first) = (&fluxes[link.from], piece * PIECE / 2);
                            let x = &all[axis * all.len() / axes..][..all.len() / axes];
                            if link.is_transposed {
                                link.block.add_transposed(link.factor, x, first, out);
                            } else {
                                link.block.add_product(link.factor, x, first, out);
                            }
                        }
                    },
                )
            });
        }
        moments
    }
}
