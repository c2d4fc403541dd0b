//! The discrete space, and a problem's data on it.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::assemble::Assembler;
use crate::element::{Element, node};
use crate::error::Result;
use crate::mesh::Mesh;
use crate::problem::{Conditions, Field, Problem};
use crate::random::{Coupling, IndexSet, Random, couplings};

/// The space X ⊗ P that solutions live in. A deterministic problem has one index and no terms.
#[derive(Debug)]
pub(crate) struct Space {
    pub mesh: Arc<Mesh>,
    pub element: Element,
    pub random: Option<Random>,
    pub indices: IndexSet,
    pub recurrence: Vec<f64>,
    /// The terms a₁ … a_M.
    pub active_terms: Vec<Field>,
    /// The entries of G₁ … G_M.
    pub couplings: Vec<Vec<Coupling>>,
}

impl Space {
    pub fn new(
        mesh: Arc<Mesh>,
        element: Element,
        random: Option<Random>,
        indices: IndexSet,
    ) -> Self {
        let recurrence = random
            .as_ref()
            .map_or(Vec::new(), |random| indices.recurrence(random.distribution));
        let couplings = couplings(indices.indices(), &indices, &recurrence);
        let active_terms = random
            .as_ref()
            .map_or(Vec::new(), |random| random.terms(indices.parameters()));
        Self {
            mesh,
            element,
            random,
            indices,
            recurrence,
            active_terms,
            couplings,
        }
    }

    /// The same kind of space on another mesh and index set.
    pub fn grown(&self, mesh: Arc<Mesh>, indices: IndexSet) -> Self {
        Self::new(mesh, self.element, self.random.clone(), indices)
    }

    /// The highest parameter of the detail set.
    pub fn reach(&self) -> usize {
        self.random
            .as_ref()
            .map_or(0, |random| random.reach(&self.indices))
    }

    /// The terms a₁ … a_count of a random coefficient.
    pub fn terms(&self, count: usize) -> Vec<Field> {
        self.random
            .as_ref()
            .map_or(Vec::new(), |random| random.terms(count))
    }

    pub fn assembler(&self) -> Assembler<'_> {
        Assembler::new(&self.mesh, self.element, self.random.is_some())
    }

    pub fn width(&self) -> usize {
        self.indices.indices().len()
    }

    /// The nodes on the Dirichlet boundary.
    pub fn fixed_nodes(&self, problem: &Problem) -> Vec<usize> {
        let conditions = Conditions::new(problem, &self.mesh);
        let mut fixed: Vec<_> = conditions
            .dirichlet_sides()
            .flat_map(|b| self.element.nodes_on(&self.mesh, b.side))
            .collect();
        fixed.sort_unstable();
        fixed.dedup();
        fixed
    }

    /// The Dirichlet nodes with their values. Where two rules meet, the earlier one holds.
    pub fn dirichlet_values(&self, problem: &Problem) -> Result<BTreeMap<usize, f64>> {
        let conditions = Conditions::new(problem, &self.mesh);
        let mut sides: Vec<_> = conditions.dirichlet_sides().collect();
        sides.sort_by_key(|side| std::cmp::Reverse(side.rule));
        let fractions = &self.element.side_nodes();
        let mut values = BTreeMap::new();
        for side in sides {
            values.extend(
                self.element
                    .nodes_on(&self.mesh, side.side)
                    .into_iter()
                    .zip(side.values(fractions)?),
            );
        }
        Ok(values)
    }

    /// F(φ_i) for each node.
    pub fn load(&self, problem: &Problem) -> Result<Vec<f64>> {
        let (mesh, basis) = (&*self.mesh, self.element.basis());
        let parts = self.assembler().load(&problem.load)?;
        let mut load = self.sum_at_nodes(|t, i| parts.get(t, i));
        for moment in Conditions::new(problem, mesh).neumann_moments(basis)? {
            load[node(mesh, moment.triangle, moment.function)] += moment.value;
        }
        Ok(load)
    }

    /// Adds up what each triangle gives each of its nodes.
    pub fn sum_at_nodes(&self, part: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        let (mesh, size) = (&*self.mesh, self.element.basis().len());
        let mut sums = vec![0.0; self.element.node_count(mesh)];
        for t in 0..mesh.triangle_count() {
            for i in 0..size {
                sums[node(mesh, t, i)] += part(t, i);
            }
        }
        sums
    }

    /// Samples all data where a solve would, and refuses what a solve would refuse of them.
    pub fn check(&self, problem: &Problem) -> Result<()> {
        self.assembler().stiffness(
            &problem.diffusion,
            &self.terms(self.reach()),
            self.indices.parameters(),
        )?;
        self.load(problem)?;
        self.dirichlet_values(problem).map(drop)
    }
}
