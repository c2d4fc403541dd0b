//! Nested dissection, read off the mesh's bisection tree.
//!
//! A node is eliminated in the smallest subtree that holds all its triangles. Unknowns are numbered in the order of
//! elimination, and fixed nodes come last.

use std::ops::Range;

use rayon::prelude::*;

use crate::mesh::Mesh;
use crate::parallel::{self, PIECE};

const NONE: u32 = u32::MAX;

/// A subtree. In the list of all, children come before their parent, and the right child just before it.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    first_triangle: u32,
    end_triangle: u32,
    left: u32,
    parent: u32,
}

impl Cell {
    pub fn triangles(&self) -> Range<usize> {
        self.first_triangle as usize..self.end_triangle as usize
    }
}

pub(crate) struct Numbering {
    /// The number of nodes of a triangle.
    pub size: usize,
    /// The number of nodes that are not fixed.
    pub free: usize,
    /// Each node's number.
    pub numbers: Vec<u32>,
    of_triangles: Vec<u32>,
    pub(super) cells: Vec<Cell>,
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
        let cells = cells(&mesh.depths, if size == 3 { 32 } else { 8 });
        let leaves = || cells.iter().zip(0..).filter(|(cell, _)| cell.left == NONE);

        // Order of first appearance follows each separator, so a cell's share of one is a run of numbers.
        let first_appearances = || {
            let (mut seen, mut order) = (vec![false; count], vec![(0, 0); count + 1]);
            let mut next = 0;
            for (cell, place) in leaves() {
                for t in cell.triangles() {
                    for i in 0..size {
                        order[next] = (node(t, i) as u32, place);
                        next += usize::from(!std::mem::replace(&mut seen[node(t, i)], true));
                    }
                }
            }
            order.truncate(count);
            order
        };
        let last_triangles = || {
            let mut last = vec![0; count];
            (0..mesh.triangle_count())
                .for_each(|t| (0..size).for_each(|i| last[node(t, i)] = t as u32));
            last
        };
        let (mut owners, mut numbers) = rayon::join(first_appearances, last_triangles);
        fixed.into_iter().for_each(|node| numbers[node] = NONE);
        owners
            .par_iter_mut()
            .with_min_len(PIECE)
            .for_each(|(node, owner)| match numbers[*node as usize] {
                NONE => *owner = cells.len() as u32,
                last => {
                    while cells[*owner as usize].end_triangle <= last {
                        *owner = cells[*owner as usize].parent;
                    }
                }
            });

        let mut counts = vec![0; cells.len() + 1];
        owners
            .iter()
            .for_each(|&(_, owner)| counts[owner as usize] += 1);
        let pivots = parallel::offsets(cells.len(), |cell| counts[cell]);
        counts.copy_from_slice(&pivots);
        for (node, owner) in owners {
            numbers[node as usize] = counts[owner as usize];
            counts[owner as usize] += 1;
        }

        let mut of_triangles = vec![0; size * mesh.triangle_count()];
        of_triangles
            .par_chunks_mut(size)
            .with_min_len(PIECE)
            .enumerate()
            .for_each(|(t, out)| {
                out.iter_mut()
                    .enumerate()
                    .for_each(|(i, out)| *out = numbers[node(t, i)]);
            });
        Self {
            size,
            free: pivots[cells.len()] as usize,
            numbers,
            of_triangles,
            cells,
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

    pub(super) fn children(&self, cell: usize) -> Option<[usize; 2]> {
        let left = self.cells[cell].left;
        (left != NONE).then(|| [left as usize, cell - 1])
    }

    /// The unknowns that these cells eliminate.
    pub(super) fn pivots(&self, cells: Range<usize>) -> Range<usize> {
        self.pivots[cells.start] as usize..self.pivots[cells.end] as usize
    }

    /// All cells of a subtree.
    pub(super) fn subtree(&self, cell: usize) -> Range<usize> {
        let first = std::iter::successors(Some(cell), |&cell| {
            self.children(cell).map(|[left, _]| left)
        })
        .last();
        first.unwrap_or(cell)..cell + 1
    }
}

/// The tree behind the depths of its leaves, with subtrees of up to `leaf` triangles merged.
fn cells(depths: &[u16], leaf: u32) -> Vec<Cell> {
    // First the merged leaves. A subtree waits on the stack, as its depth and first triangle, for its sibling.
    let mut stack: Vec<(u16, u32)> = Vec::new();
    let mut leaves: Vec<(u16, u32)> = Vec::new();
    for (&depth, end) in depths.iter().zip(1..) {
        let mut top = (depth, end - 1);
        let mut small = top;
        while let Some((_, first)) = stack.pop_if(|below| below.0 == top.0) {
            top = (top.0 - 1, first);
            small = if end - first <= leaf { top } else { small };
        }
        stack.push(top);
        while leaves.pop_if(|last| last.1 >= small.1).is_some() {}
        leaves.push(small);
    }

    let mut cells: Vec<Cell> = Vec::with_capacity(2 * leaves.len());
    stack.clear();
    for (k, &(mut depth, first_triangle)) in leaves.iter().enumerate() {
        let end_triangle = leaves.get(k + 1).map_or(depths.len() as u32, |next| next.1);
        cells.push(Cell {
            first_triangle,
            end_triangle,
            left: NONE,
            parent: NONE,
        });
        while let Some((_, left)) = stack.pop_if(|below| below.0 == depth) {
            let parent = cells.len();
            (cells[left as usize].parent, cells[parent - 1].parent) =
                (parent as u32, parent as u32);
            cells.push(Cell {
                first_triangle: cells[left as usize].first_triangle,
                end_triangle,
                left,
                parent: NONE,
            });
            depth -= 1;
        }
        stack.push((depth, cells.len() as u32 - 1));
    }
    cells
}
