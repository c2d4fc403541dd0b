//! A multilevel solution, whose indices each have a mesh of their own.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::{Sampled, Solution};
use crate::coupling::{Function, Restriction};
use crate::hash;
use crate::mesh::{Leaves, Mesh, Triangle, Vertex};

/// How many indices one piece of parallel work holds.
const GROUP: usize = 32;

/// The functions u_ν of a multilevel solution.
pub(crate) struct Parts {
    /// Each as a solution with one index. The first is the mean, which has the problem's data.
    pub solutions: Vec<Solution>,
    pub leaves: Vec<Arc<Leaves>>,
    pub coarse: Arc<Leaves>,
    /// The coarsest mesh that refines all others.
    pub common: Arc<Leaves>,
    /// At its vertices.
    pub variances: OnceLock<Vec<f64>>,
}

impl Parts {
    /// Those of one axis of a displacement.
    pub fn along(&self, axis: usize) -> Self {
        let solutions = self.solutions.iter().map(|own| own.axes()[axis].clone());
        Self {
            solutions: solutions.collect(),
            leaves: self.leaves.clone(),
            coarse: self.coarse.clone(),
            common: self.common.clone(),
            variances: OnceLock::new(),
        }
    }

    /// The values of an index's unknowns on a mesh that refines its own.
    pub fn carried(&self, place: usize, finer: &Leaves) -> Vec<f64> {
        let along = |axis: &Solution| {
            let values = &axis.values.values;
            Function {
                values,
                ..self.function(place)
            }
            .on(finer)
        };
        self.solutions[place]
            .axes()
            .iter()
            .flat_map(along)
            .collect()
    }

    pub fn function(&self, place: usize) -> Function<'_> {
        Function {
            leaves: &self.leaves[place],
            element: self.solutions[place].element(),
            values: &self.solutions[place].values.values,
        }
    }

    /// An index's values at the nodes of a triangle of the common mesh.
    pub(super) fn in_triangle(&self, triangle: Triangle, place: usize) -> Vec<f64> {
        let (function, common) = (self.function(place), &self.common);
        let holder = function.leaves.holder(common, triangle.index());
        let mut restriction = Restriction::new(function);
        (0..function.element.basis().len())
            .map(|i| restriction.at_node(holder, &common.mesh, triangle.index(), i))
            .collect()
    }

    pub(super) fn variances(&self) -> &[f64] {
        if let Some(known) = self.variances.get() {
            return known;
        }
        // Parallel work must not run within the lock, where a thread could come to wait for itself.
        let zeros = || vec![0.0; self.common.mesh.vertex_count()];
        let add_squares = |mut sums: Vec<f64>, &place: &usize| {
            let values = self.function(place).on(&self.common);
            sums.iter_mut()
                .zip(values)
                .for_each(|(sum, value)| *sum += value * value);
            sums
        };
        let places = Vec::from_iter(1..self.solutions.len());
        let groups = places
            .par_chunks(GROUP)
            .map(|places| places.iter().fold(zeros(), add_squares));
        let mut variances = zeros();
        for sums in groups.collect::<Vec<_>>() {
            variances
                .iter_mut()
                .zip(sums)
                .for_each(|(total, sum)| *total += sum);
        }
        self.variances.get_or_init(|| variances)
    }

    /// Combines a digest of each index's function.
    pub(super) fn digest(&self, of: impl Fn(&Solution) -> u64 + Sync + Send) -> u64 {
        let digests: Vec<_> = self.solutions.par_iter().map(of).collect();
        digests.into_iter().fold(0, hash::absorb)
    }
}

/// The function u_ν of one index of a [multilevel](crate::Levels::Multi) solution, on its own mesh.
#[derive(Clone, Copy, Debug)]
pub struct Component<'a>(&'a Solution);

impl<'a> Component<'a> {
    /// The index's own mesh.
    pub fn mesh(self) -> &'a Mesh {
        self.0.mesh()
    }

    /// The number of its unknowns.
    pub fn dofs(self) -> usize {
        self.0.dofs()
    }

    /// The value at a vertex of its mesh. Each of a displacement's [axes](Solution::axes) has components of its own.
    pub fn value(self, vertex: Vertex) -> f64 {
        self.0.mean(vertex)
    }

    /// As [`Solution::sampled_at`], for the triangles of its mesh. The function has the place 0 there.
    pub fn sampled_at(self, points: &[[f64; 3]]) -> Sampled<'a> {
        self.0.sampled_at(points)
    }
}

impl Solution {
    /// If this is a multilevel solution, the function of each of the [`indices`](Self::indices); otherwise none.
    pub fn components(&self) -> impl ExactSizeIterator<Item = Component<'_>> {
        let solutions = self
            .parts
            .as_ref()
            .map_or(&[][..], |parts| &parts.solutions);
        solutions.iter().map(Component)
    }

    /// A 64-bit digest of the [mesh](Mesh::digest), or of all those of a multilevel solution.
    pub fn mesh_digest(&self) -> u64 {
        match &self.parts {
            Some(parts) => parts.digest(Self::mesh_digest),
            None => self.mesh().digest(),
        }
    }

    /// The solution whose mesh the load and the Dirichlet data are taken on.
    pub(crate) fn with_data(&self) -> &Self {
        self.parts
            .as_ref()
            .map_or(self, |parts| &parts.solutions[0])
    }
}
