//! The order of the unknowns, read off the solver's tree.
//!
//! A node is eliminated in the smallest subtree that holds all its triangles. Unknowns are numbered in the order of
//! elimination, and fixed nodes come last.

use std::ops::Range;

use rayon::prelude::*;

use super::dissection::dissect;
use super::tree::Tree;
use crate::mesh::Mesh;
use crate::parallel::{self, PIECE};

const FIXED: u32 = u32::MAX;

pub(crate) struct Numbering {
    /// The number of nodes of a triangle.
    pub size: usize,
    /// The number of nodes that are not fixed.
    pub free: usize,
    /// Each node's number.
    pub numbers: Vec<u32>,
    of_triangles: Vec<u32>,
    pub(super) tree: Tree,
    /// The first unknown that each cell eliminates, and then the total.
    pivots: Vec<u32>,
}

impl Numbering {
    /// Numbers `count` nodes, of which each triangle has `size`, given by `node(triangle, i)`.
    pub fn new(
        mesh: &Mesh,
        size: usize,
        count: usize,
        node: impl Fn(usize, usize) -> usize + Sync,
        fixed: impl IntoIterator<Item = usize>,
    ) -> Self {
        let nodes = || {
            let mut nodes = vec![0; size * mesh.triangle_count()];
            let triangles = nodes.par_chunks_mut(size).with_min_len(PIECE).enumerate();
            triangles.for_each(|(t, out)| (0..size).for_each(|i| out[i] = node(t, i) as u32));
            nodes
        };
        let (tree, mut of_triangles) = rayon::join(|| dissect(mesh, size), nodes);
        let nodes_of = |leaf: usize| {
            let triangles = tree.triangles(leaf);
            &of_triangles[size * triangles.start..size * triangles.end]
        };

        // Order of first appearance follows each separator, so a cell's share of one is a run of numbers.
        let first_appearances = || {
            let (mut seen, mut order) = (vec![false; count], vec![(0, 0); count + 1]);
            let mut next = 0;
            for leaf in tree.leaves() {
                for &node in nodes_of(leaf) {
                    order[next] = (node, leaf as u32);
                    next += usize::from(!std::mem::replace(&mut seen[node as usize], true));
                }
            }
            order.truncate(count);
            order
        };
        let last_leaves = || {
            let mut last = vec![0; count];
            for leaf in tree.leaves() {
                for &node in nodes_of(leaf) {
                    last[node as usize] = leaf as u32;
                }
            }
            last
        };
        let (mut owners, mut numbers) = rayon::join(first_appearances, last_leaves);
        fixed.into_iter().for_each(|node| numbers[node] = FIXED);
        owners
            .par_iter_mut()
            .with_min_len(PIECE)
            .for_each(|(node, owner)| match numbers[*node as usize] {
                FIXED => *owner = tree.len() as u32,
                last => {
                    while *owner < last {
                        *owner = tree.parent(*owner as usize) as u32;
                    }
                }
            });

        let mut counts = vec![0; tree.len() + 1];
        owners
            .iter()
            .for_each(|&(_, owner)| counts[owner as usize] += 1);
        let pivots = parallel::offsets(tree.len(), |cell| counts[cell]);
        counts.copy_from_slice(&pivots);
        for (node, owner) in owners {
            numbers[node as usize] = counts[owner as usize];
            counts[owner as usize] += 1;
        }

        of_triangles
            .par_iter_mut()
            .with_min_len(4 * PIECE)
            .for_each(|node| *node = numbers[*node as usize]);
        Self {
            size,
            free: pivots[tree.len()] as usize,
            numbers,
            of_triangles,
            tree,
            pivots,
        }
    }

    /// Values by node, in the order of their numbers.
    pub fn reordered(&self, values: &[f64]) -> Vec<f64> {
        let mut reordered = vec![0.0; values.len()];
        for (&number, &value) in self.numbers.iter().zip(values) {
            reordered[number as usize] = value;
        }
        reordered
    }

    pub fn triangle_count(&self) -> usize {
        self.of_triangles.len() / self.size
    }

    /// The numbers of a triangle's nodes.
    #[inline(always)]
    pub fn of(&self, triangle: usize) -> &[u32] {
        &self.of_triangles[triangle * self.size..][..self.size]
    }

    /// The unknowns that these cells eliminate.
    pub(super) fn pivots(&self, cells: Range<usize>) -> Range<usize> {
        self.pivots[cells.start] as usize..self.pivots[cells.end] as usize
    }
}
