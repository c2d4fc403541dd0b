//! The order of the unknowns, read off the solver's tree.
//!
//! The nodes inside the triangles are eliminated first, and any other in the smallest subtree that holds all its
//! triangles. Unknowns are numbered in the order of elimination, and fixed nodes come last.

use std::ops::Range;

use rayon::prelude::*;

use super::dissection::dissect;
use super::tree::Tree;
use crate::mesh::Mesh;
use crate::parallel::{self, PIECE};
use crate::problem::Problem;
use crate::space::Space;

const FIXED: u32 = u32::MAX;

pub(crate) struct Numbering {
    /// The number of nodes of a triangle.
    pub size: usize,
    /// The number of nodes that are not fixed.
    pub free: usize,
    /// Each node's number.
    pub numbers: Vec<u32>,
    of_triangles: Vec<u32>,
    /// How many of each triangle's last nodes are free and its alone. The others are its rim.
    pub(super) interior: usize,
    pub(super) tree: Tree,
    /// The first unknown that each cell eliminates, and then the total.
    pivots: Vec<u32>,
}

impl Numbering {
    /// Numbers the nodes of a space, of which a problem fixes some.
    pub fn of_space(space: &Space, problem: &Problem) -> Self {
        let (unknowns, fixed) = (space.unknowns(problem), space.fixed_nodes(problem));
        let node = |t, i| unknowns.of(t, i);
        Self::new(&space.mesh, unknowns.size(), unknowns.count(), node, fixed)
    }

    /// Numbers `count` nodes, of which each triangle has `size`, given by `node(triangle, i)`.
    pub fn new(
        mesh: &Mesh,
        size: usize,
        count: usize,
        node: impl Fn(usize, usize) -> usize + Sync,
        fixed: impl IntoIterator<Item = usize>,
    ) -> Self {
        let fixed: Vec<_> = fixed.into_iter().collect();
        let nodes = || {
            let mut nodes = vec![0; size * mesh.triangle_count()];
            let triangles = nodes.par_chunks_mut(size).with_min_len(PIECE).enumerate();
            triangles.for_each(|(t, out)| (0..size).for_each(|i| out[i] = node(t, i) as u32));
            let interior = interior_nodes(&nodes, size, count, &fixed);
            (nodes, interior)
        };
        let (tree, (mut of_triangles, interior)) = rayon::join(|| dissect(mesh, size), nodes);
        let (rim, inside) = (size - interior, interior * mesh.triangle_count());
        // With no interior nodes, the rims of a leaf are one slice.
        let rims = |leaf: usize| {
            let triangles = tree.triangles(leaf);
            let nodes = &of_triangles[size * triangles.start..size * triangles.end];
            let length = if interior == 0 { nodes.len() } else { size };
            nodes
                .chunks(length)
                .map(|nodes| &nodes[..nodes.len() - interior])
        };

        // Order of first appearance follows each separator, so a cell's share of one is a run of numbers.
        let first_appearances = || {
            let (mut seen, mut order) = (vec![false; count], vec![(0, 0); count - inside + 1]);
            let mut next = 0;
            for leaf in tree.leaves() {
                for nodes in rims(leaf) {
                    for &node in nodes {
                        order[next] = (node, leaf as u32);
                        next += usize::from(!std::mem::replace(&mut seen[node as usize], true));
                    }
                }
            }
            order.truncate(next);
            order
        };
        let last_leaves = || {
            let mut last = vec![0; count];
            for leaf in tree.leaves() {
                rims(leaf)
                    .flatten()
                    .for_each(|&node| last[node as usize] = leaf as u32);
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
        let mut pivots = parallel::offsets(tree.len(), |cell| counts[cell]);
        pivots.iter_mut().for_each(|first| *first += inside as u32);
        counts.copy_from_slice(&pivots);
        for (node, owner) in owners {
            numbers[node as usize] = counts[owner as usize];
            counts[owner as usize] += 1;
        }
        if interior > 0 {
            let interiors = of_triangles.chunks(size).flat_map(|nodes| &nodes[rim..]);
            interiors
                .enumerate()
                .for_each(|(number, &node)| numbers[node as usize] = number as u32);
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
            interior,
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

    /// The numbers of a triangle's nodes, less the interior ones.
    #[inline(always)]
    pub(super) fn rim_of(&self, triangle: usize) -> &[u32] {
        &self.of(triangle)[..self.size - self.interior]
    }

    /// The unknowns that these cells eliminate.
    pub(super) fn pivots(&self, cells: Range<usize>) -> Range<usize> {
        self.pivots[cells.start] as usize..self.pivots[cells.end] as usize
    }
}

/// How many of the last nodes are, in every triangle, neither fixed nor shared. The first three never count.
fn interior_nodes(of_triangles: &[u32], size: usize, count: usize, fixed: &[usize]) -> usize {
    // Up to degree 2 there are none, but for a mesh of lone triangles.
    if size <= 6 {
        return 0;
    }
    let mut uses = vec![0_u8; count];
    fixed.iter().for_each(|&node| uses[node] = 2);
    for &node in of_triangles {
        uses[node as usize] = uses[node as usize].saturating_add(1);
    }
    of_triangles.chunks(size).fold(size - 3, |most, nodes| {
        let last = nodes.iter().rev().take(most);
        last.take_while(|&&node| uses[node as usize] == 1).count()
    })
}
