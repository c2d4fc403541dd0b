//! The tree that the solver eliminates along.
//!
//! The mesh's tree of bisections is a nested dissection, but its cuts cannot move. Where refinement follows one, or
//! closes in on a point of one, it is far too long. So only its small subtrees are kept, as parts, and the tree above
//! them is made anew. The edges on the cuts of both trees tell which is cheaper.

use std::iter::successors;

use super::cluster::{Clusters, Cost};
use super::tree::Tree;
use crate::mesh::{Mesh, NO_SIDE};

/// With this much work for each triangle, it pays to try parts of several sizes.
const HEAVY: f64 = 2500.0;

/// The tree for a mesh whose triangles have `size` nodes each.
pub(super) fn dissect(mesh: &Mesh, size: usize) -> Tree {
    // The most triangles in a leaf and in a part. Smaller ones save arithmetic, and cost more bookkeeping.
    let (leaf, part) = match size {
        ..=3 => (32, 128),
        4..=6 => (8, 32),
        7..=15 => (8, 8),
        16..=28 => (4, 4),
        _ => (2, 2),
    };
    let bisections = Tree::of_bisections(&mesh.depths, leaf);
    let costs = predict(mesh, &bisections);
    let (mut least, mut best) = (costs[bisections.root()].work, None);
    let count = mesh.triangle_count();
    // An edge stands for more work at a higher degree.
    let weight = (size as f64 / 6.0).max(1.0).powi(2);
    // Larger parts have straighter outlines, which can shorten the longest cuts.
    for most in successors(Some(part), |most| {
        Some(4 * most).filter(|most| 256 * most < count)
    }) {
        let parts = parts(&bisections, most);
        let mut clusters = clusters(mesh, &bisections, &parts, &costs);
        let work = clusters.join_all().work;
        if work < least {
            (least, best) = (work, Some((parts, clusters)));
        }
        if least * weight < HEAVY * count as f64 {
            break;
        }
    }

    let Some((parts, clusters)) = best else {
        return bisections;
    };
    let mut tree = Tree::default();
    for part in clusters.post_order() {
        match part {
            Some(part) => tree.push_subtree(&bisections, parts[part]),
            None => tree.push_parent(),
        }
    }
    tree
}

/// These cells of the tree of bisections, with their borders.
fn clusters(mesh: &Mesh, tree: &Tree, parts: &[usize], costs: &[Cost]) -> Clusters {
    let mut part_of = Vec::with_capacity(mesh.triangle_count());
    for (&cell, part) in parts.iter().zip(0_u32..) {
        part_of.resize(tree.triangles(cell).end, part);
    }
    let mut clusters = Clusters::default();
    for &cell in parts {
        let own = tree.triangles(cell);
        let across = mesh.twins[own.clone()].as_flattened().iter();
        let outside =
            across.filter(|&&twin| twin != NO_SIDE && !own.contains(&(twin as usize / 3)));
        clusters.add(costs[cell], outside.map(|&twin| part_of[twin as usize / 3]));
    }
    clusters
}

/// The cost of each cell in the tree of bisections.
fn predict(mesh: &Mesh, tree: &Tree) -> Vec<Cost> {
    // For a leaf the edges around it, and for any other cell those between its children.
    let mut edges = vec![0; tree.len()];
    let mut later = Vec::new();
    for leaf in tree.leaves() {
        let own = tree.triangles(leaf);
        let (start, end) = (3 * own.start as u32, 3 * own.end as u32);
        let twins = mesh.twins[own].as_flattened();
        later.resize(twins.len(), 0);
        let (mut before, mut after) = (0, 0);
        for &twin in twins {
            later[after] = twin;
            before += u32::from(twin < start);
            after += usize::from((twin >= end) & (twin != NO_SIDE));
        }
        edges[leaf] = before + after as u32;
        later[..after].sort_unstable();
        let mut cell = leaf;
        for &twin in &later[..after] {
            while 3 * tree.triangles(cell).end <= twin as usize {
                cell = tree.parent(cell);
            }
            edges[cell] += 1;
        }
    }
    let mut costs: Vec<Cost> = Vec::with_capacity(tree.len());
    for (cell, edges) in edges.into_iter().enumerate() {
        costs.push(match tree.children(cell) {
            Some([left, right]) => costs[left].joined(costs[right], edges),
            None => Cost::of_leaf(edges),
        });
    }
    costs
}

/// The largest subtrees of up to `most` triangles, from left to right.
fn parts(tree: &Tree, most: usize) -> Vec<usize> {
    let (mut parts, mut pending) = (Vec::new(), vec![tree.root()]);
    while let Some(cell) = pending.pop() {
        match tree.children(cell) {
            Some([left, right]) if tree.triangle_count(cell) > most => {
                pending.extend([right, left])
            }
            _ => parts.push(cell),
        }
    }
    parts
}
