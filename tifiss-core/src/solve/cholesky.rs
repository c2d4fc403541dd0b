//! Multifrontal Cholesky factorisation, straight from the element matrices.
//!
//! Subtrees factorise in parallel. Which numbers are added, and in what order, depends on the tree alone.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::front::{Front, Imprecise};
use super::numbering::Numbering;
use crate::assemble::Matrices;

use crate::lanes::vectorised;

/// A subtree with up to this many nodes, counted once for each of their triangles, is one task.
const TASK: usize = 12_000;

/// The columns of L that one task made: those of a small subtree, or of one large front.
///
/// Rows are local: first the task's `own` unknowns, then the `outer` ones that its ancestors eliminate.
pub(crate) struct Factor {
    pub(super) children: Option<Box<[Factor; 2]>>,
    pub(super) own: Range<usize>,
    /// The outer unknowns, as rows of the parent.
    pub(super) outer: Vec<u32>,
    pub(super) columns: Columns,
}

#[derive(Clone, Default)]
pub(super) struct Columns {
    /// Each front's number of pivots, and of rows below them.
    pub shapes: Vec<[u32; 2]>,
    /// Each front's rows below its pivots.
    pub rows: Vec<u32>,
    /// Each column from the diagonal down, with the diagonal inverted.
    pub values: Vec<f64>,
    /// The largest entry of the diagonal, and the largest of its inverse.
    extremes: [f64; 2],
}

#[derive(Default)]
struct Workspace {
    spare: Vec<Front>,
    places: Vec<u32>,
    /// For each unknown, its row in the front at hand.
    rows: Vec<u32>,
    columns: Columns,
}

impl Factor {
    /// Factorises the matrix on the free nodes.
    pub fn new(numbering: &Numbering, matrices: &Matrices) -> Result<Self, Imprecise> {
        Ok(Elimination {
            numbering,
            matrices,
            idle: Mutex::default(),
        }
        .task(numbering.tree.root())?
        .0)
    }

    /// The largest pivot over the smallest.
    pub fn pivot_ratio(&self) -> f64 {
        (self.extreme(0) * self.extreme(1)).powi(2)
    }

    fn extreme(&self, k: usize) -> f64 {
        let below = self.children.iter().flat_map(|pair| pair.iter());
        below.fold(self.columns.extremes[k], |most, child| {
            most.max(child.extreme(k))
        })
    }
}

struct Elimination<'a> {
    numbering: &'a Numbering,
    matrices: &'a Matrices<'a>,
    /// Workspaces that no task is using.
    idle: Mutex<Vec<Workspace>>,
}

