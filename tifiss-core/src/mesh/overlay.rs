//! Meshes that newest vertex bisection has made from one coarse mesh.
//!
//! Their triangles are leaves of one binary tree, in its order. Two of them are therefore disjoint, or one lies within
//! the other, and a walk along both lists finds all pairs that overlap.

use std::ops::Range;
use std::sync::Arc;

use super::{Mesh, Refinement, Triangle};

/// A mesh, with where its triangles stand in the tree.
#[derive(Debug)]
pub(crate) struct Leaves {
    pub mesh: Arc<Mesh>,
    /// For each triangle, the depth of the largest subtree that ends with it.
    pub ends: Vec<u16>,
    /// The first triangle in each root, which is a triangle of the coarse mesh, and then the total.
    firsts: Vec<u32>,
}

impl Leaves {
    pub fn new(mesh: Arc<Mesh>, coarse: &Mesh) -> Self {
        let (mut open, mut firsts) = (Vec::new(), vec![0]);
        let end_of = |(mut depth, next): (u16, u32)| {
            while open.pop_if(|sibling| *sibling == depth).is_some() {
                depth -= 1;
            }
            open.push(depth);
            if depth <= coarse.depths[firsts.len() - 1] {
                firsts.push(next);
            }
            depth
        };
        let ends = mesh.depths.iter().copied().zip(1..).map(end_of).collect();
        Self { mesh, ends, firsts }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn roots(&self) -> Range<usize> {
        0..self.firsts.len() - 1
    }

    pub fn is_coarse(&self) -> bool {
        self.len() == self.roots().len()
    }

    /// The triangles in some roots.
    #[inline(always)]
    pub fn within(&self, roots: Range<usize>) -> Range<usize> {
        self.firsts[roots.start] as usize..self.firsts[roots.end] as usize
    }

    /// Cuts the roots into runs, each but the last with at least this many triangles.
    pub fn runs(&self, triangles: usize) -> Vec<Range<usize>> {
        let (mut runs, mut start) = (Vec::new(), 0);
        for end in 1..=self.roots().end {
            if self.within(start..end).len() >= triangles || end == self.roots().end {
                runs.push(start..end);
                start = end;
            }
        }
        runs
    }

    /// Each triangle in some roots with each of another mesh that it overlaps, in the order of both.
    #[inline(always)]
    pub fn pairs<'a>(
        &'a self,
        other: &'a Self,
        roots: Range<usize>,
    ) -> impl Iterator<Item = [usize; 2]> + 'a {
        let own = self.within(roots.clone());
        walk(
            [&self.ends[..own.end], &other.ends],
            [own.start, other.within(roots).start],
        )
    }

    /// The triangle that holds one of a mesh that refines this one.
    pub fn holder(&self, finer: &Self, t: usize) -> usize {
        let found = self.mesh.locate(finer.mesh.centroid(Triangle(t as u32)));
        found.expect("both meshes cover one domain").0.index()
    }

    /// The coarsest refinement of this mesh that also refines all the others.
    pub fn common(self: &Arc<Self>, others: &[&Self], coarse: &Mesh) -> Arc<Self> {
        let wanted = Cells::merged(others.iter().map(|&leaves| (leaves, None)));
        let mut common = self.clone();
        loop {
            let mesh = &common.mesh;
            let too_large: Vec<_> = walk([&common.ends, &wanted.ends], [0, 0])
                .filter(|&[t, s]| mesh.depths[t] < wanted.depths[s])
                .map(|[t, _]| mesh.sides(Triangle(t as u32))[0])
                .collect();
            if too_large.is_empty() {
                return common;
            }
            let finer = mesh.refine(&mesh.closure(too_large), Refinement::NewestVertex);
            common = Arc::new(Self::new(Arc::new(finer), coarse));
        }
    }

    /// Adds up amounts on the triangles of meshes that this one refines. Each is shared out by area.
    pub fn share_out(&self, amounts: &[(&Self, &[f64])]) -> Vec<f64> {
        let all = amounts.iter().map(|&(leaves, own)| (leaves, Some(own)));
        Cells::merged(all.chain([(self, None)])).amounts
    }
}

