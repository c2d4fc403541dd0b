//! The ways to bisect one triangle: Figure 1 of the paper, as tables.
//!
//! A triangle's local nodes are its corners 0, 1, 2 and the midpoints 3, 4, 5 of the sides opposite them.

use std::sync::LazyLock;

/// What lies across a child's side.
#[derive(Clone, Copy)]
pub(super) enum Across {
    /// This side of a sibling, counted from the first child's first side.
    Sibling(u32),
    /// The parent's neighbour: the child's side is the given half (0 if undivided) of the parent's side.
    Neighbour { side: usize, half: usize },
}

pub(super) struct Child {
    pub nodes: [usize; 3],
    pub generations: u16,
    pub across: [Across; 3],
}

pub(super) struct Pattern {
    pub children: Vec<Child>,
    /// The children's sides on each half of each of the parent's sides. An undivided side stands twice.
    pub halves: [[u32; 2]; 3],
}

/// The pattern for each set of bisected sides, bit `i` standing for side `i`.
pub(super) static PATTERNS: LazyLock<[Pattern; 8]> = LazyLock::new(|| std::array::from_fn(pattern));

/// Halves a triangle at `middle`. Each child's reference edge lies opposite that new vertex.
fn bisect([apex, left, right]: [usize; 3], middle: usize) -> [[usize; 3]; 2] {
    [[middle, apex, left], [middle, right, apex]]
}

fn pattern(bisected: usize) -> Pattern {
    let is_bisected = |side: usize| bisected & 1 != 0 && bisected >> side & 1 != 0;
    let mut leaves = Vec::new();
    if is_bisected(0) {
        for (child, side) in bisect([0, 1, 2], 3).into_iter().zip([2, 1]) {
            if is_bisected(side) {
                leaves.extend(bisect(child, 3 + side).map(|grandchild| (grandchild, 2)));
            } else {
                leaves.push((child, 1));
            }
        }
    } else {
        leaves.push(([0, 1, 2], 0));
    }

    let ends = |side: usize| [1, 2].map(|step| leaves[side / 3].0[(side + step) % 3]);
    let find = |wanted: [usize; 2]| {
        (0..3 * leaves.len())
            .find(|&side| ends(side) == wanted)
            .map(|side| side as u32)
    };
    let halves = [0, 1, 2].map(|side| {
        let (from, middle, to) = ((side + 1) % 3, 3 + side, (side + 2) % 3);
        let parts = if is_bisected(side) {
            [[from, middle], [middle, to]]
        } else {
            [[from, to]; 2]
        };
        parts.map(|part| find(part).expect("the children cover their parent's sides"))
    });
    let across = |side: usize| match halves
        .as_flattened()
        .iter()
        .position(|&outer| outer as usize == side)
    {
        Some(place) => Across::Neighbour {
            side: place / 2,
            half: place % 2,
        },
        None => {
            Across::Sibling(find([ends(side)[1], ends(side)[0]]).expect("an inner side has a twin"))
        }
    };
    let children = leaves
        .iter()
        .enumerate()
        .map(|(child, &(nodes, generations))| Child {
            nodes,
            generations,
            across: [0, 1, 2].map(|i| across(3 * child + i)),
        });
    Pattern {
        children: children.collect(),
        halves,
    }
}