impl Elimination<'_> {
    fn task(&self, cell: usize) -> Result<(Factor, Front), Imprecise> {
        let is_large = self.numbering.tree.triangle_count(cell) * self.numbering.size > TASK;
        let (mut children, own, front, mut columns);
        if let Some([left, right]) = self.numbering.tree.children(cell).filter(|_| is_large) {
            let (left, right) = rayon::join(|| self.task(left), || self.task(right));
            let ((left, left_front), (right, right_front)) = (left?, right?);
            let mut space = Workspace::default();
            own = self.numbering.pivots(cell..cell + 1);
            front = vectorised(
                #[inline(always)]
                || {
                    let front = space.merge(own.clone(), [&left_front, &right_front]);
                    drop((left_front, right_front));
                    space.eliminate(front)
                },
            )?;
            (children, columns) = (Some(Box::new([left, right])), space.columns);
        } else {
            let mut space = self.idle().pop().unwrap_or_default();
            own = self.numbering.pivots(self.numbering.tree.subtree(cell));
            front = vectorised(
                #[inline(always)]
                || self.subtree(cell, &mut space),
            )?;
            (children, columns) = (None, space.columns.clone());
            self.idle().push(space);
        }
        let outer = front.rest().to_vec();
        let inherited = children
            .iter_mut()
            .flat_map(|pair| pair.iter_mut())
            .flat_map(|child| &mut child.outer);
        for row in columns.rows.iter_mut().chain(inherited) {
            *row = match *row as usize {
                unknown if unknown < own.end => unknown - own.start,
                _ => own.len() + outer.partition_point(|other| other < row),
            } as u32;
        }
        Ok((
            Factor {
                children,
                own,
                outer,
                columns,
            },
            front,
        ))
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Workspace>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline(always)]
    fn subtree(&self, root: usize, space: &mut Workspace) -> Result<Front, Imprecise> {
        let Columns {
            shapes,
            rows,
            values,
            extremes,
        } = &mut space.columns;
        *extremes = [0.0; 2];
        shapes.clear();
        rows.clear();
        values.clear();
        let mut stack: Vec<Front> = Vec::new();
        for cell in self.numbering.tree.subtree(root) {
            let pivots = self.numbering.pivots(cell..cell + 1);
            let front = if self.numbering.tree.children(cell).is_some() {
                let children = stack.len() - 2;
                let front = space.merge(pivots, [&stack[children], &stack[children + 1]]);
                space.spare.extend(stack.drain(children..));
                front
            } else {
                self.leaf(cell, pivots, space)
            };
            stack.push(space.eliminate(front)?);
        }
        Ok(stack.remove(0))
    }

    #[inline(always)]
    fn leaf(&self, cell: usize, pivots: Range<usize>, space: &mut Workspace) -> Front {
        let (numbering, free) = (self.numbering, self.numbering.free as u32);
        let triangles = numbering.tree.triangles(cell);
        let mut front = space.spare.pop().unwrap_or_default();
        if space.rows.is_empty() {
            space.rows = vec![0; numbering.numbers.len()];
        }
        // A stale row is harmless: it cannot point back at its unknown.
        front.unknowns.clear();
        front
            .unknowns
            .extend(pivots.start as u32..pivots.end as u32);
        for &unknown in triangles.clone().flat_map(|t| numbering.of(t)) {
            let row = &mut space.rows[unknown as usize];
            if (pivots.end as u32..free).contains(&unknown)
                && front.unknowns.get(*row as usize) != Some(&unknown)
            {
                *row = front.unknowns.len() as u32;
                front.unknowns.push(unknown);
            }
        }
        front.unknowns[pivots.len()..].sort_unstable();
        (0..)
            .zip(&front.unknowns)
            .for_each(|(row, &unknown)| space.rows[unknown as usize] = row);
        front.clear(pivots.len());
        for t in triangles {
            let unknowns = numbering.of(t);
            self.matrices.for_each(
                t,
                #[inline(always)]
                |i, j, value| {
                    if unknowns[i].max(unknowns[j]) < free {
                        front.add(
                            space.rows[unknowns[i] as usize] as usize,
                            space.rows[unknowns[j] as usize] as usize,
                            value,
                        );
                    }
                },
            );
        }
        front
    }
}

impl Workspace {
    /// The sum of two Schur complements. Every pivot is in both, and they are the lowest unknowns.
    #[inline(always)]
    fn merge(&mut self, pivots: Range<usize>, children: [&Front; 2]) -> Front {
        let mut front = self.spare.pop().unwrap_or_default();
        let [left, right] = children.map(Front::rest);
        front.unknowns.clear();
        // Each list of places has a spare slot, so that the merge can write without a branch.
        self.places.resize(left.len() + right.len() + 2, 0);
        let (left_places, right_places) = self.places.split_at_mut(left.len() + 1);
        let (mut i, mut j) = (0, 0);
        while i < left.len() || j < right.len() {
            let (a, b) = (
                *left.get(i).unwrap_or(&u32::MAX),
                *right.get(j).unwrap_or(&u32::MAX),
            );
            (left_places[i], right_places[j]) =
                (front.unknowns.len() as u32, front.unknowns.len() as u32);
            front.unknowns.push(a.min(b));
            (i, j) = (i + usize::from(a <= b), j + usize::from(b <= a));
        }
        front.clear(pivots.len());
        front.extend_add(children[0], &left_places[..i]);
        front.extend_add(children[1], &right_places[..j]);
        front
    }

    /// Eliminates a front's pivots, and keeps their columns.
    #[inline(always)]
    fn eliminate(&mut self, mut front: Front) -> Result<Front, Imprecise> {
        if front.pivots > 0 {
            front.eliminate()?;
            let Columns {
                shapes,
                rows,
                values,
                extremes,
            } = &mut self.columns;
            shapes.push([front.pivots as u32, front.rest().len() as u32]);
            rows.extend_from_slice(front.rest());
            values
                .reserve(front.pivots * (front.pivots + 1) / 2 + front.pivots * front.rest().len());
            for j in 0..front.pivots {
                let diagonal = front.column(j)[0];
                *extremes = [extremes[0].max(diagonal), extremes[1].max(1.0 / diagonal)];
                values.push(1.0 / diagonal);
                values.extend_from_slice(&front.column(j)[1..]);
            }
        }
        Ok(front)
    }
}
