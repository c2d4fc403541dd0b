//! A binary tree over the triangles, whose leaves are runs of consecutive triangles.

use std::ops::Range;

const NONE: u32 = u32::MAX;

/// A subtree.
#[derive(Clone, Copy)]
struct Cell {
    /// That of its first leaf.
    first_triangle: u32,
    triangle_count: u32,
    first_cell: u32,
    parent: u32,
}

/// The cells, with children before their parent, and the right child just before it.
#[derive(Default)]
pub(super) struct Tree {
    cells: Vec<Cell>,
}

impl Tree {
    /// The tree behind the depths of a mesh's triangles, with subtrees of up to `leaf` triangles merged.
    pub fn of_bisections(depths: &[u16], leaf: u32) -> Self {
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

        let mut tree = Self {
            cells: Vec::with_capacity(2 * leaves.len()),
        };
        let mut waiting = Vec::new();
        for (k, &(mut depth, first)) in leaves.iter().enumerate() {
            let end = leaves
                .get(k + 1)
                .map_or(depths.len(), |next| next.1 as usize);
            tree.push_leaf(first as usize..end);
            while waiting.pop_if(|below| *below == depth).is_some() {
                tree.push_parent();
                depth -= 1;
            }
            waiting.push(depth);
        }
        tree
    }

    fn push_leaf(&mut self, triangles: Range<usize>) {
        self.cells.push(Cell {
            first_triangle: triangles.start as u32,
            triangle_count: triangles.len() as u32,
            first_cell: self.len() as u32,
            parent: NONE,
        });
    }

    /// Joins the last two subtrees.
    pub fn push_parent(&mut self) {
        let (parent, right) = (self.len() as u32, self.len() - 1);
        let left = self.cells[right].first_cell as usize - 1;
        self.cells.push(Cell {
            triangle_count: self.cells[left].triangle_count + self.cells[right].triangle_count,
            ..self.cells[left]
        });
        (self.cells[left].parent, self.cells[right].parent) = (parent, parent);
    }

    /// Appends a copy of a subtree of `other`.
    pub fn push_subtree(&mut self, other: &Self, root: usize) {
        for cell in other.subtree(root) {
            match other.children(cell) {
                Some(_) => self.push_parent(),
                None => self.push_leaf(other.triangles(cell)),
            }
        }
    }

    /// The number of cells.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn root(&self) -> usize {
        self.len() - 1
    }

    #[inline(always)]
    pub fn children(&self, cell: usize) -> Option<[usize; 2]> {
        (self.cells[cell].first_cell as usize != cell)
            .then(|| [self.cells[cell - 1].first_cell as usize - 1, cell - 1])
    }

    /// The cell, which must not be the root, that has this one for a child.
    #[inline(always)]
    pub fn parent(&self, cell: usize) -> usize {
        self.cells[cell].parent as usize
    }

    pub fn leaves(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&cell| self.children(cell).is_none())
    }

    /// All cells of a subtree.
    pub fn subtree(&self, cell: usize) -> Range<usize> {
        self.cells[cell].first_cell as usize..cell + 1
    }

    pub fn triangle_count(&self, cell: usize) -> usize {
        self.cells[cell].triangle_count as usize
    }

    /// The triangles of a leaf, or of any cell in the tree of bisections.
    #[inline(always)]
    pub fn triangles(&self, cell: usize) -> Range<usize> {
        let first = self.cells[cell].first_triangle as usize;
        first..first + self.triangle_count(cell)
    }
}
