//! Multifrontal Cholesky factorisation, straight from the element matrices.
//!
//! Subtrees factorise in parallel. Which numbers are added, and in what order, depends on the tree alone.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::condense::Condensed;
use super::front::{Front, Run};
use super::numbering::Numbering;
use super::pivots::{Imprecise, PivotRange};
use crate::assemble::Matrices;
use crate::lanes::vectorised;

/// A task is an eighth of the mesh, within these bounds on its nodes, counted once for each of their triangles.
const SMALLEST_TASK: usize = 1000;
const LARGEST_TASK: usize = 24_000;

/// The columns of L that one task made: those of a small subtree, or of one large front.
///
/// Rows are local: first the task's `own` unknowns, then the `outer` ones that its ancestors eliminate.
pub(super) struct Task {
    pub children: Option<Box<[Task; 2]>>,
    pub own: Range<usize>,
    /// The outer unknowns, as rows of the parent.
    pub outer: Vec<u32>,
    pub columns: Columns,
}

/// The matrices that the leaves add up.
#[derive(Clone, Copy)]
pub(super) enum Elements<'a> {
    Whole(&'a Matrices<'a>),
    Condensed(&'a Condensed),
}

#[derive(Clone, Default)]
pub(super) struct Columns {
    /// Each front's number of pivots, and of rows below them.
    pub shapes: Vec<[u32; 2]>,
    /// Each front's rows below its pivots.
    pub rows: Vec<u32>,
    /// Each column from the diagonal down, with the diagonal inverted.
    pub values: Vec<f64>,
    range: PivotRange,
}

#[derive(Default)]
struct Workspace {
    spare: Vec<Front>,
    places: Vec<u32>,
    runs: Vec<Run>,
    /// For each unknown, its row in the front at hand.
    rows: Vec<u32>,
    columns: Columns,
}

impl Task {
    /// Eliminates the unknowns of the whole tree.
    pub fn factorise(numbering: &Numbering, elements: Elements) -> Result<Self, Imprecise> {
        let rim = numbering.size - numbering.interior;
        let nodes = (numbering.triangle_count() * rim / 8).clamp(SMALLEST_TASK, LARGEST_TASK);
        let elimination = Elimination {
            numbering,
            elements,
            task_size: nodes / rim,
            idle: Mutex::default(),
        };
        Ok(elimination.task(numbering.tree.root())?.0)
    }

    /// Those of this task and all below it.
    pub fn pivots(&self) -> PivotRange {
        let below = self.children.iter().flat_map(|pair| pair.iter());
        below.fold(self.columns.range, |range, child| {
            range.union(child.pivots())
        })
    }
}

struct Elimination<'a> {
    numbering: &'a Numbering,
    elements: Elements<'a>,
    /// The most triangles in a subtree that is one task.
    task_size: usize,
    /// Workspaces that no task is using.
    idle: Mutex<Vec<Workspace>>,
}

impl Elimination<'_> {
    fn task(&self, cell: usize) -> Result<(Task, Front), Imprecise> {
        let is_large = self.numbering.tree.triangle_count(cell) > self.task_size;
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
            Task {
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
            range,
        } = &mut space.columns;
        *range = PivotRange::default();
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
        for &unknown in triangles.clone().flat_map(|t| numbering.rim_of(t)) {
            let row = &mut space.rows[unknown as usize];
            if (pivots.end as u32..free).contains(&unknown)
                && front.unknowns.get(*row as usize) != Some(&unknown)
            {
                *row = front.unknowns.len() as u32;
                front.unknowns.push(unknown);
            }
        }
        front.unknowns[pivots.len()..].sort_unstable();
        front.clear(pivots.len());
        for (row, &unknown) in (front.first_of_rest() as u32..).zip(front.rest()) {
            space.rows[unknown as usize] = row;
        }
        space.places.resize(numbering.size, 0);
        let places = &mut space.places[..];
        for t in triangles {
            for (place, &unknown) in places.iter_mut().zip(numbering.rim_of(t)) {
                let (as_pivot, as_rest) =
                    (unknown - pivots.start as u32, space.rows[unknown as usize]);
                let row = select_unpredictable(unknown < pivots.end as u32, as_pivot, as_rest);
                *place = select_unpredictable(unknown < free, row, front.spare_row() as u32);
            }
            match self.elements {
                Elements::Whole(matrices) => matrices.for_each(t, front.adder(places)),
                Elements::Condensed(matrices) => matrices.for_each(t, front.adder(places)),
            }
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
        front
            .unknowns
            .extend(pivots.start as u32..pivots.end as u32);
        for row in 0..pivots.len() {
            (left_places[row], right_places[row]) = (row as u32, row as u32);
        }
        front.pivots = pivots.len();
        let (mut i, mut j, mut row) = (pivots.len(), pivots.len(), front.first_of_rest() as u32);
        while i < left.len() || j < right.len() {
            let (a, b) = (
                *left.get(i).unwrap_or(&u32::MAX),
                *right.get(j).unwrap_or(&u32::MAX),
            );
            (left_places[i], right_places[j]) = (row, row);
            front.unknowns.push(a.min(b));
            (i, j, row) = (i + usize::from(a <= b), j + usize::from(b <= a), row + 1);
        }
        front.clear(pivots.len());
        front.extend_add(children[0], &left_places[..i], &mut self.runs);
        front.extend_add(children[1], &right_places[..j], &mut self.runs);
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
                range,
            } = &mut self.columns;
            shapes.push([front.pivots as u32, front.rest().len() as u32]);
            rows.extend_from_slice(front.rest());
            values
                .reserve(front.pivots * (front.pivots + 1) / 2 + front.pivots * front.rest().len());
            for j in 0..front.pivots {
                let [among_pivots, in_rest] = front.column(j);
                range.include(among_pivots[0]);
                values.extend_from_slice(among_pivots);
                values.extend_from_slice(in_rest);
            }
        }
        Ok(front)
    }
}
