//! The meshes of a multilevel space, and how they grow.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use rayon::prelude::*;

use crate::mesh::{Bisection, Leaves, Mesh, Refinement};
use crate::problem::Problem;
use crate::random::IndexSet;
use crate::scheme::method::{FirstMeshes, Method};
use crate::scheme::{Growth, Limits};
use crate::space::Space;

/// Indices whose meshes are equal share one, and with it a factorisation.
pub(super) struct Meshes {
    pub coarse: Arc<Leaves>,
    pub of_indices: Vec<Arc<Leaves>>,
    /// The coarsest mesh that refines them all.
    pub common: Arc<Leaves>,
}

impl Meshes {
    pub fn new(method: &Method, indices: &IndexSet) -> Self {
        let leaves = |mesh: &Arc<Mesh>| Arc::new(Leaves::new(mesh.clone(), &method.mesh));
        let coarse = leaves(&method.mesh);
        let first = |index| match &method.first_meshes {
            Some(FirstMeshes { own, others }) => leaves(own.get(index).unwrap_or(others)),
            None => coarse.clone(),
        };
        let meshes = indices.indices().iter().map(first).collect();
        let none_yet = Self {
            of_indices: Vec::new(),
            common: coarse.clone(),
            coarse,
        };
        none_yet.followed_by(meshes)
    }

    /// After a bisection of some meshes, with new indices up to this count. None if an edge is too short to halve.
    pub fn refined(&self, bisections: &[Option<Bisection>], count: usize) -> Option<Self> {
        let refine = |(leaves, bisection): (&Arc<Leaves>, &Option<Bisection>)| match bisection {
            None => Some(leaves.clone()),
            Some(bisection) => bisection.is_resolved(&leaves.mesh).then(|| {
                let finer = leaves.mesh.refine(bisection, Refinement::NewestVertex);
                Arc::new(Leaves::new(Arc::new(finer), &self.coarse.mesh))
            }),
        };
        let all = self.of_indices.par_iter().zip(bisections).with_max_len(1);
        let mut meshes = all.map(refine).collect::<Option<Vec<_>>>()?;
        meshes.resize(count, self.coarse.clone());
        Some(self.followed_by(meshes))
    }

    fn followed_by(&self, mut meshes: Vec<Arc<Leaves>>) -> Self {
        share(&mut meshes, self.of_indices.iter().chain([&self.coarse]));
        let old: HashSet<_> = self.of_indices.iter().map(Arc::as_ptr).collect();
        let new = distinct(&meshes).filter(|own| !old.contains(&Arc::as_ptr(own)));
        let new: Vec<_> = new.map(|own| &**own).collect();
        Self {
            coarse: self.coarse.clone(),
            common: self.common.common(&new, &self.coarse.mesh),
            of_indices: meshes,
        }
    }

    /// Whether these meshes are within the limits.
    pub fn growth(&self, space: &Space, problem: &Problem, limits: Limits) -> Growth {
        if space.width() > limits.indices {
            return Growth::TooManyIndices;
        }
        // Each term has a block for the largest mesh, with longer rows at a higher degree.
        let per_node = space.reach() * space.unknowns(problem).size().div_ceil(6);
        let fits = |count: &dyn Fn(Space) -> usize| {
            let size = |leaves: &Arc<Leaves>| {
                (
                    Arc::as_ptr(leaves),
                    space.burden(problem, count(space.of_one_index(&leaves.mesh))),
                )
            };
            let sizes: HashMap<_, _> = distinct(&self.of_indices).map(size).collect();
            let dofs: usize = self
                .of_indices
                .iter()
                .map(|own| sizes[&Arc::as_ptr(own)])
                .sum();
            sizes.values().sum::<usize>() <= limits.spatial_dofs
                && sizes
                    .values()
                    .all(|size| size.saturating_mul(per_node) <= limits.dofs)
                && dofs <= limits.dofs
        };
        if fits(&|space| space.unknowns(problem).count())
            || fits(&|space| space.free_nodes(problem))
        {
            Growth::Grown
        } else {
            Growth::TooLarge
        }
    }
}

fn distinct(meshes: &[Arc<Leaves>]) -> impl Iterator<Item = &Arc<Leaves>> {
    let mut seen = HashSet::new();
    meshes
        .iter()
        .filter(move |own| seen.insert(Arc::as_ptr(own)))
}

/// Replaces each mesh by the first that equals it, among some known ones and then the list.
fn share<'a>(meshes: &mut [Arc<Leaves>], known: impl Iterator<Item = &'a Arc<Leaves>>) {
    let mut by_size: HashMap<usize, Vec<Arc<Leaves>>> = HashMap::new();
    let mut first_like = |leaves: &Arc<Leaves>| {
        let alike = by_size.entry(leaves.len()).or_default();
        let is_equal = |own: &&Arc<Leaves>| Arc::ptr_eq(own, leaves) || own.ends == leaves.ends;
        alike.iter().find(is_equal).cloned().unwrap_or_else(|| {
            alike.push(leaves.clone());
            leaves.clone()
        })
    };
    known.for_each(|own| drop(first_like(own)));
    meshes.iter_mut().for_each(|own| *own = first_like(own));
}