/// Of two triangles that overlap, the one that ends at the greater depth ends first.
#[inline(always)]
fn walk(ends: [&[u16]; 2], [mut t, mut s]: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
    std::iter::from_fn(move || {
        let (own, other, pair) = (*ends[0].get(t)?, ends[1][s], [t, s]);
        t += usize::from(own >= other);
        s += usize::from(other >= own);
        Some(pair)
    })
}

/// The leaves of a tree without a mesh, each with an amount.
struct Cells {
    depths: Vec<u16>,
    ends: Vec<u16>,
    amounts: Vec<f64>,
}

impl Cells {
    /// Small meshes go first, so that the time is about that of reading each.
    fn merged<'a>(meshes: impl Iterator<Item = (&'a Leaves, Option<&'a [f64]>)>) -> Self {
        let mut meshes: Vec<_> = meshes.collect();
        meshes.sort_by_key(|own| own.0.len());
        let whole_tree = Self {
            depths: vec![0],
            ends: vec![0],
            amounts: vec![0.0],
        };
        meshes
            .into_iter()
            .fold(whole_tree, |cells, (leaves, amounts)| {
                cells.with(leaves, amounts)
            })
    }

    fn with(&self, leaves: &Leaves, amounts: Option<&[f64]>) -> Self {
        let room = self.ends.len() + leaves.len();
        let mut merged = Self {
            depths: Vec::with_capacity(room),
            ends: Vec::with_capacity(room),
            amounts: Vec::with_capacity(room),
        };
        let halved = |times: u16| f64::from_bits((1023 - u64::from(times)) << 52);
        for [t, s] in walk([&self.ends, &leaves.ends], [0, 0]) {
            let (own, other) = (self.depths[t], leaves.mesh.depths[s]);
            let (depth, more) = (own.max(other), amounts.map_or(0.0, |amounts| amounts[s]));
            merged.depths.push(depth);
            merged.ends.push(self.ends[t].max(leaves.ends[s]));
            merged
                .amounts
                .push(self.amounts[t] * halved(depth - own) + more * halved(depth - other));
        }
        merged
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::geometry;
    use crate::mesh::{Point, Shape};

    /// A mesh refined towards a point.
    pub fn graded(coarse: &Mesh, at: Point, rounds: usize) -> Arc<Leaves> {
        let refined = |mesh: Mesh, _| {
            let near = mesh.sides(mesh.locate(at).unwrap().0);
            mesh.refine(&mesh.closure(near), Refinement::NewestVertex)
        };
        let mesh = (0..rounds).fold(coarse.clone(), refined);
        Arc::new(Leaves::new(Arc::new(mesh), coarse))
    }

    #[test]
    fn the_walk_finds_the_pairs_that_overlap_and_their_smaller_halves_make_the_common_mesh() {
        let coarse = Shape::LShape.mesh(2).unwrap();
        let [a, b] = [([0.1, 0.2], 5), ([0.3, 0.15], 7)].map(|(at, n)| graded(&coarse, at, n));
        let holds = |large: &Mesh, t, small: &Mesh, s| {
            geometry::barycentric(small.centroid(s), large.corner_points(t))
                .iter()
                .all(|&weight| weight > 0.0)
        };
        let mut expected = Vec::new();
        for t in a.mesh.triangles() {
            let overlaps =
                |&s: &Triangle| holds(&a.mesh, t, &b.mesh, s) || holds(&b.mesh, s, &a.mesh, t);
            let found = b.mesh.triangles().filter(overlaps);
            expected.extend(found.map(|s| [t.index(), s.index()]));
        }
        let by_runs = a.runs(9).into_iter().flat_map(|roots| a.pairs(&b, roots));
        assert_eq!(by_runs.collect::<Vec<_>>(), expected);

        let common = graded(&coarse, [0.0; 2], 0).common(&[&a, &b], &coarse);
        assert_eq!(common.len(), expected.len());
        let areas = |mesh: &Mesh| Vec::from_iter(mesh.triangles().map(|t| mesh.area(t)));
        let twice = common.share_out(&[(&a, &areas(&a.mesh)), (&b, &areas(&b.mesh))]);
        let halves = twice.iter().map(|area| area / 2.0);
        assert_eq!(halves.collect::<Vec<_>>(), areas(&common.mesh));
    }
}
